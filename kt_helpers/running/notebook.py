"""The first step of every notebook, whether kt-suite, papermill or JupyterLab runs it."""

import difflib
import os
from pathlib import Path
from typing import Any

from ..reporting.folder import check_destination
from ..reporting.report import Report
from .catalog import OUTPUT_PARAMETERS, Notebook, check_names
from .execute import OUTPUT_VARIABLE
from .parameter_files import RECORD, record
from .parameters import assignments


def start(name: str, namespace: dict[str, Any]) -> Report:
    """Check the parameters in a notebook's `globals()`, give them their types, and open its report."""
    notebook = Notebook.named(name)
    _refuse_misspellings(notebook, namespace.get("In", []))
    # A copy made from an earlier release lacks the parameters that were added since.
    values = notebook.read({key: namespace.get(key, p.default) for key, p in notebook.parameters.items()})
    namespace.update(values)

    files = notebook.files(values)
    output_dir = values.pop("output_dir")
    target = Path(os.environ.get(OUTPUT_VARIABLE) or output_dir).absolute() / name
    check_destination(target, "output_dir", files.values())
    changed = {
        key: [Path(value).name if key in files else value, notebook.parameters[key].default]
        for key, value in values.items()
        if key not in OUTPUT_PARAMETERS and value != notebook.parameters[key].default
    }
    report = Report(name, notebook.title, target, values, changed, namespace)
    report.path(RECORD).write_text(record(values | files), encoding="utf-8", newline="\n")
    listed = "; ".join(f"{key} is {pair[0]}" for key, pair in changed.items())
    report.say(
        f"Changed from the defaults: {listed}." if changed else "All parameters have their default values."
    )
    return report


def _refuse_misspellings(notebook: Notebook, history: list[str]) -> None:
    """Papermill only warns of an unknown name, and JupyterLab says nothing, so look at the cells just run."""
    own: set[str] = set()
    for source in history[-3:-1]:
        names = [name for name in assignments(source) if not name.startswith("_")]
        if "output_dir" in names and not source.startswith("# Parameters\n"):  # the parameters cell
            own = set(names) - set(notebook.parameters)  # a user's copy may declare more
            check_names(
                (name for name in own if difflib.get_close_matches(name, notebook.parameters, 1, 0.9)),
                [notebook],
            )
    if len(history) > 1 and history[-2].startswith("# Parameters\n"):  # the cell that papermill injects
        injected = assignments(history[-2])
        check_names((name for name in injected if name not in own and not name.startswith("_")), [notebook])
