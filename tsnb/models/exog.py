"""Users' regressors, lined up with the series and with its future."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from tsnb.core.arrays import Floats
from tsnb.data.calendar import span
from tsnb.data.objects import unpack
from tsnb.data.sample import Sample, where
from tsnb.data.spacing import is_dated
from tsnb.errors import TsnbError, listing
from tsnb.models.regressors import continued

MOST_REGRESSORS = 250
_RESERVED = re.compile(r"s?(ar|ma)\d+|d|mean|drift|constant|intercept|sigma2")


@dataclass(frozen=True, eq=False)
class Exog:
    """A row of `rows` for each regressor, over the sample. `later` holds any rows that the user gave beyond it."""

    names: tuple[str, ...]
    rows: Floats
    later: pd.DataFrame | None = None

    def part(self, start: int, stop: int, index: pd.Index) -> Exog:
        """The regressors over positions `start` to `stop` of `index`, with the rest kept for forecasts."""
        if not self.names:
            return replace(self, rows=self.rows[:, start:stop])
        rest = pd.DataFrame(self.rows[:, stop:].T, index[stop:], list(self.names))
        return Exog(self.names, self.rows[:, start:stop], rest if self.later is None else pd.concat([rest, self.later]))

    def future(self, given: Any, index: pd.Index) -> Floats:
        """The regressors on the forecast's dates: as `given`, as given with the fit, or continued by their formula."""
        h = len(index)
        known = pd.DataFrame(index=index) if self.later is None else self.later.reindex(index)
        supplied = pd.DataFrame() if given is None else self._matched(given, index)
        rows = []
        for name, past in zip(self.names, self.rows, strict=True):
            values = supplied[name] if name in supplied else known.get(name)
            if name not in supplied and (values is None or values.isna().any()):
                values = continued(name, past, h)
            if values is None:
                raise TsnbError(
                    f"The forecast needs the next {h} values of the regressor {name!r} ({span(index)}). "
                    f"Give them as forecast({h}, exog=...)."
                )
            rows.append(np.asarray(values, float))
            _require_known(name, rows[-1], index, np.ones(h, bool))
        return np.array(rows)

    def _matched(self, given: Any, index: pd.Index) -> pd.DataFrame:
        frame, labelled, named = _as_frame(given)
        if not named and frame.shape[1] == len(self.names):
            frame.columns = list(self.names)
        if strangers := [repr(name) for name in frame.columns if name not in self.names]:
            raise TsnbError(f"exog has {listing(strangers)}, but the fit's regressors are {listing(self.names)}.")
        if labelled and ((is_dated(frame.index) and is_dated(index)) or index.isin(frame.index).all()):
            return _on(frame, index, "the forecast")
        if len(frame) != len(index):
            raise TsnbError(f"exog has {len(frame):,} rows, and a forecast of {len(index):,} steps needs one for each.")
        return frame


def read_exog(exog: Any, y: Any, sample: Sample) -> Exog:
    """`exog` on the sample's dates: by label when both have labels, and otherwise row by row as `y` was given."""
    if exog is None:
        return Exog((), np.empty((0, len(sample))))
    frame, labelled, _ = _as_frame(exog)
    if reserved := [name for name in frame.columns if _RESERVED.fullmatch(name)]:
        raise TsnbError(
            f"A regressor cannot be called {reserved[0]!r}, which names a model's own parameter. Rename it."
        )
    given = sample.index if isinstance(y, Sample) else unpack(y)[1]
    if is_dated(frame.index) == is_dated(given):
        has_labels = isinstance(y, pd.Series | pd.DataFrame) or is_dated(given)
        by_label = labelled and (has_labels or (len(frame) != len(given) and _counts_on(frame.index, sample.index)))
        by_label &= not (len(frame) == len(given) and frame.index.equals(pd.RangeIndex(len(given))))
    else:
        by_label = False
    if not by_label:
        if len(frame) != len(given):
            raise TsnbError(
                f"exog has {len(frame):,} rows and {sample.name} has {len(given):,}. Give a row for each "
                "observation, or put both on the same dates."
            )
        frame.index = given if given.is_unique else sample.index
    aligned = _on(frame, sample.index, sample.name, required=~np.isnan(sample.values))
    for name in aligned.columns:
        _require_known(name, aligned[name].to_numpy(), sample.index, ~np.isnan(sample.values))
    later = _like(frame, sample.index).drop(sample.index, errors="ignore")
    return Exog(tuple(frame.columns), aligned.to_numpy(float).T.copy(), later if len(later) else None)


