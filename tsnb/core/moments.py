"""Exact second moments of stationary processes, and the recursion between autocovariances and AR coefficients."""

from __future__ import annotations

import decimal
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.signal import fftconvolve, lfilter, lfiltic

from tsnb.core.arrays import Floats
from tsnb.core.polynomials import inverse_roots, series_ratio

LONGEST_TAIL = 4_000_000
# Floating point loses about as many digits as the AR part's variance has, so beyond this the sums are done in decimals.
_LARGEST_VARIANCE = 1e6
_PRECISE = decimal.Context(prec=70, traps=[])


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
    first = _first_autocovariances(f, right[: p + 1])
    if first is None:
        first = _precise_autocovariances(f, t, max(len(f), len(t))).astype(float)
    if n <= len(first):
        return first[:n]
    rest, _ = lfilter([1.0], f, right[len(first) : n], zi=lfiltic([1.0], f, first[: -p - 1 : -1]))
    return np.concatenate([first, rest])


def _first_autocovariances(f: Floats, right: Floats) -> Floats | None:
    """The solution of the first p + 1 equations, or None where floating point cannot give it."""
    size = len(f)
    k, j = np.indices((size, size))
    system = np.bincount((k * size + np.abs(k - j)).ravel(), f[j].ravel()).reshape(size, size)
    try:
        both = np.linalg.solve(system, np.column_stack([right, np.eye(1, size)[0]]))
    except np.linalg.LinAlgError:
        return None
    return both[:, 0] if abs(both[0, 1]) < _LARGEST_VARIANCE else None


def _precise_autocovariances(f: Floats, t: Floats, n: int) -> NDArray[Any]:
    """γ₀…γₙ₋₁ as Decimals: the Durbin-Levinson recursion run backwards gives the AR part's, and θ(B) filters them."""
    p, q = len(f) - 1, len(t) - 1
    with decimal.localcontext(_PRECISE):
        phi, theta = (np.array([decimal.Decimal(float(c)) for c in part], object) for part in (-f[1:], t))
        orders, variance = [phi], decimal.Decimal(1)
        while len(phi):
            shrink = 1 - phi[-1] ** 2
            phi, variance = (phi[:-1] + phi[-1] * phi[:-1][::-1]) / shrink, variance / shrink
            orders.append(phi)
        gamma = np.full(n + q, variance, object)
        for k in range(1, n + q):
            gamma[k] = orders[max(p - k, 0)] @ gamma[max(k - p, 0) : k][::-1]
        return np.convolve(np.append(gamma[q:0:-1], gamma), np.convolve(theta, theta[::-1]), "valid")


def fractional_autocovariances(d: float, n: int) -> Floats:
    """γ₀…γₙ₋₁ of (1 − B)ᵈxₜ = εₜ with σ = 1: γ₀ = Γ(1 − 2d)/Γ(1 − d)², γₖ = γₖ₋₁(k − 1 + d)/(k − d)."""
    k = np.arange(1, n)
    rho: Floats = np.append(1.0, np.cumprod((k - 1 + d) / (k - d)))[:n]
    return math.gamma(1 - 2 * d) / math.gamma(1 - d) ** 2 * rho


def memory_length(f: Floats, t: Floats) -> int:
    """The lag by which the weights of t(B)/f(B) have fallen to rounding, for a stationary f."""
    slowest = float(np.abs(inverse_roots(f)).max(initial=0.0))
    if slowest >= 1:
        return LONGEST_TAIL
    return len(f) + len(t) + (min(int(-45 / math.log(slowest)), LONGEST_TAIL) if slowest else 0)


def autocovariances(f: Floats, t: Floats, d: float, n: int) -> Floats:
    """γ₀…γₙ₋₁ of f(B)(1 − B)ᵈxₜ = t(B)εₜ with σ = 1 and |d| < ½.

    With d ≠ 0 they are the convolution of the two parts' autocovariances, taken until the ARMA part's reach rounding.
    """
    if d == 0:
        return arma_autocovariances(f, t, n)
    tail = memory_length(f, t)
    short, long = arma_autocovariances(f, t, tail + 1), fractional_autocovariances(d, n + tail)
    result: Floats = fftconvolve(np.append(long[tail:0:-1], long), np.append(short[:0:-1], short), "valid")
    return result


def partial_autocorrelations(f: Floats, t: Floats, d: float, n: int) -> Floats:
    """φ₁₁…φₙₙ of f(B)(1 − B)ᵈxₜ = t(B)εₜ. Those of an AR(p) are exactly zero after lag p."""
    last = n if d or t[1:].any() else min(n, int(np.flatnonzero(f)[-1]))
    if d or _first_autocovariances(f, f) is not None:
        partial = durbin_levinson(autocovariances(f, t, d, last + 1))[1]
    else:
        with decimal.localcontext(_PRECISE):
            partial = durbin_levinson(_precise_autocovariances(f, t, last + 1))[1].astype(float)
    return np.pad(partial, (0, n - last))


def durbin_levinson(gamma: Floats) -> tuple[Floats, Floats, Floats]:
    """From γ₀…γₚ: the AR(p) coefficients, the partial autocorrelations at 1…p, and the error variances at 0…p.

    φₖₖ = (γₖ − Σⱼ φₖ₋₁,ⱼγₖ₋ⱼ)/vₖ₋₁,  φₖⱼ = φₖ₋₁,ⱼ − φₖₖφₖ₋₁,ₖ₋ⱼ,  vₖ = vₖ₋₁(1 − φₖₖ²).
    """
    p = len(gamma) - 1
    kind = np.result_type(gamma, float)
    phi, partial, variance = np.zeros(p, kind), np.zeros(p, kind), np.zeros(p + 1, kind)
    variance[0] = gamma[0]
    for k in range(p):
        if variance[k] <= 0:
            break
        partial[k] = (gamma[k + 1] - phi[:k] @ gamma[k:0:-1]) / variance[k]
        phi[:k] -= partial[k] * phi[:k][::-1]
        phi[k] = partial[k]
        variance[k + 1] = variance[k] * (1 - partial[k] ** 2)
    return phi, partial, variance
