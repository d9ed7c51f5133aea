"""The notebooks of the suite, and the parameters that each declares."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..locations import FIGURES, NOTEBOOK_FILES, NOTEBOOKS
from .parameter_files import RECORD, read_parameter_file
from .parameters import Parameter, declarations, refuse_unknown

# These say how a run is saved, not what it computes.
OUTPUT_PARAMETERS = ("output_dir", "figure_formats", "draw_figures")


@dataclass(frozen=True)
class Notebook:
    """A notebook's file, title and parameters, whose defaults are the paper's values."""

    name: str
    path: Path
    title: str
    parameters: dict[str, Parameter]

    @classmethod
    def named(cls, name: str) -> "Notebook":
        """Read a notebook of the suite.

        In a checkout its parameters cell may have been edited and saved, so the paper's values come
        from the record beside the committed figures.
        """
        refuse_unknown([name], NOTEBOOK_FILES, f"a notebook ({', '.join(NOTEBOOK_FILES)})")
        path = NOTEBOOKS / NOTEBOOK_FILES[name]
        cells = json.loads(path.read_bytes())["cells"]
        source = next(
            "".join(cell["source"]) for cell in cells if "parameters" in cell["metadata"].get("tags", ())
        )
        parameters = declarations(source)
        if (FIGURES / name / RECORD).is_file():
            for key, value in read_parameter_file(FIGURES / name / RECORD).items():
                if key in parameters:
                    optional = replace(parameters[key], default=None)
                    parameters[key] = replace(optional, default=optional.read(value))
        return cls(name, path, "".join(cells[0]["source"]).splitlines()[0].lstrip("# "), parameters)

    def read(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Those of the values that are this notebook's, checked and in their own types."""
        return {
            key: self.parameters[key].read(value) for key, value in values.items() if key in self.parameters
        }

    def files(self, values: Mapping[str, Any]) -> dict[str, str]:
        """The input files among the values, as absolute paths."""
        names = (key for key, value in values.items() if value and self.parameters[key].rule == "file")
        return {key: str(Path(values[key]).resolve()) for key in names}


def check_names(keys: Iterable[str], notebooks: list[Notebook]) -> None:
    """Refuse a parameter that none of the notebooks has."""
    known = {key for notebook in notebooks for key in notebook.parameters}
    refuse_unknown(keys, known, f"a parameter of {', '.join(notebook.name for notebook in notebooks)}")
