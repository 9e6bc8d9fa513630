"""Exact second moments of stationary processes, and the recursion between autocovariances and AR coefficients."""

from __future__ import annotations

import math

import numpy as np
from scipy.signal import fftconvolve, lfilter, lfiltic

from tsnb.core.arrays import Floats
from tsnb.core.polynomials import inverse_roots, series_ratio

LONGEST_TAIL = 4_000_000


def cross_covariances(f: Floats, t: Floats) -> Floats:
    """cov(θ(B)εₜ, xₜ₋ₖ) = Σⱼ θⱼ₊ₖψⱼ for k = 0…q, where f(B)xₜ = t(B)εₜ and σ = 1."""
    return np.correlate(t, series_ratio(t, f, len(t)), "full")[len(t) - 1 :]


def arma_autocovariances(f: Floats, t: Floats, n: int) -> Floats:
    """γ₀…γₙ₋₁ of f(B)xₜ = t(B)εₜ with σ = 1, from the equations Σⱼ fⱼγ|ₖ₋ⱼ| = Σⱼ θⱼ₊ₖψⱼ.

    The first p + 1 equations are solved together and the rest by recursion, so no infinite sum is cut short.
    """
    p = len(f) - 1
    right = np.zeros(max(n, p + 1, len(t)))
    right[: len(t)] = cross_covariances(f, t)
    if p == 0:
        return right[:n]
    k, j = np.indices((p + 1, p + 1))
    system = np.bincount((k * (p + 1) + np.abs(k - j)).ravel(), f[j].ravel()).reshape(p + 1, p + 1)
    first = np.linalg.solve(system, right[: p + 1])
    if n <= p + 1:
        return first[:n]
    rest, _ = lfilter([1.0], f, right[p + 1 : n], zi=lfiltic([1.0], f, first[:0:-1]))
    return np.concatenate([first, rest])


def fractional_autocovariances(d: float, n: int) -> Floats:
    """γ₀…γₙ₋₁ of (1 − B)ᵈxₜ = εₜ with σ = 1: γ₀ = Γ(1 − 2d)/Γ(1 − d)², γₖ = γₖ₋₁(k − 1 + d)/(k − d)."""
    k = np.arange(1, n)
    return math.gamma(1 - 2 * d) / math.gamma(1 - d) ** 2 * np.append(1.0, np.cumprod((k - 1 + d) / (k - d)))


def autocovariances(f: Floats, t: Floats, d: float, n: int) -> Floats:
    """γ₀…γₙ₋₁ of f(B)(1 − B)ᵈxₜ = t(B)εₜ with σ = 1 and |d| < ½.

    With d ≠ 0 they are the convolution of the two parts' autocovariances, taken until the ARMA part's reach rounding.
    """
    if d == 0:
        return arma_autocovariances(f, t, n)
    slowest = float(np.abs(inverse_roots(f)).max(initial=0.0))
    tail = len(f) + len(t) + (min(int(-45 / math.log(slowest)), LONGEST_TAIL) if slowest else 0)
    short, long = arma_autocovariances(f, t, tail + 1), fractional_autocovariances(d, n + tail)
    result: Floats = fftconvolve(np.append(long[tail:0:-1], long), np.append(short[:0:-1], short), "valid")
    return result


def durbin_levinson(gamma: Floats) -> tuple[Floats, Floats, Floats]:
    """From γ₀…γₚ: the AR(p) coefficients, the partial autocorrelations at 1…p, and the error variances at 0…p.

    φₖₖ = (γₖ − Σⱼ φₖ₋₁,ⱼγₖ₋ⱼ)/vₖ₋₁,  φₖⱼ = φₖ₋₁,ⱼ − φₖₖφₖ₋₁,ₖ₋ⱼ,  vₖ = vₖ₋₁(1 − φₖₖ²).
    """
    p = len(gamma) - 1
    phi, partial, variance = np.zeros(p), np.zeros(p), np.zeros(p + 1)
    variance[0] = gamma[0]
    for k in range(p):
        if variance[k] <= 0:
            break
        partial[k] = (gamma[k + 1] - phi[:k] @ gamma[k:0:-1]) / variance[k]
        phi[:k] -= partial[k] * phi[:k][::-1]
        phi[k] = partial[k]
        variance[k + 1] = variance[k] * (1 - partial[k] ** 2)
    return phi, partial, variance
