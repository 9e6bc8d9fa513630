"""Numbers as a reader wants them: few digits, aligned columns, and none that depend on the processor."""

from __future__ import annotations

import math
from collections.abc import Iterable

MISSING = "–"


def fixed(value: float, decimals: int) -> str:
    """`value` with that many decimals, and no sign on a zero."""
    if math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    return f"{value:z.{decimals}f}"


def number(value: float, digits: int = 4) -> str:
    """`value` to that many significant digits, with an exponent only when it is very large or small."""
    return column([value], digits)[0]


def short(value: float, digits: int = 4) -> str:
    """As `number`, without trailing zeros: for values that the user typed."""
    mantissa, mark, exponent = number(value, digits).partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + mark + exponent


def column(values: Iterable[float], digits: int = 4) -> list[str]:
    """The values with common decimals, enough to give the largest that many significant digits."""
    values = [float(value) for value in values]
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0.0)
    exponent = int(f"{largest:.{digits - 1}e}".partition("e")[2])
    if -5 <= exponent < 10:
        return [fixed(value, max(digits - 1 - exponent, 0)) for value in values]
    return [f"{value:z.{digits - 1}e}" if math.isfinite(value) else fixed(value, 0) for value in values]


def pvalue(value: float) -> str:
    """A p-value for a table: three decimals, or "<0.001"."""
    return "<0.001" if value < 0.001 else fixed(value, 3)


def p_clause(value: float) -> str:
    """A p-value for a sentence: "p = 0.042" or "p < 0.001"."""
    return "p < 0.001" if value < 0.001 else f"p = {fixed(value, 3)}"


def percent(share: float, decimals: int = 0) -> str:
    """A share of one as a percentage."""
    return MISSING if math.isnan(share) else f"{fixed(100 * share, decimals)}%"


def count(n: int, noun: str, plural: str | None = None) -> str:
    """A count with its noun: "1 lag", "1,200 observations"."""
    return f"{n:,} {noun if n == 1 else plural or noun + 's'}"
