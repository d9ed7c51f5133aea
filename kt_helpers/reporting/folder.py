"""A run's folder: what may be written where, and how earlier results stay whole."""

import json
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..locations import FIGURES, NOTEBOOKS
from ..models.checks import InputError

MANIFEST = "report.json"
GALLERY_MARK = "<!-- Written by kt-suite refresh. Do not edit. -->"


def read_manifest(folder: Path) -> dict[str, Any]:
    """The description of the run in a folder; empty if there is none."""
    try:
        manifest = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return manifest if isinstance(manifest, dict) and manifest.get("format") == "kt-suite 1" else {}


def write_json(path: Path, content: dict[str, Any]) -> None:
    """Strict JSON, the same on every system."""
    text = json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False)
    path.write_text(text + "\n", encoding="utf-8", newline="\n")


def check_destination(folder: Path, parameter: str, inputs: Iterable[str] = ()) -> None:
    """Refuse a folder among the committed figures or notebooks, or one that holds the run's own input."""
    target = folder.resolve()
    for place in (target, *target.parents):
        gallery = place / "README.md"
        if place == FIGURES.resolve() or (
            gallery.is_file() and gallery.read_bytes().startswith(GALLERY_MARK.encode())
        ):
            raise InputError(f"{parameter} leads into the committed figures; choose another folder")
        if place.exists() and not place.is_dir():
            raise InputError(f"{parameter} leads to {place.name}, which is a file; choose a folder")
    if NOTEBOOKS.resolve() in (target, target.parent):
        raise InputError(f"{parameter} is the folder of the committed notebooks; choose another folder")
    for file in map(Path, inputs):
        if file.resolve().parent == target:
            raise InputError(
                f"{file.name} lies in the folder that this run rewrites; move it, or change {parameter}"
            )


def publish(source: Path, target: Path) -> None:
    """Copy a finished run over an earlier one. Files that no run wrote are left alone."""
    names = sorted({file.name for file in source.iterdir()} | {MANIFEST})
    write_json(source / MANIFEST, read_manifest(source) | {"files": names})
    stale = {Path(name).name for name in read_manifest(target).get("files", ())} - set(names)
    target.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".incoming-", dir=target) as incoming:
        for name in names:  # a full disk fails here, before anything is replaced
            shutil.copyfile(source / name, Path(incoming, name))
        with _uninterrupted():
            for name in names:
                Path(incoming, name).replace(target / name)
            for name in stale:
                (target / name).unlink(missing_ok=True)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and termination until the block is done."""
    held: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, lambda caught, _: held.append(caught)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        for caught in held:
            signal.raise_signal(caught)
