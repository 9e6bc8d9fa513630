"""Find the column, or the columns, that date a table's rows."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tsnb.data.parsing.cells import Column
from tsnb.data.parsing.dates import as_index, written_dates
from tsnb.data.parsing.forms import DATE, EMPTY, NUMBER, TEXT, is_time_of_day
from tsnb.data.parsing.numbered import is_counter, numbered_dates
from tsnb.data.parsing.respelling import looks_like_dates, respelt, with_years
from tsnb.data.parsing.words import date_part, names_dates, period_in_year, words
from tsnb.errors import TsnbError, listing

# Dates that say when a figure was made known or falls due, and not when it was observed.
_ASIDE = re.compile(r"releas|publi|vintage|real ?time|revis|updat|download|retriev|announc|expir|matur|settle")


@dataclass(frozen=True, eq=False)
class Timeline:
    """A date for each row, NaT for a row that only sums up a year, and the columns that they came from."""

    index: pd.DatetimeIndex
    columns: tuple[Column, ...]


def find_timeline(columns: Sequence[Column], dayfirst: bool | None, said: list[str]) -> Timeline | None:
    """The dates of a table, told by their content; None if it has none."""
    written = [c for c in columns if 2 * np.count_nonzero(c.cells.kinds == DATE) > np.count_nonzero(c.cells.kinds)]
    # Of several, the one that varies most: the others say when the file was made or the figure revised.
    written.sort(key=lambda c: (-round(np.log(len(set(c.cells.text[:5000]))) * 5), bool(_ASIDE.search(words(c.name)))))
    if written and (len(set(written[0].cells.text)) > 1 or len(written[0].cells) == 1):
        return _with_time(written[0], columns, dayfirst, said)
    for column in sorted(columns, key=lambda c: not names_dates(c.name)):
        if found := _written_out(column, columns, dayfirst, said) or _from_numbers(column, columns, said):
            return found
    if written:
        return _with_time(written[0], columns, dayfirst, said)
    for column in columns:
        if _is_meant_as_dates(column) or (column is columns[0] and looks_like_dates(column)):
            raise _unreadable(column)
    return None


def timeline_from(
    chosen: Sequence[Column], columns: Sequence[Column], dayfirst: bool | None, said: list[str]
) -> Timeline:
    """The dates in the columns that the user named."""
    first = chosen[0]
    if len(chosen) == 1 and (found := _written_out(first, columns, dayfirst, said)):
        return found
    if (first.cells.kinds == DATE).any():
        return _with_time(first, columns if len(chosen) == 1 else chosen, dayfirst, said)
    for column in chosen:
        if found := _from_numbers(column, columns if len(chosen) == 1 else chosen, said, insist=True):
            return found
    raise _unreadable(first)


def _written_out(column: Column, columns: Sequence[Column], dayfirst: bool | None, said: list[str]) -> Timeline | None:
    """The dates of a column whose cells are dates only in the light of its name or of each other."""
    if not (column.cells.kinds == DATE).all() and (periods := with_years(column)):
        kept = np.array([bool(period) for period in periods])
        said.extend([] if kept.all() else ["Rows that hold a year alone are left out."])
        filled = [period or periods[kept.argmax()] for period in periods]
        return Timeline(written_dates(column.rewritten(filled), None, said).where(kept), (column,))
    if (column.cells.kinds == NUMBER).all() and respelt(column):
        return _with_time(column, columns, dayfirst, said)
    return None


def _with_time(column: Column, columns: Sequence[Column], dayfirst: bool | None, said: list[str]) -> Timeline:
    """The column's dates, with the time of day from another column if the dates alone repeat."""
    times = [c for c in columns if c is not column and _is_time(c)]
    days = respelt(column) or column
    if not times or pd.Index(column.cells.text).is_unique or ":" in column.cells.text[0]:
        return Timeline(written_dates(days, dayfirst, said), (column,))
    clock = _clock(times[0], next((c for c in columns if date_part(c.name) == "minute"), None))
    joined = column.rewritten([f"{day} {time}" for day, time in zip(days.cells.text, clock, strict=True)])
    return Timeline(written_dates(joined, dayfirst, said), (column, times[0]))


