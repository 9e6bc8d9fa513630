"""Take whatever a user holds in memory apart into values, an index and a name."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from tsnb.core.arrays import Floats
from tsnb.errors import TsnbError, listing


def unpack(y: Any) -> tuple[Floats, pd.Index, str, tuple[str, ...]]:
    """A float64 copy of the values of `y`, its index, its name, and notes on what was assumed."""
    if isinstance(y, np.ndarray) and y.ndim == 1 and y.dtype.kind in "fiu" and not np.ma.isMaskedArray(y):
        return y.astype(np.float64), pd.RangeIndex(len(y)), "y", ()
    if type(y).__module__.startswith("polars"):
        y = pd.Series(y.to_numpy(), name=y.name or None)
    if isinstance(y, pd.DataFrame):
        if y.shape[1] != 1:
            raise TsnbError(f"The frame has several columns: {listing(y.columns)}. Pick one.")
        y = y.iloc[:, 0]
    try:
        y = y if isinstance(y, pd.Series) else pd.Series(y)
        values = y.to_numpy(np.float64, copy=True, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise TsnbError(f"The series must hold numbers: {error}.") from None
    return values, y.index, "y" if y.name is None else str(y.name), tuple(y.attrs.get("notes", ()))
