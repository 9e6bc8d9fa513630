"""Carry notes on a series' dates and gaps in its `attrs`, for only as long as they are true.

pandas copies `attrs` to slices, resampled series and filled ones, so the notes go with a stamp of what they describe.
"""

from __future__ import annotations

import zlib

import numpy as np
import pandas as pd

from tsnb.core.arrays import Floats


def attach_notes(series: pd.Series, notes: tuple[str, ...]) -> None:
    """Put the notes on a new series."""
    if notes:
        series.attrs.update(notes=notes, notes_stamp=_stamp(series.to_numpy(), series.index))


def notes_of(series: pd.Series, values: Floats) -> tuple[str, ...]:
    """The notes attached to the series, unless its dates or gaps have changed since they were stamped."""
    notes, stamp = series.attrs.get("notes"), series.attrs.get("notes_stamp")
    return notes if isinstance(notes, tuple) and (not stamp or stamp == _stamp(values, series.index)) else ()


def _stamp(values: Floats, index: pd.Index) -> str:
    ends = [str(item) for item in (*index[:1], *index[-1:])]
    return f"{len(index)} {ends} {zlib.crc32(np.isnan(values).tobytes())}"
