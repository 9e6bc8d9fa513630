"""Least squares on the lags of a series, in little memory and around its gaps."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from tsnb.core.arrays import Floats, Integers

_BLOCK = 8192


def run_lengths(values: Floats) -> Integers:
    """At each time, how many consecutive values up to and including it are observed."""
    t = np.arange(len(values))
    lengths: Integers = t - np.maximum.accumulate(np.where(np.isnan(values), t, -1))
    return lengths


def triangle(rows_at: Callable[[Integers], Floats], times: Integers) -> Floats:
    """R of the QR factorisation of the rows at these times, taken a block at a time.

    With the response in the last column, the last column of R holds Q′y, so the squares of its entries from k on add up
    to the residual sum of squares on the first k regressors.
    """
    r = rows_at(times[:0])
    for start in range(0, len(times), _BLOCK):
        rows = rows_at(times[start : start + _BLOCK])
        r = with_rows(r, _condensed(rows) if len(rows) == _BLOCK else rows)
    return r


def with_rows(r: Floats, rows: Floats) -> Floats:
    """The triangle of a regression once these rows join it."""
    return np.asarray(np.linalg.qr(np.vstack([r, rows]), mode="r"))


def _condensed(rows: Floats) -> Floats:
    """A few rows with the same cross products. Cholesky is far quicker than QR, but only safe far from collinearity."""
    try:
        r = np.linalg.cholesky(rows.T @ rows).T
    except np.linalg.LinAlgError:
        return rows
    return rows if is_degenerate(r, 1e-3) else r


def is_degenerate(r: Floats, tolerance: float = 1e-9) -> bool:
    """Whether some column behind the square triangle `r` is, up to rounding, a combination of those before it."""
    return bool((np.abs(np.diag(r)) <= tolerance * np.linalg.norm(r, axis=0)).any())
