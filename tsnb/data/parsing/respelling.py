"""Write out dates that only their column as a whole shows to be dates: 210125, 1902, or Q2 under 2010 Q1."""

from __future__ import annotations

import re

import numpy as np

from tsnb.data.parsing.cells import Column
from tsnb.data.parsing.fields import moments
from tsnb.data.parsing.forms import DATE
from tsnb.data.parsing.numbered import is_calendar, numbered_dates
from tsnb.data.parsing.words import date_part, names_dates, period_in_year
from tsnb.errors import TsnbError

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_YEAR = re.compile(r"(?<!\d)(?:1[6-9]|20)\d\d(?!\d)")


def respelt(column: Column) -> Column | None:
    """A column named as dates, with the separators that its digits lack; None if it needs none."""
    part, shapes, texts = date_part(column.name), set(column.cells.seen()), column.cells.text.tolist()
    if not names_dates(column.name) or part not in ("", "month", "week", "day"):
        return None
    if part == "week" and shapes <= {"999999", "9999-99", "9999-9", "9999/99"}:
        if all(_YEAR.fullmatch(text[:4]) for text in texts):
            return column.rewritten([f"{text[:4]}W{text[4:].lstrip('-/')}" for text in texts])
    elif shapes == {"9999"}:
        years, months = np.divmod(np.array(texts, np.int64), 100)
        if months.min() >= 1 and months.max() <= 12 and (np.ptp(years) or part == "month") and len(set(months)) > 3:
            return column.rewritten([f"{_MONTHS[m - 1]}-{y:02}" for y, m in zip(years, months, strict=True)])
    elif (width := _width_of_days(column)) and _is_split_by_twos(texts, width):
        return column.rewritten([f"{(whole := text.zfill(width))[:2]}/{whole[2:4]}/{whole[4:]}" for text in texts])
    elif shapes == {"999999"}:
        _require_months(column)
    return None


def with_years(column: Column) -> list[str] | None:
    """Months or quarters under the year last written, and "" for a year alone; None if the column is not such."""
    texts = column.cells.text.tolist()
    if not _YEAR.search(texts[0]) or not any(map(period_in_year, texts[1:3])):
        return None
    year, found = "", []
    for text in texts:
        year = match[0] if (match := _YEAR.search(text)) else year
        period = period_in_year(_YEAR.sub("", text))
        if not period and text != year:
            return None
        found.append(period and year + period)
    # Newest first, a year written beside its first period would lie below the others that it dates.
    order = [(text[:4], int(text[5:])) for text in found if text]
    steps = np.diff([100 * int(year) + n for year, n in order])
    return found if (steps > 0).all() or (steps < 0).all() else None


def looks_like_dates(column: Column) -> bool:
    """Whether a column of text is dates in a form that cannot be read, and not names or codes."""
    texts = column.cells.text[:200].tolist()
    if np.mean(column.cells.kinds[:200] >= DATE) < 0.7:
        return False
    if any(map(_YEAR.search, texts)) and np.mean([bool(period_in_year(text)) for text in texts]) > 0.7:
        return True
    if len(set(texts)) < 0.9 * len(texts) or len(texts) < 4:
        return False
    if (
        np.mean([bool(_YEAR.search(text) or re.fullmatch(r"\d{1,3}([-/.]\d\d?){1,2}\.?", text)) for text in texts])
        > 0.9
    ):
        return True
    named = [re.fullmatch(r"([^\W\d]{3,})\W{1,2}\d\d", text) for text in texts]
    return all(named) and len({match[1] for match in named if match}) == 12


def _width_of_days(column: Column) -> int:
    """6 or 8 for digits that spell no calendar with the year in full at their head, and otherwise 0."""
    shapes = set(column.cells.seen())
    width = max(map(len, shapes))
    # A spreadsheet drops a leading zero.
    if width not in (6, 8) or not shapes <= {"9" * width, "9" * (width - 1)} or len(column.cells) < 3:
        return 0
    padded = column.cells.text[0].startswith("0") or column.cells.text[-1].startswith("0")
    return width if padded or numbered_dates(column.cells, named=False) is None else 0


def _require_months(column: Column) -> None:
    """Refuse 170301, 170401, ...: a run of days with two-digit years, which would pass for the Januaries from 1703."""
    year, month = np.divmod(column.cells.text.astype(np.int64), 100)
    if len(year) < 3 or (month.max() > 1 and year.min() >= 1900 and year.max() < 2100):
        return
    head, middle = np.divmod(year, 100)
    for days in (moments(2000 + head, middle, month), moments(2000 + month, middle, head)):
        if not np.isnat(days).any() and is_calendar(days):
            raise TsnbError(
                f"{column.name} has {column.quote(0)}, which could be a month of {year[0]} or a day with a two-digit "
                f"year. Write the dates with separators and the year in full, as {year[0]}-{month[0]:02} or "
                f"{days[0].astype('M8[D]')}."
            )


def _is_split_by_twos(texts: list[str], width: int) -> bool:
    """Whether the digits can be a day, a month and a year in some order."""
    value = np.array(texts, np.int64)
    head, year = np.divmod(value, 10 ** (width - 4))
    a, b = np.divmod(head, 100)
    if width == 8:
        return bool(year.min() >= 1600 and year.max() <= 2200 and min(a.max(), b.max()) <= 12)
    # Years and months that miss a few, as 201901, 201906, 202003 do, keep to one or two centuries.
    if set(a) <= {18, 19, 20} and year.max() <= 12 and (np.ptp(year) or b.max() > 12):
        return False
    return bool(b.min() >= 1 and (b.max() <= 12 or (a.max() <= 12 and b.max() <= 31)))
