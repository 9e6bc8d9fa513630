"""The exact Gaussian likelihood of a seasonal ARMA model and its gradient, with no loop over time.

Write f(B)uₜ = εₜ and wₜ = t(B)uₜ. Given the r values u of the AR process before the sample, the shocks are
ε = e + K′u, where e is w passed through f(B)/t(B) from a zero state, and K = L(t)′Π with Π a band of that filter's
weights. The inverse covariance of u is G = L(f)′L(f) − U(f)U(f)′ (Gohberg and Semencul), for the triangular Toeplitz
matrices L and U of a polynomial's first and last r coefficients. Integrating u out is a least-squares problem:

    −2ℓ = n log(2πS/n) + n + log|G + KK′| − log|G|,    S = min over u of |e + K′u|² + u′Gu.

A missing value is one more unknown to integrate out, and a regressor one more to minimise over. So the whole of −2ℓ
is a weighted sum of the log pivots of one Cholesky factorisation, which fails just when f is not stationary.
"""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from tsnb.core.arrays import Floats, Integers
from tsnb.core.filters import FLOOR, ONE, recursive_filter
from tsnb.core.objective import LEAST_PIVOT, ArmaObjective, Design, Solution, solve_regression
from tsnb.core.orders import Expansion, Orders

# In a series longer than this, the start is followed only for as long as it has an effect.
SHORT = 600


@functools.lru_cache(maxsize=32)
def _toeplitz_places(r: int) -> Integers:
    """Where each entry of [L(f)′, −U(f)], [L(f)′, U(f)] and [L(t)′, 0] lies in the vector (f, t, −f, 0)."""
    i, j = np.indices((r, r))
    zero = 3 * (r + 1)
    first, last = j - i, r + i - j

    def upper(places: Integers) -> Integers:
        return np.where(j >= i, places, zero)

    rows = [[first, last + 2 * (r + 1)], [first, last], [first + r + 1, np.full((r, r), zero)]]
    return np.block([[upper(places) for places in row] for row in rows])


def _band(array: Floats, shape: tuple[int, int], offset: int, step: int) -> Floats:
    """A view of `array` whose rows start `step` entries apart."""
    return np.ndarray(shape, float, array, 8 * offset, (8 * step, 8))


