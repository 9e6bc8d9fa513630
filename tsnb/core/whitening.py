"""A causal filter that turns a stationary process into white noise, but for a low-rank trace of the unseen past.

For every model here, the filtered series e has covariance σ²(I + U′Q⁻¹U), where U has a row for each unknown of the
past. The likelihood, the one-step errors and the forecasts all follow from that form.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.linalg import toeplitz

from tsnb.core.arrays import Floats
from tsnb.core.filters import FLOOR, ONE
from tsnb.core.moments import fractional_autocovariances
from tsnb.core.polynomials import apply_filter, fractional_weights, inverse_roots

LONGEST_TAIL = 500_000


@dataclass(frozen=True, eq=False)
class Whitener:
    """For f(B)(1 − B)ᵈwₜ = t(B)εₜ, with f stationary, t invertible and |d| < ½."""

    f: Floats
    t: Floats
    d: float = 0.0

    def whiten(self, rows: Floats) -> Floats:
        """The rows through f(B)/t(B) from a zero state, then through the exact whitener of fractional noise."""
        return self._fractional(apply_filter(self.f, self.t, rows + FLOOR))

    def colour(self, rows: Floats, start: int) -> Floats:
        """The inverse of `whiten`, for rows that begin at time `start` with zeros before it."""
        if self.d:
            level, spread = _scales(self.d, start + rows.shape[-1])
            rows = _convolve(rows * (level * spread)[start:], fractional_weights(-self.d, rows.shape[-1]))
            rows = rows / level[start:]
        return apply_filter(self.t, self.f, rows + FLOOR)

    def past(self, n: int) -> tuple[Floats, Floats]:
        """U and Q for n observations. U stops short where it has died away."""
        r = max(len(self.f), len(self.t), 2) - 1
        f, t = (np.concatenate((c, np.zeros(r + 1 - len(c)))) for c in (self.f, self.t))
        weights = apply_filter(f, t, np.eye(1, n + r)[0] + FLOOR)
        m = n if self.d else min(n, len(weights) - int((np.abs(weights[::-1]) > 1e-14).argmax()))
        effect = _upper(t[:r]) @ sliding_window_view(weights[1 : m + r], m)[::-1]
        if not self.d:
            first, last = _upper(f[:r]), _upper(f[:0:-1])
            return effect, first @ first.T - last @ last.T
        # The AR process's r values before the sample are correlated with the fractional noise within it.
        cross, own = self._past_covariances(r, n)
        identity = np.eye(r)
        precision = -np.block([[0 * identity, identity], [identity, toeplitz(own)]])
        return self._fractional(np.vstack((effect, cross))), precision

    def log_scales(self, n: int) -> Floats:
        """The log of the factor that `whiten` divides each observation by."""
        return np.log(_scales(self.d, n)[1]) if self.d else np.zeros(n)

    def _past_covariances(self, r: int, n: int) -> tuple[Floats, Floats]:
        """cov(uⱼ, zₜ) for the r times before the sample and the n within it, and γᵤ, where f(B)u = z is fractional."""
        slowest = float(np.abs(inverse_roots(self.f)).max(initial=0.0))
        tail = r + (min(int(-40 / math.log(slowest)), LONGEST_TAIL) if slowest else 0)
        gamma = fractional_autocovariances(self.d, n + r + tail)
        cross = apply_filter(ONE, self.f, np.concatenate((gamma[::-1], gamma[1 : tail + 1])))[::-1]
        own = apply_filter(ONE, self.f, cross[: tail + r])[tail:]
        return sliding_window_view(cross[tail + 1 : tail + n + r], n)[::-1], own

    def _fractional(self, rows: Floats) -> Floats:
        """Hosking's prediction errors, eₜ = Σⱼ πⱼ aₜ₋ⱼ zₜ₋ⱼ/aₜ with aₜ = Γ(t + 1 − d)/Γ(t + 1), standardised."""
        if not self.d:
            return rows
        level, spread = _scales(self.d, rows.shape[-1])
        return _convolve(rows * level, fractional_weights(self.d, rows.shape[-1])) / (level * spread)


def _upper(row: Floats) -> Floats:
    """The upper triangular Toeplitz matrix with this first row."""
    lag = np.arange(len(row)) - np.arange(len(row))[:, None]
    return np.where(lag >= 0, row[lag], 0.0)


def _scales(d: float, n: int) -> tuple[Floats, Floats]:
    """aₜ up to a constant, and the prediction errors' standard deviations, from the partial correlations d/(t − d)."""
    t = np.arange(1, n)
    level = np.append(1.0, np.cumprod((t - d) / t))
    return level, np.sqrt(fractional_autocovariances(d, 1)[0] * np.append(1.0, np.cumprod(1 - (d / (t - d)) ** 2)))


def _convolve(rows: Floats, weights: Floats) -> Floats:
    n = len(weights)
    size = fft.next_fast_len(2 * n, real=True)
    result: Floats = fft.irfft(fft.rfft(rows, size) * fft.rfft(weights, size), size)[..., :n]
    return result
