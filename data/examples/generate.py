"""Write the two synthetic example tables: python generate.py [FOLDER]."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd


def specimens(seed: int = 2013, count: int = 60) -> pd.DataFrame:
    """Tests drawn from Pessard's Eq. 16 with m = 12, scales of 240 MPa and 7.5 MPa√m, and Y = 2/π."""
    random = np.random.default_rng(seed)
    size = np.where(
        np.arange(count) < count // 5, 0, np.exp(random.uniform(np.log(20), np.log(2000), count))
    ).round()
    hazard_at_1_mpa = (1 / 240) ** 12 + (2 * 2 / np.pi * np.sqrt(np.pi * size * 1e-6) / 7.5) ** 12
    median = (np.log(2) / hazard_at_1_mpa) ** (1 / 12)
    stress = (median * random.uniform(0.8, 1.2, count)).round()
    failed = random.random(count) < -np.expm1(-hazard_at_1_mpa * stress**12)
    return pd.DataFrame(
        {"defect_size_um": size, "stress_amplitude_mpa": stress, "failed": failed.astype(int)}
    )


def kirsch(remote: float, radius: np.ndarray, angle: np.ndarray) -> tuple[np.ndarray, ...]:
    """Radial, hoop and shear stress at `radius` hole radii, `angle` away from a remote tension."""
    q, cos, sin = radius**-2.0, np.cos(2 * angle), np.sin(2 * angle)
    radial, hoop = 1 - q + (1 - 4 * q + 3 * q**2) * cos, 1 + q - (1 + 3 * q**2) * cos
    return remote / 2 * radial, remote / 2 * hoop, -remote / 2 * (1 + 2 * q - 3 * q**2) * sin


def plate(rings: int = 40, sectors: int = 24) -> pd.DataFrame:
    """A quarter of a plate 4 mm thick, out to 20 mm from the centre of a hole of radius 5 mm."""
    edges, step = 5 + 15 * np.linspace(0, 1, rings + 1) ** 2.2, np.pi / 2 / sectors
    r, angle = (
        v.ravel() for v in np.meshgrid((edges[1:] + edges[:-1]) / 2, (np.arange(sectors) + 0.5) * step)
    )
    c, s = np.cos(angle), np.sin(angle)
    table = {"element": np.arange(1, r.size + 1), "x_mm": r * c, "y_mm": r * s}
    table["volume_mm3"] = 4 * r * np.tile(np.diff(edges), sectors) * step
    for suffix, remote, direction in (("", 20, 0), ("_mean", 25, np.pi / 2)):
        rr, tt, rt = kirsch(remote, r / 5, angle - direction)
        xx, yy = rr * c**2 + tt * s**2 - 2 * rt * s * c, rr * s**2 + tt * c**2 + 2 * rt * s * c
        xy = (rr - tt) * s * c + rt * (c**2 - s**2)
        table |= {f"S{k}{suffix}": v for k, v in {11: xx, 22: yy, 33: 0, 12: xy, 13: 0, 23: 0}.items()}
    return pd.DataFrame(table)


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    for name, remark, table in (
        (
            "synthetic_specimens",
            "SYNTHETIC tests drawn with m = 12 and scales of 240 MPa and 7.5 MPa sqrt(m)",
            specimens(),
        ),
        (
            "plate_with_hole",
            "SYNTHETIC: Kirsch's solution for 20 MPa amplitude along x and 25 MPa mean along y",
            plate(),
        ),
    ):
        text = table.to_csv(index=False, float_format="%.5g", lineterminator="\n")
        (folder / f"{name}.csv").write_text(f"# {remark}\n{text}", encoding="utf-8", newline="\n")
