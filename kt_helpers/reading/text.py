"""Opening a user's file, and turning its bytes into text."""

import codecs
from pathlib import Path

import charset_normalizer

from ..models.checks import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "cp936", "cp949", "cp950"]


def check_size(path: Path, max_megabytes: int) -> None:
    """Refuse a file that is missing, empty or too large, before any of it is read."""
    if not path.is_file():
        raise InputError(f"{path} is not a file")
    size = path.stat().st_size
    if size == 0:
        raise InputError(f"{path.name} is empty")
    if size > max_megabytes * 1e6:
        raise InputError(f"{path.name} has {size / 1e6:,.0f} MB; the limit is {max_megabytes:,} MB")


def read_text(path: Path, encoding: str | None = None) -> tuple[str, str]:
    """The text of a file, and the encoding in which it was read."""
    try:
        raw = path.read_bytes()
        encoding = encoding or _detect(raw)
        text = raw.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}") from None
    except LookupError:
        raise InputError(f"file_encoding is {encoding!r}; allowed: a codec such as utf-8 or cp1252") from None
    except UnicodeError:
        raise InputError(
            f"{path.name} is not text in {encoding}; save it as UTF-8, or set file_encoding"
        ) from None
    if "\0" in text:
        raise InputError(f"{path.name} is not a text file; save a table as CSV or xlsx")
    return text, encoding


def _detect(raw: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    even, odd = raw[:4000:2].count(0), raw[1:4000:2].count(0)
    if max(even, odd) > len(raw[:4000]) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        # Code pages agree on digits and on most headers; among plausible ones the commonest wins.
        sample = b"\n".join(line for line in raw[:1_000_000].splitlines() if not line.isascii())
        guesses = charset_normalizer.from_bytes(raw[:2000] + sample, cp_isolation=_CODE_PAGES)
        plausible = {name for guess in guesses for name in guess.could_be_from_charset}
        best = guesses.best()
        return "cp1252" if best is None or "cp1252" in plausible else best.encoding
    return "utf-8"
