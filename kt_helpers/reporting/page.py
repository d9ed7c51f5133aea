"""index.html: the runs in a folder as one page that needs no network."""

import json
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from ..locations import NOTEBOOK_FILES
from ..models.checks import InputError
from .folder import read_manifest
from .text import shown, shown_cell

_HEAD = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="generator" content="kt-suite">
<meta name="viewport" content="width=device-width, initial-scale=1"><title>kt-suite report</title>
<link rel="icon" href="data:,">
<style>
body { font: 16px/1.5 system-ui, sans-serif; max-width: 62rem; margin: auto; padding: 0 1rem 3rem; }
h1, h2, p, figcaption { overflow-wrap: anywhere; }
h2 { border-top: 2px solid #0072b2; padding-top: 1rem; margin-top: 2.5rem; }
a { color: #005a8c; }
figure { margin: 2rem 0; }
img { max-width: 100%; max-height: 46rem; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: .85rem; }
th, td { border-bottom: 1px solid #ddd; padding: .25rem .6rem; text-align: left; vertical-align: top; }
td.long { min-width: 16rem; }
.note { border-left: 4px solid #d55e00; background: #fff4ec; padding: .4rem .7rem; }
.label { background: #e8f1f7; border-radius: .3rem; padding: 0 .4rem; white-space: nowrap; }
</style></head><body>
"""


def check_page(folder: Path) -> None:
    """Refuse to replace an index.html that is not ours."""
    page = folder / "index.html"
    if page.exists() and not (page.is_file() and b'content="kt-suite"' in page.read_bytes()[:300]):
        raise InputError(
            f"--out holds an index.html that kt-suite did not write; move {page}, or choose another folder"
        )


def write_page(folder: Path) -> None:
    """Describe every finished run in the folder, and name those whose last attempt failed."""
    runs = {name: manifest for name in NOTEBOOK_FILES if (manifest := read_manifest(folder / name))}
    links = " · ".join(f'<a href="#{name}">{escape(run["title"])}</a>' for name, run in runs.items())
    parts = [_HEAD, f"<h1>kt-suite report</h1><nav><p>{links}</p></nav>"]
    for name in NOTEBOOK_FILES:
        if (folder / f"{name}.failed.ipynb").exists():
            earlier = " Its results below are from an earlier run." * (name in runs)
            link = _link(f"{name}.failed.ipynb", "its notebook")
            parts.append(f'<p class="note">The last run of {name} did not finish; see {link}.{earlier}</p>')
    parts += [part for name, run in runs.items() for part in _section(folder / name, run)]
    draft = folder / ".index.html"
    draft.write_text("\n".join([*parts, "</body></html>\n"]), encoding="utf-8")
    draft.replace(folder / "index.html")


def _section(folder: Path, run: dict[str, Any]) -> Iterable[str]:
    name = folder.name
    extras = [file for file in run["files"] if not file.startswith(("fig", "table", "report."))]
    yield f'<h2 id="{name}">{escape(run["title"])}</h2>'
    yield f"<p>{' · '.join(_link(f'{name}/{file}', file) for file in extras)}</p>"
    yield from (f'<p class="note">{escape(warning)}</p>' for warning in run["warnings"])
    yield "<h3>Parameters that differ from the defaults</h3>"
    changed = [
        (key, *("none" if v is None else str(v) for v in pair)) for key, pair in run["changed"].items()
    ]
    yield _table(("parameter", "this run", "paper or default"), changed) if changed else "<p>None.</p>"
    if (folder / "results.json").exists():
        results = json.loads((folder / "results.json").read_bytes())
        yield "<h3>Results</h3>" + _table(
            ("result", "value"), [(key, shown(v)) for key, v in results.items()]
        )
    yield "<h3>Figures and tables</h3>"
    for stem, item in run["items"].items():
        data = _link(f"{name}/{stem}.csv", "data") if f"{stem}.csv" in run["files"] else ""
        number, label, text = (escape(item[key]) for key in ("name", "label", "caption"))
        caption = f'<b>{number}</b> <span class="label">{label}</span> {text}'
        source = quote(f"{name}/{stem}.png")
        image = f'<a href="{source}"><img src="{source}" alt="{number}: {text}"></a>'
        body = image if stem.startswith("fig") else _csv_table(folder / f"{stem}.csv")
        yield f"<figure>{body}<figcaption>{caption} {data}</figcaption></figure>"
    if counts := ", ".join(f"{count} {status}" for status, count in run["claims"].items() if count):
        order = ["status", "where", "claim", "printed", "computed", "tolerance", "note"]
        yield f"<h3>Claims</h3><p>{escape(counts)}.</p>" + _csv_table(folder / "claims.csv", order)


def _csv_table(path: Path, columns: list[str] | None = None) -> str:
    if not path.exists():
        return f"<p>{escape(path.name)} has been removed.</p>"
    table = pd.read_csv(path, dtype=str, keep_default_na=False, encoding_errors="replace")
    table = table.filter(columns) if columns else table
    return _table(list(table), table.map(shown_cell).to_numpy().tolist())


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    def cell(text: str) -> str:
        return ('<td class="long">' if len(text) > 40 else "<td>") + f"{escape(text)}</td>"

    head = "".join(f'<th scope="col">{escape(text)}</th>' for text in header)
    body = "\n".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in rows)
    return f'<div class="scroll" tabindex="0"><table><tr>{head}</tr>\n{body}</table></div>'


def _link(target: str, text: str) -> str:
    return f'<a href="{quote(target)}">{escape(text)}</a>'