class ExactLikelihood(ArmaObjective):
    """−2ℓ, less a constant, as a function of the ARMA coefficients; β and σ² are at their best for each.

    At the sizes that are usual, the time goes on calls and not on arithmetic, so the work arrays are made once.
    """

    def __init__(self, design: Design, orders: Orders) -> None:
        super().__init__(design, orders)
        k, n = design.rows.shape
        r = self._r = orders.reach
        self._vector = np.zeros(3 * (r + 1) + 1)
        self._f, self._t, self._minus_f = both = self._vector[:-1].reshape(3, r + 1)
        self._expansion = Expansion(orders, both[:2])
        self._places = _toeplitz_places(r)
        self._toeplitz, self._toeplitz_slope = np.zeros((2, 3 * r, 2 * r))
        # Row 0 is an impulse at the first value before the sample. The r zeros before it keep the rows' lags apart.
        self._input, self._output, self._adjoint = np.zeros((3, k + 1, n + 2 * r))
        self._input[1:, 2 * r :] = design.rows
        self._input[:, r:] += FLOOR
        self._input[0, r] = 1
        self._gram = np.zeros((2 * r + k, 2 * r + k))
        self._weights = np.zeros(2 * r + k)
        self._weights[:r], self._weights[r : 2 * r + design.gaps], self._weights[-1] = -2, 2, 2 * design.count
        self._column = self._weights[:, None]
        self._follow(n if n <= SHORT else SHORT)

    def _follow(self, m: int) -> None:
        """Make room to follow the start's effect over m observations."""
        r, self._m = self._r, m
        self._band = _band(self._output, (r, m), 2 * r, -1)
        self._pi, self._stack = np.empty((r, m)), np.empty((r + len(self.design.rows), m))
        self._skewed = np.zeros((r, r + m))
        self._skewed_band = _band(self._skewed, (r, m), r, r + m - 1)
        self._ones = np.ones(r)

    def _resize(self, n: int) -> None:
        alive = np.abs(self._output[0, 2 * self._r :]) > 1e-13
        needed = n - int(alive[::-1].argmax()) if alive.any() else 0
        wanted = min(max(SHORT, 1 << (needed + self._r).bit_length()), n)
        if wanted != self._m:
            self._follow(wanted)

    def __call__(self, x: Floats) -> float:
        """The value at x: infinite where the model is not stationary, or where rounding would swamp the answer."""
        r, gram, output, toeplitz = self._r, self._gram, self._output, self._toeplitz
        self._expansion.write(x)
        np.negative(self._f, self._minus_f)
        self._vector.take(self._places, None, toeplitz, "clip")
        output[:] = recursive_filter(self._f, self._t, self._input)
        n = output.shape[1] - 2 * r
        if n > SHORT:
            self._resize(n)
        m, stack = self._m, self._stack
        self._pi[:] = self._band
        toeplitz[2 * r :, :r].dot(self._pi, stack[:r])
        stack[r:] = output[1:, 2 * r : 2 * r + m]
        products = stack.dot(stack.T)
        if m < n:
            tail = output[1:, 2 * r + m :]
            products[r:, r:] += tail @ tail.T
        gram[:r, :r] = prior = toeplitz[:r].dot(toeplitz[r : 2 * r].T)
        products[:r, :r] += prior
        gram[r:, r:] = products
        self._root, failed = dpotrf(gram, 1)
        if failed:
            return math.inf
        pivots = self._root.diagonal()
        if not _trusted(pivots.tolist(), gram.diagonal().tolist(), r):
            return math.inf
        return float(np.log(pivots).dot(self._weights))

    def gradient(self) -> Floats:
        """The gradient at the last x, by running the steps of the value backwards."""
        r, m, toeplitz, slope, adjoint = self._r, self._m, self._toeplitz, self._toeplitz_slope, self._adjoint
        inverse = dtrtri(self._root, 1)[0]
        twice = inverse.T.dot(inverse * self._column)
        by_stack = twice[r:, r:].dot(self._stack)
        (twice[:r, :r] + twice[r : 2 * r, r : 2 * r]).dot(toeplitz[r : 2 * r], slope[:r])
        slope[2 * r :, :r] = by_stack[:r].dot(self._pi.T)
        by_vector: Any = np.bincount(self._places.ravel(), slope.ravel())
        self._skewed_band[:] = toeplitz[2 * r :, :r].T.dot(by_stack[:r])
        self._ones.dot(self._skewed, adjoint[0, r : 2 * r + m])
        adjoint[1:, 2 * r : 2 * r + m] = by_stack[r:]
        adjoint[1:, r : 2 * r] = 0
        if 2 * r + m < adjoint.shape[1]:
            adjoint[0, 2 * r + m :] = 0
            adjoint[1:, 2 * r + m :] = twice[2 * r :, 2 * r :] @ self._output[1:, 2 * r + m :]
        backwards = adjoint[:, : r - 1 : -1]
        backwards[:] = recursive_filter(ONE, self._t, backwards)
        flat = adjoint.ravel()[r:]
        by_vector[: r + 1] += np.correlate(self._input.ravel(), flat)[::-1] - by_vector[2 * r + 2 : -1]
        by_vector[r + 1 : 2 * r + 2] -= np.correlate(self._output.ravel(), flat)[::-1]
        return self._expansion.back(by_vector[: 2 * r + 2])

    def solution(self) -> Solution:
        """The regression and the error variance at the last x."""
        return solve_regression(self._root[self._r :, self._r :], self.design)

    def shocks(self) -> Floats:
        """The shocks' expected values given the whole sample, at the last x."""
        r = self._r
        weights = dtrtri(self._root, 1)[0][-1, r:] * self._root[-1, -1]
        result: Floats = weights[r:] @ self._output[1:, 2 * r :]
        result[: self._m] += weights[:r] @ self._stack[:r]
        return result


def _trusted(pivots: list[Any], diagonal: list[Any], r: int) -> bool:
    """Whether every pivot kept enough digits. Those of G come from differences of terms near one."""
    return min(pivots[:r]) ** 2 > LEAST_PIVOT and all(
        pivot * pivot > LEAST_PIVOT * whole for pivot, whole in zip(pivots[r:], diagonal[r:], strict=True)
    )
