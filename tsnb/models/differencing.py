"""Choose how often to difference, which likelihoods cannot do: they are then of different data."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tsnb.analysis.kpss import kpss_statistic
from tsnb.analysis.seasonality import seasonal_strength
from tsnb.core.arrays import Floats
from tsnb.models.problem import Problem
from tsnb.render.numbers import fixed

# The 5% point of the KPSS statistic, and the strength at which Hyndman and Athanasopoulos take a seasonal difference.
KPSS_CRITICAL, STRONG_SEASON = 0.463, 0.64
LONGEST_SEASON = 400


@dataclass(frozen=True)
class Differencing:
    """The differences to take, the season that the search may use (1 for none), and why."""

    d: int
    seasonal_d: int
    period: int
    reasons: tuple[str, ...]


def choose_differencing(problem: Problem, d: int | None, seasonal_d: int | None) -> Differencing:
    """D by the season's strength, then d by KPSS tests, up to two differences in all; any that is given stands."""
    w, period, reasons = _less_regressors(problem), problem.period(), []
    seen = int(np.isfinite(w).sum())
    if period > 1 and not seasonal_d and (period > LONGEST_SEASON or seen <= 2 * period + 1):
        why = (
            "is too long to search; try tsnb.fourier" if period > LONGEST_SEASON else "needs more than two full cycles"
        )
        reasons.append(f"No seasonal terms: a season of {period:,} {why}.")
        period = 1
    if seasonal_d is not None:
        reasons += [f"D = {seasonal_d} as given."] * (period > 1)
    elif period > 1:
        strength = seasonal_strength(w, period)
        every_season = np.bincount(np.flatnonzero(np.isfinite(w)) % period, minlength=period).min() > 0
        seasonal_d = int(strength > STRONG_SEASON and every_season and _varies(w[period:] - w[:-period], w))
        verdict = "above" if strength > STRONG_SEASON else "not above"
        unusable = ", but the data do not allow the difference" * (strength > STRONG_SEASON and not seasonal_d)
        reasons.append(
            f"D = {seasonal_d}: the strength of the {period}-step season is {fixed(strength, 2)}, {verdict} "
            f"{STRONG_SEASON}{unusable}."
        )
    for _ in range(seasonal_d or 0):
        w = w[period:] - w[:-period]
    reason = f"d = {d} as given."
    if d is None:
        d, reason = _by_kpss(w, seasonal_d or 0)
    return Differencing(d, seasonal_d or 0, period, (*reasons, reason))


def _by_kpss(w: Floats, seasonal_d: int) -> tuple[int, str]:
    names = ["the seasonal differences" if seasonal_d else "the levels", "their differences"]
    findings, d = [], 0
    while d + seasonal_d < 2 and (n := int(np.isfinite(w).sum())) >= 6:
        statistic = kpss_statistic(w, "c", int(3 * np.sqrt(n) / 13))
        rejected = statistic > KPSS_CRITICAL
        subject = "stationarity of " * (not findings) + names[d]
        findings.append(f"{'rejects' if rejected else 'does not reject'} {subject} ({fixed(statistic, 2)})")
        if not rejected or not _varies(np.diff(w), w):
            break
        w, d = np.diff(w), d + 1
    if not findings:
        return 0, "d = 0: there is nothing left to test."
    return d, f"d = {d}: KPSS {' and '.join(findings)}; its 5% point is {fixed(KPSS_CRITICAL, 2)}."


def _varies(changes: Floats, w: Floats) -> bool:
    changes = changes[np.isfinite(changes)]
    return len(changes) > 3 and bool(np.ptp(changes) > 1e-12 * np.nanmax(np.abs(w)))


def _less_regressors(problem: Problem) -> Floats:
    if not problem.exog.names:
        return problem.values
    seen = np.isfinite(problem.values)
    rows = problem.exog.rows - problem.exog.rows[:, seen].mean(axis=1, keepdims=True)
    rows /= np.maximum(np.abs(rows[:, seen]).max(axis=1, keepdims=True), 1e-300)
    centred = problem.values - problem.values[seen].mean()
    result: Floats = centred - np.linalg.lstsq(rows.T[seen], centred[seen], rcond=None)[0] @ rows
    return result
