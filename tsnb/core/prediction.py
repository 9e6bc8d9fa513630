"""Exact one-step errors and forecasts from a finite sample with gaps."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtrs

from tsnb.core.arrays import Floats, Integers
from tsnb.core.filters import ONE
from tsnb.core.polynomials import apply_filter
from tsnb.core.whitening import Whitener

# The variance that stands for knowing nothing of a missing value: near the square root of the working precision.
DIFFUSE = 1e7


def difference(values: Floats, delta: Floats) -> Floats:
    """delta(B) applied along the last axis, without the first values, which have no past."""
    lost, n = len(delta) - 1, values.shape[-1]
    result = values[..., lost:].copy()
    for lag in np.flatnonzero(delta)[1:]:
        result += delta[lag] * values[..., lost - lag : n - lag]
    return result


def gap_rows(gaps: Integers, n: int, delta: Floats) -> Floats:
    """For each gap, the differences of a series of n that is one there and zero elsewhere."""
    rows = np.zeros((len(gaps), n))
    rows[np.arange(len(gaps)), gaps] = 1
    return difference(rows, delta)


def filled(y: Floats) -> tuple[Floats, Integers]:
    """y with straight lines through its gaps, and their positions. The results do not depend on this filling."""
    missing = np.isnan(y)
    gaps = np.flatnonzero(missing)
    if len(gaps):
        y = y.copy()
        y[gaps] = np.interp(gaps, np.flatnonzero(~missing), y[~missing])
    return y, gaps


@dataclass(frozen=True, eq=False)
class Dynamics:
    """delta(B)yₜ = offsetₜ + wₜ, where `whitener` describes w and its shocks have unit variance."""

    whitener: Whitener
    delta: Floats

    def factors(self, y: Floats, offset: Floats | float, h: int) -> tuple[Floats, Floats, Floats, Floats]:
        """y filled and extended by h, its whitened errors, and the rows and precision of all that is unknown."""
        y, gaps = filled(y)
        y = np.concatenate((y, np.full(h, y[-1])))
        errors = self.whitener.whiten(difference(y, self.delta) - offset)
        effect, precision = self.whitener.past(len(errors))
        if len(gaps):
            effect = np.pad(effect, ((0, 0), (0, len(errors) - effect.shape[1])))
            effect = np.vstack((effect, self.whitener.whiten(gap_rows(gaps, len(y), self.delta))))
            precision = np.pad(precision, (0, len(gaps)))
        return y, errors, effect, precision

    def innovations(self, y: Floats, offset: Floats | float) -> tuple[Floats, Floats]:
        """Each observation's one-step error over its standard deviation, and the log of that deviation.

        Both are missing for the values lost to differencing and to gaps. This is the Kalman filter for a constant
        state, taken a block of observations at a time.
        """
        gaps = int(np.isnan(y).sum())
        _, errors, effect, precision = self.factors(y, offset, 0)
        k, m = effect.shape
        precision[k - gaps :, k - gaps :] += np.eye(gaps) / DIFFUSE
        covariance, state, logs = np.linalg.inv(precision), np.zeros(k), np.zeros(len(errors))
        size = max(k, 64)
        for start in range(0, m, size):
            block = slice(start, min(start + size, m))
            rows = effect[:, block]
            spread = covariance @ rows
            root = dpotrf(np.eye(rows.shape[1]) + rows.T @ spread, 1)[0]
            solved = dtrtrs(root, np.column_stack((spread.T, errors[block] - state @ rows)), 1)[0]
            gain, errors[block], logs[block] = solved[:, :-1], solved[:, -1], np.log(np.abs(root.diagonal()))
            state += errors[block] @ gain
            covariance -= gain.T @ gain
        if gaps:
            # Each gap uses up one observation, the first that depends on it, whose variance is then the diffuse one.
            used = np.argsort(-logs)[:gaps]
            errors[used] = logs[used] = np.nan
        lost = np.full(len(self.delta) - 1, np.nan)
        return np.concatenate((lost, errors)), np.concatenate((lost, logs + self.whitener.log_scales(len(logs))))

    def predict(self, y: Floats, offset: Floats | float, h: int) -> Prediction:
        """The distribution of the next h values; `offset` runs through them too."""
        y, errors, effect, precision = self.factors(y, offset, h)
        n = len(errors) - h
        seen, ahead = effect[:, :n], np.zeros((len(effect), h))
        ahead[:, : max(effect.shape[1] - n, 0)] = effect[:, n:]
        solved = np.linalg.solve(precision + seen @ seen.T, np.column_stack((ahead, seen @ errors[: seen.shape[1]])))
        mean = y[-h:] + self.respond(solved[:, -1] @ ahead - errors[n:], n)
        return Prediction(self, n, mean, ahead, solved[:, :-1])

    def respond(self, shocks: Floats, start: int) -> Floats:
        """What shocks from time `start` on add to y."""
        return apply_filter(ONE, self.delta, self.whitener.colour(shocks, start))


@dataclass(frozen=True, eq=False)
class Prediction:
    """The future's mean. Its whitened errors have covariance I + A′C, for the rows `ahead` (A) and `weighted` (C)."""

    dynamics: Dynamics
    start: int
    mean: Floats
    ahead: Floats
    weighted: Floats

    def variance(self) -> Floats:
        """Σψⱼ² over the shocks to come, and what the finite sample leaves unknown of the past."""
        h = len(self.mean)
        past = (self._respond(self.ahead) * self._respond(self.weighted)).sum(axis=0)
        if not self.dynamics.whitener.d:
            result: Floats = past + np.cumsum(self._respond(np.eye(1, h)[0]) ** 2)
            return result
        for first in range(0, h, 256):
            past += (self._respond(np.eye(min(256, h - first), h, first)) ** 2).sum(axis=0)
        return np.asarray(past)

    def errors(self, shocks: Floats) -> Floats:
        """Forecast errors with the right covariance, from rows of independent shocks with unit variance."""
        basis = np.linalg.qr(self.ahead.T)[0]
        values, vectors = np.linalg.eigh((self.ahead @ basis).T @ (self.weighted @ basis))
        basis = basis @ vectors
        return self._respond(shocks + (shocks @ basis * (np.sqrt(np.maximum(1 + values, 0)) - 1)) @ basis.T)

    def _respond(self, shocks: Floats) -> Floats:
        return self.dynamics.respond(shocks, self.start)
