import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

from kt_helpers.locations import FIGURES, NOTEBOOKS

MARHABI = NOTEBOOKS / "marhabi_over_energy.ipynb"


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def results(folder):
    return json.loads((folder / "results.json").read_text())


def test_a_record_repeats_its_run_and_failures_leave_it_whole(command, tmp_path):
    out = tmp_path / "é {a} $b"
    assert (
        command(
            "kt-suite", "run", "marhabi", "-p", "bending_limit_mpa", 700, "--no-figures", "--out", out
        ).returncode
        == 0
    )
    assert results(out / "marhabi")["uniaxial_critical_stress_mpa"] == pytest.approx(
        (2 * 560**2 - 700**2) ** 0.5
    )
    status = pd.read_csv(out / "marhabi" / "claims.csv", index_col="id")["status"]
    assert (status["root-1-lower"], status["life"]) == ("not applicable", "reproduced")
    command(
        "kt-suite", "run", "marhabi", "-f", out / "marhabi" / "parameters.yaml", "--out", tmp_path / "again"
    )
    assert results(tmp_path / "again" / "marhabi") == results(out / "marhabi")

    before = contents(out / "marhabi")
    refused = command("kt-suite", "run", "marhabi", "-p", "bending_limit_mpa", 900, "--out", out)
    assert refused.returncode == 1
    assert len(refused.stderr.splitlines()) == 1
    assert "bending_limit_mpa is 900; allowed: [560, 791.96)" in refused.stderr
    assert contents(out / "marhabi") == before
    assert "did not finish" in (out / "index.html").read_text(encoding="utf-8")

    (kept := out / "marhabi.failed.ipynb").unlink()
    with subprocess.Popen(
        [Path(sys.executable).with_name("kt-suite"), "run", "marhabi", "--out", out]
    ) as process:
        while process.poll() is None and not (kept.exists() and b'"image/png"' in kept.read_bytes()):
            time.sleep(0.02)
        process.send_signal(signal.SIGTERM)
    assert process.returncode == 130
    assert contents(out / "marhabi") == before
    assert json.loads(kept.read_bytes())["cells"]


def test_plain_papermill_gets_the_same_checks(command, tmp_path):
    def papermill(*parameters):
        return command(
            "papermill", MARHABI, "out.ipynb", "-p", "draw_figures", "false", "-p", *parameters, cwd=tmp_path
        )

    for parameters, message in (
        (("tension_limt_mpa", 500), "the nearest is tension_limit_mpa"),
        (("paris_m", -2), "paris_m is -2"),
        (("output_dir", FIGURES), "committed figures"),
    ):
        refused = papermill(*parameters)
        assert refused.returncode != 0
        assert message in refused.stderr
    assert papermill("paris_c", "3.252e-12").returncode == 0
    assert results(tmp_path / "runs" / "marhabi")["small_crack_cycles"] == pytest.approx(2.91e6 / 2, rel=2e-3)


def test_a_sweep_survives_bad_combinations(command, tmp_path):
    done = command(
        "kt-suite", "sweep", "marhabi", "bending_limit_mpa=600,900,-1,700", "--no-figures", "--out", tmp_path
    )
    table = pd.read_csv(tmp_path / "sweep.csv")
    assert done.returncode == 1
    assert table["error"].notna().tolist() == [False, True, True, False]
    expected = [(2 * 560**2 - limit**2) ** 0.5 for limit in (600, 700)]
    assert table["uniaxial_critical_stress_mpa"].dropna().tolist() == pytest.approx(expected)
    assert [file.name for file in tmp_path.rglob("*.png")] == ["sweep.png"]
