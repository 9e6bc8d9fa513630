"""Paths of linear processes from given random numbers. Time runs along the last axis.

Each path is a continuous function of the coefficients, so fixed random numbers give paths that move smoothly with them.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg import hankel, toeplitz
from scipy.linalg.lapack import dtbtrs
from scipy.signal import fftconvolve, lfilter

from tsnb.core.arrays import Floats
from tsnb.core.moments import autocovariances, fractional_autocovariances, memory_length
from tsnb.core.polynomials import apply_filter, fractional_weights


def fractional_filter(d: float, rows: Floats) -> Floats:
    """(1 − B)ᵈ applied to each row, with zeros before the start."""
    if d == 0:
        return rows
    n = rows.shape[-1]
    result: Floats = fftconvolve(rows, fractional_weights(d, n).reshape(*[1] * (rows.ndim - 1), n), axes=-1)
    return result[..., :n]


def _fractional_scales(d: float, n: int) -> tuple[Floats, Floats]:
    """gₜ = Πₖ≤ₜ (k − d)/k, and the standard deviation sₜ of fractional noise given its t values so far."""
    k = np.arange(1, n)
    variances = fractional_autocovariances(d, 1)[0] * np.cumprod(np.append(1.0, 1 - (d / (k - d)) ** 2))
    return np.cumprod(np.append(1.0, (k - d) / k)), np.sqrt(variances)


def fractional_noise(d: float, z: Floats) -> Floats:
    """Stationary uₜ with (1 − B)ᵈuₜ = εₜ, exactly, from standard white noise z.

    The coefficients of the best predictor from t values factorise as −wⱼgₜ₋ⱼ/gₜ, with w the weights of (1 − B)ᵈ.
    So the whole Durbin-Levinson recursion is (1 − B)ᵈ(gₜuₜ) = gₜsₜzₜ, which one convolution solves.
    """
    if d == 0:
        return z
    g, s = _fractional_scales(d, z.shape[-1])
    return fractional_filter(-d, g * s * z) / g


def stationary_paths(f: Floats, t: Floats, d: float, z: Floats, extra: Floats) -> Floats:
    """Paths of f(B)(1 − B)ᵈxₜ = t(B)εₜ with σ = 1 that are stationary from their first value.

    `z` is standard white noise, a row a path. `extra` has max(p, q) more standard normals a path, for the past.
    """
    u = fractional_noise(d, z)
    r = max(len(f), len(t)) - 1
    if r == 0:
        return u
    f, t = np.pad(f, (0, r + 1 - len(f))), np.pad(t, (0, r + 1 - len(t)))
    covariance, loadings = _state_moments(f, t, d, z.shape[-1] if d else 0)
    values, vectors = np.linalg.eigh(covariance - loadings @ loadings.T)
    # Unlike a Cholesky factor, the symmetric root stays continuous where the covariance is singular.
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    state = extra @ root + z[:, : loadings.shape[1]] @ loadings.T
    paths: Floats = lfilter(t, f, u, zi=state)[0]
    return paths


def _state_moments(f: Floats, t: Floats, d: float, n: int) -> tuple[Floats, Floats]:
    """The covariance of the filter's first state, and its covariance with z₀…zₙ₋₁, which only long memory gives it.

    The state is Tu − Fx, where u and x hold the r values before the start, latest first, and T and F are the Hankel
    matrices of t₁…tᵣ and f₁…fᵣ. With c(h) = cov(xₜ, uₜ₊ₕ) = Σⱼ ψⱼγᵤ(h + j), the rest is bookkeeping.
    """
    r = len(f) - 1
    far = n + r + (memory_length(f, t) if d else 0)
    gamma = fractional_autocovariances(d, far + 1)
    c = apply_filter(t, f, np.append(gamma[::-1], gamma[1:r]))[::-1]
    ahead, behind = c[r - 1 :], c[r - 1 :: -1]
    T, F = hankel(t[1:]), hankel(f[1:])
    mixed = F @ toeplitz(ahead[:r], behind) @ T
    covariance = T @ toeplitz(gamma[:r]) @ T + F @ toeplitz(autocovariances(f, t, d, r)) @ F - mixed - mixed.T
    if n == 0:
        return covariance, np.empty((r, 0))
    lags = 1 + np.arange(r)[:, None] + np.arange(n)
    g, s = _fractional_scales(d, n)
    return covariance, fractional_filter(d, g * (T @ gamma[lags] - F @ ahead[lags])) / (g * s)


def garch_noise(z: Floats, alpha: float, beta: float) -> Floats:
    """εₜ = √hₜ zₜ with hₜ = (1 − α − β) + (αzₜ₋₁² + β)hₜ₋₁ and h₀ = 1, so that the variance is 1.

    The recursion is linear in h, so all paths together are one bidiagonal system.
    """
    below = -(alpha * z**2 + beta)
    below[..., -1] = 0
    right = np.full(z.shape, 1 - alpha - beta)
    right[..., 0] = 1
    bands = np.column_stack([np.ones(z.size), below.ravel()]).T
    h: Floats = dtbtrs(bands, right.reshape(-1, 1), uplo="L", diag="U")[0]
    return np.sqrt(h.reshape(z.shape)) * z