def _counts_on(labels: pd.Index, index: pd.Index) -> bool:
    """Whether these are the positions of a trimmed array, as `trend` gives them, with perhaps more after."""
    return bool(labels[: len(index)].equals(index))


def _as_frame(exog: Any) -> tuple[pd.DataFrame, bool, bool]:
    """A float copy with text for column names; whether its rows have labels, and whether its columns had names."""
    if isinstance(exog, list | tuple) and exog and all(isinstance(part, pd.Series | pd.DataFrame) for part in exog):
        exog = pd.concat(list(exog), axis=1)
    if type(exog).__module__.startswith("polars"):
        exog = {column.name or "x": column.to_numpy() for column in getattr(exog, "get_columns", lambda: [exog])()}
    parts = exog.values() if isinstance(exog, Mapping) else [exog]
    labelled = any(isinstance(part, pd.Series | pd.DataFrame) for part in parts)
    try:
        frame = pd.DataFrame(exog)
    except (TypeError, ValueError) as error:
        raise TsnbError(f"exog must be a frame, a Series, an array or a dict of equal columns ({error}).") from None
    if not 0 < frame.shape[1] <= MOST_REGRESSORS:
        raise TsnbError(
            f"exog has {frame.shape[1]:,} columns; it needs 1 to {MOST_REGRESSORS}, with time down the rows."
        )
    named = not frame.columns.equals(pd.RangeIndex(frame.shape[1]))
    numbered = ["x"] if frame.shape[1] == 1 else [f"x{i + 1}" for i in range(frame.shape[1])]
    names = [str(name) for name in frame.columns] if named else numbered
    if len(set(names)) < len(names):
        raise TsnbError(f"Two regressors are called {max(names, key=names.count)!r}. Give each its own name.")
    columns = {name: _numbers(frame.iloc[:, i], name) for i, name in enumerate(names)}
    return pd.DataFrame(columns, frame.index), labelled, named


def _numbers(column: pd.Series, name: str) -> Floats:
    try:
        if column.dtype.kind in "Mmc":
            raise TypeError
        values: Floats = column.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        raise TsnbError(
            f"The regressor {name!r} is not numeric. Leave it out, or turn categories into columns with pd.get_dummies."
        ) from None
    return values


def _like(frame: pd.DataFrame, index: pd.Index) -> pd.DataFrame:
    if isinstance(index, pd.PeriodIndex) and isinstance(frame.index, pd.DatetimeIndex):
        return frame.set_axis(frame.index.tz_localize(None).to_period(index.freq))
    if isinstance(frame.index, pd.PeriodIndex) and isinstance(index, pd.DatetimeIndex) and index.tz is None:
        return frame.to_timestamp()
    return frame


def _on(frame: pd.DataFrame, index: pd.Index, owner: str, required: Any = True) -> pd.DataFrame:
    frame = _like(frame, index)
    if not frame.index.is_unique:
        raise TsnbError(f"exog repeats {where(frame.index, frame.index.duplicated())}. Keep one row for each.")
    absent = ~index.isin(frame.index) & required
    if absent.any():
        raise TsnbError(
            f"exog does not line up with {owner}: it has no row for {where(index, absent)}. Its rows run from "
            f"{frame.index.min()} to {frame.index.max()}. Put both on the same dates, or pass exog.to_numpy() to "
            "match them row by row."
        )
    return frame.reindex(index)


def _require_known(name: str, values: Floats, index: pd.Index, needed: Any) -> None:
    unknown = ~np.isfinite(values) & needed
    if unknown.any():
        raise TsnbError(
            f"The regressor {name!r} is missing or infinite at {where(index, unknown)}. Fill it in, or leave out "
            "those observations."
        )
