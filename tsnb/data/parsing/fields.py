"""Take written dates apart into arrays of years, months, days and times, and put such arrays together again."""

from __future__ import annotations

import re
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from tsnb.core.arrays import Integers
from tsnb.data.parsing.cells import Cells
from tsnb.data.parsing.forms import date_form
from tsnb.data.parsing.words import month_number

Moments = NDArray[np.datetime64]
ABSENT = -(10**9)
NEVER = np.datetime64("NaT", "us")
_QUARTERS = {"i": 1, "ii": 2, "iii": 3, "iv": 4}


def fields(cells: Cells) -> dict[str, Integers]:
    """Each field of the dates, ABSENT where a date lacks it.

    "y", "m" and "d" are certain, and "yy" is a year of two digits. "a" and "b" are a day and a month in either
    order, "n" a month or a quarter, and "w" a week. "time" is in microseconds and "offset" in minutes.
    """
    found: dict[str, Integers] = defaultdict(lambda: np.full(len(cells), ABSENT, np.int64))
    for shape, rows in cells.groups():
        if dated := date_form(shape):
            for name, values in _of_one_shape(cells[rows], dated[1]).items():
                found[name][rows] = values
    return found


def moments(year: Integers, month: Integers | int, day: Integers | int = 1) -> Moments:
    """Midnight on each day, or NaT where the calendar has no such day."""
    real = (year >= 1) & (year <= 2999) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    months = np.where(real, (year - 1970) * 12 + month - 1, 0).astype("M8[M]")
    days = months.astype("M8[D]") + np.where(real, day - 1, 0).astype("m8[D]")
    return np.where(real & (days.astype("M8[M]") == months), days.astype("M8[us]"), NEVER)


def _of_one_shape(cells: Cells, form: re.Match[str]) -> dict[str, Integers | int]:
    written = {name: text for name, text in form.groupdict().items() if text}
    letters = np.frombuffer("".join(cells.text).encode("ascii", "replace"), np.uint8).reshape(len(cells), -1)
    got: dict[str, Integers | int] = {
        name: (letters[:, slice(*form.span(name))] - 48) @ 10 ** np.arange(len(text) - 1, -1, -1, dtype=np.int64)
        for name, text in written.items()
        if text.isdigit()
    }
    if len(written["y"]) == 2:
        got["yy"] = got.pop("y")
    if "name" in written:
        got["m"] = month_number(written["name"])
    if "until" in written and form.start("y") > form.start("until"):
        # The year of "Nov-Jan 2020" is January's.
        got["y" if "y" in got else "yy"] -= month_number(written["until"]) < month_number(written["name"])
    if "roman" in written:
        got["q"] = _QUARTERS[written["roman"].lower()]
    if "q" in got or "half" in got:
        got["m"] = 3 * got.pop("q") - 2 if "q" in got else 6 * got.pop("half") - 5
    if "week" in written:
        got["stata"] = int(written["week"] == "w")
    if "H" in got:
        got["time"] = _time(got, written)
    if "east" in written or "utc" in written:
        got["offset"] = (60 * got.pop("oh", 0) + got.pop("om", 0)) * (-1 if written.get("east") == "-" else 1)
    return got


def _time(got: dict[str, Integers | int], written: dict[str, str]) -> Integers:
    """Microseconds since midnight, or -1 for a time that no clock shows."""
    hour, minute, second, fraction = (got.pop(name, 0) for name in "HMSf")
    if "noon" in written:
        hour = hour % 12 + 12 * (written["noon"].lower() == "p")
    seconds = (hour * 60 + minute) * 60 + second
    real = (minute < 60) & (second < 60) & (seconds <= 86_400)
    return np.where(real, seconds * 10**6 + fraction * 10 ** (6 - len(written.get("f", ""))), -1)