def _is_time(column: Column) -> bool:
    first = column.cells.text[0]
    return is_time_of_day(first) or (first.isdecimal() and date_part(column.name) in ("time", "hour"))


def _clock(time: Column, minute: Column | None) -> list[str]:
    """Times of day from 09:30, 0930, 93000, or hours with or without minutes beside them."""
    texts: list[str] = time.cells.text.tolist()
    longest = max(map(len, time.cells.seen()))
    if not texts[0].isdecimal():
        return texts
    if longest > 2:
        return [text.zfill(4 if longest <= 4 else 6) for text in texts]
    minutes = minute.cells.text if minute else ["0"] * len(texts)
    return [f"{hour}:{past:0>2}" for hour, past in zip(texts, minutes, strict=True)]


def _from_numbers(column: Column, columns: Sequence[Column], said: list[str], insist: bool = False) -> Timeline | None:
    part = date_part(column.name)
    filled = _filled_down(column)
    if is_counter(filled.cells):
        return None
    named = insist or (names_dates(column.name) and part != "time")
    found = numbered_dates(filled.cells, named=named, years=part == "year")
    if found is None:
        one_year = re.fullmatch(r"(?:1[5-9]|20)\d\d", filled.cells.text[0]) and len(set(filled.cells.text)) == 1
        return _split(filled, column, columns, said) if one_year else None
    wall, remark = found
    yearly = bool((wall == wall.astype("M8[Y]")).all())
    if yearly and (split := _split(filled.rewritten(wall.astype("M8[Y]").astype(str).tolist()), column, columns, said)):
        return split
    if (bad := np.isnat(wall) | (column.cells.kinds == EMPTY)).any():
        if not named and filled is not column:
            return None
        raise TsnbError(f"{column.name} has {column.quote(bad.argmax())}, which is not a date. Correct it.")
    said.extend([remark] if remark else [])
    if not yearly and any(_is_time(c) for c in columns if c is not column) and (wall == wall.astype("M8[D]")).all():
        days = column.rewritten(wall.astype("M8[D]").astype(str).tolist())
        timed = _with_time(days, [c for c in columns if c is not column], None, said)
        return Timeline(timed.index, (column, *timed.columns[1:]))
    return Timeline(as_index(wall), (column,))


def _filled_down(column: Column) -> Column:
    """Tables often give the year only beside its first month."""
    blank = column.cells.kinds == EMPTY
    if not blank.any() or blank[0]:
        return column
    return Column(column.name, column.cells[np.maximum.accumulate(np.arange(len(blank)) * ~blank)], column.place)


def _split(years: Column, source: Column, columns: Sequence[Column], said: list[str]) -> Timeline | None:
    """Dates from a column of years and the columns of months, quarters, weeks or days that go with it."""
    at = columns.index(source)
    repeats = not pd.Index(years.cells.text).is_unique
    named = [c for c in columns if c is not source and names_dates(c.name) and date_part(c.name) != "day"]
    beside = [columns[i] for i in (at + 1, at - 1, at - 2) if 0 <= i < len(columns)] if repeats else []
    for second in [*named, *beside]:
        if periods := _periods(second):
            break
    else:
        return None
    _require_calendar_years(years, periods)
    used = [source, second]
    kept = np.array([bool(period) for period in periods])
    texts = [year + period for year, period in zip(years.cells.text, periods, strict=True)]
    day = _day_column(columns, used) if periods[kept.argmax()][0] == "M" else None
    if day and (date_part(day.name) == "day" or len(set(texts)) < len(texts)):
        texts = [f"{month}D{number}" for month, number in zip(texts, day.cells.text, strict=True)]
        used.append(day)
    joined = Column(listing(c.name for c in used), years.rewritten(texts).cells, years.place)
    if kept.all():
        timed = _with_time(joined, [c for c in columns if c not in used], None, said)
        return Timeline(timed.index, (*used, *timed.columns[1:]))
    said.append("Rows that sum up a year are left out.")
    return Timeline(written_dates(joined, None, said).where(kept), tuple(used))


