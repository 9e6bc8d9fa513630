"""Continue a run of trading days, leaving out the holidays that the run itself shows to recur."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tsnb.core.arrays import Booleans, Integers
from tsnb.data.spacing import months, open_weekdays, weekdays

_MEMORY = 6 * 365


def next_trading_days(days: Integers, count: int) -> Integers:
    """The `count` trading days after `days`, all counted from 1970.

    A day is a holiday when it shares a description (25 December, the fourth Thursday of November, two days
    before Easter) with at least two days of the past six years, and the market was closed on all of them.
    """
    week = open_weekdays(days)
    past = np.arange(max(days[0], days[-1] - _MEMORY), days[-1] + 1)
    past = past[week[weekdays(past)]]
    closed = ~np.isin(past, days[-_MEMORY - 1 :])
    ahead = days[-1] + np.arange(1, 14 * count // int(week.sum()) + 30)
    ahead = ahead[week[weekdays(ahead)]]
    if closed.sum() >= 2:
        trading = ahead[~_recurring(past, closed, ahead)]
        ahead = trading if len(trading) >= count else ahead
    first: Integers = ahead[:count]
    return first


def _recurring(past: Integers, closed: Booleans, ahead: Integers) -> Booleans:
    holiday = np.zeros(len(ahead), bool)
    for kind in _descriptions(np.concatenate([past, ahead])):
        before, after = kind[: len(past)], kind[len(past) :]
        times_closed = np.bincount(before[closed], minlength=kind.max() + 1)
        times_open = np.bincount(before[~closed], minlength=kind.max() + 1)
        holiday |= ((times_closed >= 2) & (times_open == 0))[after]
    return holiday


def _descriptions(days: Integers) -> list[Integers]:
    """Each day coded by its date, its place from the start and from the end of its month, and its place at Easter."""
    month = months(days)
    gone = days - month.astype("M8[M]").astype("M8[D]").astype(np.int64)
    left = (month + 1).astype("M8[M]").astype("M8[D]").astype(np.int64) - days - 1
    weekday_of_month = (month % 12 * 7 + weekdays(days)) * 5
    years, which = np.unique(month // 12 + 1970, return_inverse=True)
    easters = np.array([_easter(int(year)) for year in years])
    return [
        month % 12 * 31 + gone,
        weekday_of_month + gone // 7,
        weekday_of_month + left // 7,
        np.clip(days - easters[which], -50, 62) + 50,
    ]


def _easter(year: int) -> int:
    sunday = pd.Timestamp(year=min(max(year, 1700), 2200), month=1, day=1) + pd.offsets.Easter()
    return int(sunday.to_datetime64().astype("M8[D]").astype(np.int64))
