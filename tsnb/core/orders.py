"""The orders of a seasonal ARMA model, and the layout of its coefficients in one vector: ar, ma, sar, sma."""

from __future__ import annotations

import functools
from typing import Any, NamedTuple

import numpy as np

from tsnb.core.arrays import Floats, Integers
from tsnb.core.polynomials import ar_polynomial, inverse_roots, is_inside, ma_polynomial, reflect


class Orders(NamedTuple):
    """ARMA(p,q)(P,Q)[s]."""

    p: int
    q: int
    sp: int = 0
    sq: int = 0
    s: int = 1

    @property
    def size(self) -> int:
        """How many coefficients there are."""
        return self.p + self.q + self.sp + self.sq

    @property
    def reach(self) -> int:
        """The longest lag of the expanded polynomials, and at least 1."""
        return max(self.p + self.s * self.sp, self.q + self.s * self.sq, 1)

    def split(self, x: Floats) -> list[Floats]:
        """The AR, MA, seasonal AR and seasonal MA parts of x."""
        a, b, c = self.p, self.p + self.q, self.p + self.q + self.sp
        return [x[:a], x[a:b], x[b:c], x[c : self.size]]

    def polynomials(self, x: Floats) -> tuple[Floats, Floats]:
        """φ(B)Φ(Bˢ) and θ(B)Θ(Bˢ)."""
        ar, ma, sar, sma = self.split(x)
        return ar_polynomial(ar, sar, self.s), ma_polynomial(ma, sma, self.s)

    def factors(self, x: Floats) -> list[Floats]:
        """φ, θ, Φ and Θ, each as a polynomial in its own lag."""
        values, factors = x.tolist(), []
        for sign, order in zip(SIGNS, self, strict=False):
            factors.append(np.array([1.0, *[sign * value for value in values[:order]]]))
            del values[:order]
        return factors

    def holds(self, other: Orders) -> bool:
        """Whether `other` is this model with some last coefficients at zero."""
        return all(mine >= theirs for mine, theirs in zip(self[:4], other[:4], strict=True))

    def padded(self, smaller: Orders, x: Floats) -> Floats:
        """The coefficients of a nested model as coefficients of this one."""
        result = np.zeros(self.size)
        for mine, theirs in zip(self.split(result), smaller.split(x), strict=True):
            mine[: len(theirs)] = theirs
        return result

    def invertible(self, x: Floats) -> Floats:
        """x with its MA roots reflected out of the unit circle, which leaves the exact likelihood as it is."""
        result, first = x, self.p + self.q + self.sp
        for part in (slice(self.p, self.p + self.q), slice(first, first + self.sq)):
            if not is_inside(tail := x[part].tolist()):
                result = result.copy()
                result[part] = reflect(np.array([1.0, *tail]))[0][1:]
        return result

    def largest_root(self, x: Floats, parts: tuple[int, ...]) -> float:
        """The largest modulus among the inverse roots of the chosen factors."""
        factors = self.factors(x)
        return max(float(np.abs(inverse_roots(factors[i])).max(initial=0.0)) for i in parts)


SIGNS = (-1.0, 1.0, -1.0, 1.0)
AR_PARTS, MA_PARTS = (0, 2), (1, 3)


def from_factors(factors: list[Floats]) -> Floats:
    """The coefficient vector of the polynomials φ, θ, Φ and Θ."""
    return np.array([sign * c for sign, factor in zip(SIGNS, factors, strict=True) for c in factor.tolist()[1:]])


@functools.lru_cache(maxsize=128)
def _terms(orders: Orders) -> tuple[Integers, Floats, Floats | None, Floats]:
    """Each expanded coefficient is a sum of signed products of two entries of (x, 1).

    This gives the pairs and the matrix that sums them; then, for a model with no season, the same as a linear map.
    """
    one, width = orders.size, orders.reach + 1
    ar, ma, sar, sma = ([one, *part] for part in orders.split(np.arange(float(one))))
    terms = [
        (row * width + i + orders.s * j, a, b, sign ** ((i > 0) + (j > 0)))
        for row, sign, plain, seasonal in ((0, -1, ar, sar), (1, 1, ma, sma))
        for i, a in enumerate(plain)
        for j, b in enumerate(seasonal)
    ]
    places, first, second, signs = np.array(terms, int).T
    scatter = np.zeros((len(terms), 2 * width))
    scatter[np.arange(len(terms)), places] = signs
    linear = None if orders.sp or orders.sq else scatter[np.argsort(first)[:one]]
    return np.array([first, second]), scatter, linear, np.tile(np.eye(1, width)[0], 2)


class Expansion:
    """Writes the expanded polynomials of one model into `out`, and carries a gradient back to the coefficients."""

    def __init__(self, orders: Orders, out: Floats) -> None:
        self._pairs, self._scatter, self._linear, self._constant = _terms(orders)
        self._owners = self._pairs[::-1].ravel()
        self._x, self._out = np.ones(orders.size + 1), out.reshape(-1)

    def write(self, x: Floats) -> None:
        """Set the polynomials to those of x."""
        if self._linear is not None:
            np.add(x.dot(self._linear), self._constant, self._out)
            return
        self._x[:-1] = x
        self._taken = self._x.take(self._pairs)
        (self._taken[0] * self._taken[1]).dot(self._scatter, self._out)

    def back(self, gradient: Floats) -> Floats:
        """A gradient in the expanded coefficients last written, flattened, as one in x."""
        result: Any
        if self._linear is not None:
            result = self._linear.dot(gradient)
        else:
            result = np.bincount(self._owners, (self._taken * self._scatter.dot(gradient)).ravel())[:-1]
        return result  # type: ignore[no-any-return]