def _require_calendar_years(years: Column, periods: list[str]) -> None:
    """Refuse fiscal years, which change in mid-year and not after December, and would shuffle the months."""
    if not all(period.startswith("M") for period in periods):
        return
    steps, changes = np.diff([int(period[1:]) for period in periods]), years.cells.text[1:] != years.cells.text[:-1]
    turns, in_mid_year = np.abs(steps) == 11, changes & (np.abs(steps) == 1)
    if turns.any() and not changes[turns].any() and in_mid_year.any():
        raise TsnbError(
            f"{years.name} changes to {years.quote(in_mid_year.argmax() + 1)}, and not between December and January, "
            "so it is no calendar year. Write calendar years, or give date=False to number the rows."
        )


def _periods(column: Column) -> list[str]:
    """Each cell as "M1", "Q4" or "W52", and "" in a row for the whole year; no cells if the column holds none."""
    distinct = set(column.cells.text)
    if len(distinct) > 60:
        return []
    part = date_part(column.name)
    if all(re.fullmatch(r"[0-9]{1,2}(?:\.0+)?", text) for text in distinct):
        seen = {float(text) for text in distinct}
        steps = np.abs(np.diff(column.cells.text.astype(float)))
        counts = min(seen) >= 1 and max(seen) <= 12 and len(seen) > 1 and np.isin(steps, (0, 1, 3, 9, 11)).mean() > 0.9
        if part not in ("month", "quarter", "week") and not (counts and part != "day"):
            return []
        letter = (
            part[0].upper()
            if part in ("month", "quarter", "week")
            else "Q"
            if (min(seen), max(seen)) == (1, 4)
            else "M"
        )
        coded = {text: f"{letter}{float(text):.0f}" for text in distinct}
    else:
        coded = {text: period_in_year(text) for text in distinct}
        others = {text for text in distinct if not coded[text]}
        if others == distinct or not all(re.match(r"m13|q0?5|s0[1-3]|ann|tot|av|year|$", words(t)) for t in others):
            return []
    return [coded[text] for text in column.cells.text]


def _day_column(columns: Sequence[Column], used: Sequence[Column]) -> Column | None:
    places = [columns.index(column) for column in used]
    beside = [columns[i] for i in (min(places) + 1, max(places) + 1, min(places) - 1) if 0 <= i < len(columns)]
    for column in [*(c for c in columns if date_part(c.name) == "day"), *beside]:
        if column not in used and set(column.cells.seen()) <= {"9", "99"}:
            days = column.cells.text.astype(float)
            if date_part(column.name) == "day" or (days.min() >= 1 and np.median(np.abs(np.diff(days))) in (1, 7)):
                return column
    return None


def _is_meant_as_dates(column: Column) -> bool:
    """Whether ignoring the column could put the rows in the wrong order with no word said."""
    kinds, first = column.cells.kinds, column.cells.text[0]
    if (kinds == DATE).sum() > (kinds == NUMBER).sum() + (kinds == TEXT).sum() / 4:
        return True
    if not names_dates(column.name) or is_time_of_day(first) or not any(map(str.isdigit, first)):
        return False
    return not (kinds == NUMBER).all() or (
        len(first) > 3 and first[:4].isdecimal() and date_part(column.name) != "time"
    )


def _unreadable(column: Column) -> TsnbError:
    return TsnbError(
        f"{column.name} has {column.quote((column.cells.kinds != DATE).argmax())}, which cannot be read as a date. "
        "Write the dates like 2020-01-31, name another column with date=, or give date=False to number the rows."
    )
