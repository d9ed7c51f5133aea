"""The one reader of users' tables: CSV, TSV and xlsx. It drops no row and guesses no unit."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from pathlib import Path

import numpy as np

from ..models.checks import Array, InputError
from .headers import Field, compact
from .numbers import decimal_marks, parse_number
from .sheets import Row, open_sheet
from .text import check_size

_CHUNK = 20_000
_SUMMARIES = ("total", "totals", "grandtotal", "sum", "mean", "average", "max", "maximum", "min", "minimum")


@dataclass(frozen=True)
class FileOptions:
    """What a user can say about a file where it does not speak for itself."""

    sheet: str | None = None
    encoding: str | None = None
    decimal_mark: str | None = None  # "point" or "comma"


@dataclass(frozen=True)
class Column:
    """A field, where the table holds it, and the unit in its header."""

    field: Field
    index: int
    header: str
    unit: str


class Table:
    """The cells under the header that best matches `fields`. `named` maps fields to a user's headers."""

    def __init__(
        self,
        path: Path,
        fields: Sequence[Field],
        named: Mapping[str, str],
        options: FileOptions,
        *,
        max_rows: int,
        max_megabytes: int,
    ) -> None:
        check_size(path, max_megabytes)
        if unknown := set(named) - {field.name for field in fields}:
            raise InputError(f"columns names {min(unknown)!r}; allowed: {', '.join(f.name for f in fields)}")
        wanted = {compact(header) for header in named.values()}

        def score(cells: list[str]) -> int:
            words = {cell for cell in cells[:500] if len(cell) < 200 and cell.strip("0123456789+-.,eE ")}
            return sum(compact(c) in wanted or any(f.unit_in(c) is not None for f in fields) for c in words)

        sheet = open_sheet(path, score, options.sheet, options.encoding, max_megabytes)
        self.place, self._delimiter, self._options, self._named = sheet.place, sheet.delimiter, options, named
        header_row, header = next(sheet.rows, (1, []))
        self.headers = [" ".join(cell.split()) for cell in header]
        self._skipped, self._readings = 0, dict[int, str]()
        rows = (row for row in sheet.rows if self._holds_data(row))
        first = list(islice(rows, 1))
        units = {unit for field in fields for unit in field.units} | {""}
        if first and all(compact(cell) in units for cell in first[0][1]):  # a row of units under the names
            for i, cell in enumerate(first.pop()[1][: len(header)]):
                self.headers[i] += f" [{cell.strip(' ()[]')}]" if compact(cell) else ""

        numbers, blocks, rows = list[int](), [], (row for row in chain(first, rows))
        while chunk := list(islice(rows, _CHUNK)):
            numbers += [number for number, _ in chunk]
            if len(numbers) > max_rows:
                raise InputError(f"{self.place} has more than {max_rows:,} rows, which is the limit")
            blocks.append(np.array([self._padded(row) for row in chunk], dtype=np.dtypes.StringDType()))
        if not blocks:
            raise InputError(f"{self.place} has no rows of data under a header")
        if compact(next(cell for cell in blocks[-1][-1].tolist() + ["-"] if cell.strip())) in _SUMMARIES:
            raise InputError(f"{self.place}, row {numbers[-1]}: this row sums up the others; delete it")
        self.rows, self._blocks = np.array(numbers), blocks
        self.summary = (
            f"{self.place}: {sheet.form}, header in row {header_row}, {len(numbers):,} rows of data, "
            f"{self._skipped} empty or comment rows below the header."
        )

    def find(self, field: Field) -> Column | None:
        """The one column that holds this field, if any."""
        if name := self._named.get(field.name):
            matches = [i for i, header in enumerate(self.headers) if header == name] or [
                i for i, header in enumerate(self.headers) if compact(header) == compact(name)
            ]
            if not matches:
                raise InputError(f"{self.place} has no column {name!r}; it has: {self._listed()}")
        else:
            taken = {compact(header) for header in self._named.values()}
            free = ((i, header) for i, header in enumerate(self.headers) if compact(header) not in taken)
            matches = [i for i, header in free if field.unit_in(header) is not None]
        if len(matches) > 1:
            rivals = " and ".join(repr(self.headers[i]) for i in matches)
            raise InputError(
                f"{self.place}: columns {rivals} could each be {field.name}; rename one, or name the right "
                "one"
            )
        if not matches:
            return None
        return Column(
            field, matches[0], self.headers[matches[0]], field.unit_of_named(self.headers[matches[0]])
        )

    def require(self, field: Field, remedy: str) -> Column:
        """The column that holds this field; `remedy` says how to name it if there is none."""
        if column := self.find(field):
            return column
        raise InputError(f"{self.place} has no column for {field.name}; it has: {self._listed()}. {remedy}")

    def texts(self, column: Column, reading: str) -> Array:
        """The cells of a column, trimmed. `reading` records what was made of them."""
        self._readings[column.index] = reading
        return np.strings.strip(np.concatenate([block[:, column.index] for block in self._blocks]))

    def numbers(
        self, column: Column, given: str | None = None, parameter: str = "", assumed: str = ""
    ) -> Array:
        """A column as finite numbers in the package's units.

        The unit is the header's or the one `given` through `parameter`, and failing both the `assumed` one.
        """
        unit = self._unit(column, given, parameter, assumed)
        cells = self.texts(column, column.field.name + (f", from {unit}" if unit else ""))
        values = None
        if self._decimal == "." and not np.strings.count(cells, "_").any():
            with suppress(ValueError):  # the slow way below finds and names the cell
                values = cells.astype(float)
        if values is None:
            values = np.empty(len(cells))
            for i, cell in enumerate(cells.tolist()):
                number, _, suffix = cell.rpartition(" ")
                if number and unit and compact(suffix) == unit:  # as in "230 MPa"
                    cell = number
                try:
                    values[i] = parse_number(
                        cell, self._decimal if self._sure_of_decimal or "," not in cell else None
                    )
                except ValueError as error:
                    raise self.error(i, column, str(error)) from None
        self.check(column, np.isfinite(values), "is not a finite number")
        return values * column.field.units.get(unit, 1)

    def check(self, column: Column, good: Array, complaint: str) -> None:
        """Refuse the first row that is not `good`, quoting its cell."""
        if not good.all():
            i, others = int(np.argmin(good)), int((~good).sum()) - 1
            cell = str(self._blocks[i // _CHUNK][i % _CHUNK, column.index]).strip()
            problem = f"{cell[:40]!r} {complaint}" if cell else "the cell is empty"
            raise self.error(
                i, column, problem + (f" ({others:,} more rows fail this check)" if others else "")
            )

    def error(self, i: int, column: Column, problem: str) -> InputError:
        """An error that names the file, the row and the column."""
        return InputError(f"{self.place}, row {self.rows[i]}, column {column.header!r}: {problem}")

    def note(self, column: Column, remark: str) -> None:
        """Add to the record of how a column was read."""
        self._readings[column.index] += remark

    def readings(self) -> list[tuple[str, str]]:
        """Every header, with what was made of its column."""
        return [
            (header, self._readings.get(i, "not used")) for i, header in enumerate(self.headers) if header
        ]

    def _unit(self, column: Column, given: str | None, parameter: str, assumed: str) -> str:
        units, stated, place = (
            column.field.units,
            compact(given or ""),
            f"{self.place}, column {column.header!r}",
        )
        if column.unit in units and stated and units[column.unit] != units[stated]:
            raise InputError(f"{place}: the header's unit contradicts {parameter}, which is {given}")
        unit = column.unit if column.unit in units else stated or column.unit or assumed
        if units and unit not in units:
            problem = f"the unit {unit!r} is not known" if unit else "no unit is given"
            remedy = f"end the header with one of {', '.join(list(units)[:7])}" + (
                f", or set {parameter}" * bool(parameter)
            )
            raise InputError(f"{place}: {problem}; {remedy}")
        return unit

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks that the user states or that the cells prove."""
        if self._options.decimal_mark:
            return {"." if self._options.decimal_mark == "point" else ","}
        return decimal_marks(self._blocks[0][:2000].ravel().tolist())

    @property
    def _sure_of_decimal(self) -> bool:
        return self._marks == {self._decimal}

    @cached_property
    def _decimal(self) -> str | None:
        """The mark by which 1.234 and 1,234 are read, or None if the table leaves it open."""
        if not self._marks and self._delimiter != ";":
            return "."
        return min(self._marks) if len(self._marks) == 1 else None

    def _holds_data(self, row: Row) -> bool:
        cells = row[1]
        empty = not "".join(cells).strip() or (
            cells[0].lstrip().startswith("#") and not "".join(cells[1:]).strip()
        )
        self._skipped += empty
        return not empty

    def _padded(self, row: Row) -> list[str]:
        (number, cells), width = row, len(self.headers)
        if len(cells) == width:
            return cells
        if self._delimiter and "".join(cells[width:]).strip():
            raise InputError(
                f"{self.place}, row {number}: {len(cells)} cells under {width} headers; "
                "a decimal comma in a comma-separated file needs quotation marks"
            )
        return (cells + [""] * width)[:width]

    def _listed(self) -> str:
        return ", ".join(repr(header[:40]) for header in self.headers[:30] if header)


def named_columns(pairs: Sequence[str]) -> dict[str, str]:
    """The `columns` parameter, whose items read "field: header", as a mapping."""
    named = {}
    for pair in pairs:
        name, _, header = pair.replace("=", ":", 1).partition(":")
        if not header.strip():
            raise InputError(f"columns holds {pair!r}; allowed: items of the form 'field: header'")
        named[name.strip()] = header.strip()
    return named
