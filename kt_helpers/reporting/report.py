"""What a notebook shows and saves. Files are gathered aside and put in place together at the end."""

import base64
import tempfile
from dataclasses import asdict, fields
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from ..models.checks import InputError
from .claims import STATUSES, Claim, Claims
from .figure_data import figure_data
from .folder import MANIFEST, publish, write_json
from .style import lay_out, render
from .text import shown, to_csv

LABELS = ("computed", "assumed inputs", "schematic", "micrograph")
_MARKS = dict(zip(STATUSES, "✓✗?–", strict=True))


class Report:
    """One run of a notebook. `changed` maps each altered parameter to its value and the paper's."""

    def __init__(
        self,
        name: str,
        title: str,
        target: Path,
        values: dict[str, Any],
        changed: dict[str, Any],
        namespace: dict[str, Any],
    ) -> None:
        self._name, self._title, self._target = name, title, target
        self._values, self._changed, self._namespace = values, changed, namespace
        self._staging = tempfile.TemporaryDirectory(prefix="kt-suite-", ignore_cleanup_errors=True)
        self._items: dict[str, dict[str, str]] = {}
        self._claims: dict[str, Claim] = {}
        self._results: dict[str, float | None] = {}
        self._warnings: list[str] = []

    def changed(self, *names: str) -> tuple[str, ...]:
        """Those of the parameters that are not the paper's."""
        if unknown := set(names) - set(self._values):
            raise KeyError(f"not parameters of this notebook: {sorted(unknown)}")
        return tuple(name for name in names if name in self._changed)

    def subject(self, papers_material: str, *names: str) -> str:
        """The name of the material that these parameters describe. Warns if only some are the user's."""
        changed = self.changed(*names)
        if changed and (kept := [name for name in names if name not in changed]):
            self.warn(f"Your material still has the values of {papers_material} for: {', '.join(kept)}.")
        return "your material" if changed else papers_material

    def path(self, name: str) -> Path:
        """Where to write a further output file."""
        return Path(self._staging.name, name)

    def say(self, text: str) -> None:
        """Show a sentence that depends on the parameters."""
        _show(f"<p>{escape(text)}</p>", text)

    def warn(self, text: str) -> None:
        """Show a caution, and keep it for the run's report and the command line."""
        self._warnings += [text] * (text not in self._warnings)
        _show(
            f'<p style="border-left:4px solid #D55E00;padding-left:.6em"><b>Note.</b> {escape(text)}</p>',
            text,
        )

    def show(self, table: pd.DataFrame, digits: int = 4) -> None:
        """Show a table with rounded numbers."""
        rounded = table.astype(object).map(lambda cell: shown(cell, digits))
        with pd.option_context("display.max_colwidth", None):
            _show(rounded.to_html(index=False, border=0), rounded.to_string(index=False))

    def table(
        self, number: int, table: pd.DataFrame, caption: str, label: str = "computed", digits: int = 4
    ) -> None:
        """Show and save a numbered table."""
        self.save_csv(f"table{number}.csv", table)
        self._items[f"table{number}"] = {"name": f"Table {number}", "label": label, "caption": caption}
        _show(
            f"<p><b>Table {number}</b> ({label}). {escape(caption)}</p>",
            f"Table {number} ({label}). {caption}",
        )
        self.show(table, digits)

    def save_csv(self, name: str, table: pd.DataFrame) -> None:
        """Save a table without showing it."""
        self.path(name).write_text(to_csv(table), encoding="utf-8", newline="\n")

    def figure(
        self, number: int, figure: Figure, subject: str, label: str, caption: str, footnote: str = ""
    ) -> None:
        """Render once, show and save a numbered figure. Any label but "computed" needs a `footnote`."""
        if label not in LABELS or (label != "computed" and not footnote):
            raise ValueError(
                f"Fig. {number} needs a label from {LABELS}, and a footnote unless it is computed"
            )
        self._check_unedited()
        if not self._values["draw_figures"]:
            return
        stem, heading = f"fig{number:02d}", f"Fig. {number}"
        stamp = "micrograph: sketch only" if label == "micrograph" else label
        lay_out(figure, f"{heading} · {subject[:50]}", stamp, footnote)
        for suffix in dict.fromkeys(("png", *self._values["figure_formats"])):
            self.path(f"{stem}.{suffix}").write_bytes(render(figure, suffix))
        if len(data := figure_data(figure)):
            self.save_csv(f"{stem}.csv", data)
        self._items[stem] = {"name": heading, "label": label, "caption": f"{caption} {footnote}".strip()}
        image = base64.b64encode(self.path(f"{stem}.png").read_bytes()).decode()
        size = {"image/png": {"width": round(figure.get_figwidth() * 100), "alt": caption}}
        display({"image/png": image, "text/plain": f"{heading}: {caption}"}, metadata=size, raw=True)
        _show(f"<p><b>{heading}</b> ({label}). {escape(caption)}</p>", f"{heading} ({label})")

    def claims(self, *needs: str) -> Claims:
        """A place for claims that rest on these parameters."""
        return Claims(self.changed(*needs), self._record)

    def results(self, **numbers: Any) -> None:
        """Add to results.json. A quantity that does not exist is None."""
        for name, value in numbers.items():
            exists = value is not None and np.isfinite(value)
            self._results[name] = None if not exists else value if isinstance(value, int) else float(value)

    def finish(self) -> None:
        """Show the results and the claims, and put the run's files in place."""
        self._check_unedited()
        self.show(
            pd.DataFrame(
                {"result": list(self._results), "value": pd.Series(self._results.values(), dtype=object)}
            ),
            3 if not self._claims else 4,
        )
        claims = pd.DataFrame(
            map(asdict, self._claims.values()), columns=[field.name for field in fields(Claim)]
        )
        counts = {status: int((claims["status"] == status).sum()) for status in STATUSES}
        if len(claims):
            self.say(
                "Claims: " + ", ".join(f"{count} {status}" for status, count in counts.items() if count) + "."
            )
            self.show(claims.drop(columns=["id", "note"]))
        self.save_csv("claims.csv", claims)
        write_json(self.path("results.json"), self._results)
        manifest = {
            "format": "kt-suite 1",
            "name": self._name,
            "title": self._title,
            "changed": self._changed,
        }
        write_json(
            self.path(MANIFEST),
            manifest | {"warnings": self._warnings, "claims": counts, "items": self._items},
        )
        publish(Path(self._staging.name), self._target)

    def _check_unedited(self) -> None:
        """In JupyterLab, a parameter can be edited and a later cell run without the checks between them."""
        for name, value in self._values.items():
            if self._namespace.get(name, value) != value:
                raise InputError(f"{name} was edited after the notebook started; run all cells again")

    def _record(self, claim: Claim) -> None:
        self._check_unedited()
        self._claims[claim.id] = claim
        head = f"{_MARKS[claim.status]} {claim.status}"
        _show(f"<p><b>{head}</b> · {escape(claim.sentence())}</p>", f"{head} · {claim.sentence()}")


def _show(html: str, text: str) -> None:
    """Display HTML in which a user's dollar signs are not typeset."""
    display(
        {"text/html": f'<div class="mathjax_ignore tex2jax_ignore">{html}</div>', "text/plain": text},
        raw=True,
    )
