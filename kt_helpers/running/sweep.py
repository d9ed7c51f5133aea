"""One run for each combination of values, gathered in sweep.csv and sweep.png."""

import json
from collections.abc import Sequence
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..models.checks import InputError
from ..reporting.folder import check_destination
from ..reporting.style import lay_out, line, panels, points, render
from ..reporting.text import literal, to_csv
from .catalog import Notebook, check_names
from .execute import Job, run_jobs

MAX_RUNS = 10_000


def sweep(
    notebook: Notebook, axes: Sequence[str], fixed: dict[str, Any], folder: Path, workers: int | None
) -> list[str]:
    """Run the combinations of `axes`, each "KEY=V1,V2", and return the messages of those that failed."""
    grid = _grid(axes)
    check_names(grid, [notebook])
    rows: list[dict[str, Any]] = []
    jobs: dict[int, Job] = {}
    for i, combination in enumerate(product(*grid.values())):
        typed, run = dict(zip(grid, combination, strict=True)), f"run{i + 1:03d}"
        rows.append(typed | {"run": run, "error": ""})
        try:
            values = notebook.read(typed)
        except InputError as error:
            rows[i]["error"] = str(error)
            continue
        values = fixed | values | notebook.files(values)
        check_destination(folder / run / notebook.name, "--out", notebook.files(values).values())
        jobs[i] = Job(notebook, values, folder / run)
    if not jobs:
        raise InputError(rows[0]["error"])

    results: list[dict[str, Any]] = [{} for _ in rows]
    for (i, job), message in zip(jobs.items(), run_jobs(list(jobs.values()), workers), strict=True):
        rows[i]["error"] = message or ""
        if message is None:
            results[i] = json.loads((job.folder / notebook.name / "results.json").read_bytes())
    runs, numbers = pd.DataFrame(rows), pd.DataFrame(results, dtype=float)
    if any(results):  # a sweep that failed throughout leaves an earlier summary in place
        table = pd.concat([runs[list(grid)], numbers, runs[["run", "error"]]], axis=1)
        (folder / "sweep.csv").write_text(to_csv(table), encoding="utf-8")
        _plot(notebook.name, runs[list(grid)], numbers, folder / "sweep.png")
    return [f"{row['run']}: {row['error']}" for row in rows if row["error"]]


def _grid(axes: Sequence[str]) -> dict[str, list[str]]:
    grid = {}
    for axis in axes:
        key, _, listed = axis.partition("=")
        values = [value.strip() for value in listed.strip("[] ").split(",") if value.strip()]
        if not values or key in grid or key == "output_dir":
            raise InputError(
                f"cannot sweep {axis!r}; allowed: KEY=V1,V2,... once for each parameter but output_dir"
            )
        grid[key] = values
    if (count := prod(map(len, grid.values()))) > MAX_RUNS:
        raise InputError(f"the sweep has {count:,} combinations; the limit is {MAX_RUNS:,}")
    return grid


def _plot(name: str, swept: pd.DataFrame, numbers: pd.DataFrame, path: Path) -> None:
    """Each result against the first swept parameter, with a curve for each combination of the others."""
    first, *others = swept.columns
    ran = numbers.notna().any(axis=1)
    swept, numbers = swept[ran], numbers[ran].dropna(axis=1, how="all")
    if numbers.empty:
        path.unlink(missing_ok=True)
        return
    x = pd.to_numeric(swept[first], errors="coerce")
    numeric = x.notna().all() and first != "material"
    x = x.sort_values() if numeric else swept[first].map(literal)
    figure, _ = panels(*numbers.columns, columns=3, xlabel=first)
    curves = swept.loc[x.index].groupby(others, sort=False) if others else [((), swept.loc[x.index])]
    for i, (values, group) in enumerate(curves):
        label = ", ".join(f"{key} = {literal(value)}" for key, value in zip(others, values, strict=True))
        for ax, result in zip(figure.axes, numbers, strict=True):
            style = points(i) | (line(i) if numeric else {})
            ax.plot(x[group.index], numbers[result][group.index], label=label, **style)
    for ax, result in zip(figure.axes, numbers, strict=True):
        if numeric and _spans_decades(x):
            ax.set_xscale("log")
        if _spans_decades(numbers[result]):
            ax.set_yscale("log")
        elif np.ptp(numbers[result].dropna()) < 1e-6 * abs(level := numbers[result].mean()):
            ax.set_ylim(level * 0.9, level * 1.1)  # rounding noise is not a trend
    lay_out(
        figure, f"Sweep of {name}", "computed", "Units stand in the names. A run that failed is left out."
    )
    path.write_bytes(render(figure, "png"))


def _spans_decades(values: pd.Series) -> bool:
    return bool(values.min() > 0 and values.max() > 50 * values.min())
