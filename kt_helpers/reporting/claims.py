"""A paper's claims, each compared with a computed value. A status is computed, never typed."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from .text import shown

STATUSES = ("reproduced", "differs", "not reproducible", "not applicable")


@dataclass(frozen=True)
class Claim:
    """One row of claims.csv."""

    id: str
    where: str
    claim: str
    printed: str
    computed: float | None
    tolerance: str
    status: str
    note: str

    def sentence(self) -> str:
        """The claim, what was compared, and the note."""
        text = f"{self.where}: {self.claim}."
        if self.computed is not None and self.printed == "in words":
            text += f" Computed {shown(self.computed)}; needs {self.tolerance}."
        elif self.computed is not None:
            text += f" Printed {self.printed}, computed {shown(self.computed)}; tolerance {self.tolerance}."
        return f"{text} {self.note}".strip()


@dataclass(frozen=True)
class Claims:
    """Claims that rest on the same parameters. If any of those is `changed`, none of them applies.

    A computed value may be a function, which is called only when the claim applies.
    """

    changed: tuple[str, ...]
    record: Callable[[Claim], None]

    def number(
        self,
        id: str,
        where: str,
        claim: str,
        printed: str,
        computed: Any,
        *,
        tolerance: float | None = None,
        reason: str = "",
        cause: str = "",
    ) -> None:
        """A printed number. It must agree to half its last digit, or to a `tolerance` with a `reason`."""
        if tolerance is not None and not reason:
            raise ValueError(f"claim {id}: a tolerance needs a reason")
        allowed = 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent) if tolerance is None else tolerance
        row = (id, where, claim, printed, f"{allowed:.4g}")
        self._judge(row, computed, lambda value: abs(value - float(printed)) <= allowed, reason, cause)

    def statement(
        self,
        id: str,
        where: str,
        claim: str,
        computed: Any,
        *,
        above: float = -np.inf,
        below: float = np.inf,
        reason: str,
        cause: str = "",
    ) -> None:
        """A claim in words, as bounds on a measure. `reason` says what is measured, and why so."""
        bounds = [f"{sign} {limit:.7g}" for sign, limit in ((">", above), ("<", below)) if np.isfinite(limit)]
        if not bounds:
            raise ValueError(f"claim {id}: without a bound it cannot fail")

        def measure() -> float:  # rounded, so that a measure of zero is not shown as rounding noise
            return round(float(computed() if callable(computed) else computed), 7) + 0.0

        row = (id, where, claim, "in words", " and ".join(bounds))
        self._judge(row, measure, lambda value: above < value < below, reason, cause)

    def untestable(self, id: str, where: str, claim: str, why: str, printed: str = "in words") -> None:
        """A claim that needs something the paper does not give."""
        status, note = ("not applicable", self._excuse()) if self.changed else ("not reproducible", why)
        self.record(Claim(id, where, claim, printed, None, "", status, note))

    def _judge(
        self,
        row: tuple[str, str, str, str, str],
        computed: Any,
        holds: Callable[[float], bool],
        reason: str,
        cause: str,
    ) -> None:
        if self.changed:
            return self.record(Claim(*row[:4], None, row[4], "not applicable", self._excuse()))
        value = float(computed() if callable(computed) else computed)
        if holds(value):
            return self.record(Claim(*row[:4], value, row[4], "reproduced", reason))
        return self.record(
            Claim(*row[:4], value, row[4], "differs", f"{reason} {cause or 'No cause is known.'}".strip())
        )

    def _excuse(self) -> str:
        return f"Not the paper's: {', '.join(self.changed)}."
