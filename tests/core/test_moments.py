import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.linalg import solve_toeplitz

from tsnb.core import moments

ONE = np.ones(1)


@pytest.mark.parametrize(("p", "q"), [(0, 0), (0, 3), (3, 0), (1, 4), (4, 1), (2, 2)])
@pytest.mark.parametrize("n", [1, 3, 12])
def test_arma_autocovariances_agree_with_statsmodels(p, q, n):
    other = pytest.importorskip("statsmodels.tsa.arima_process")
    rng = np.random.default_rng(p + 10 * q)
    f, t = np.atleast_1d(np.poly(rng.uniform(-0.9, 0.9, p))), np.append(1, rng.normal(size=q))
    assert moments.arma_autocovariances(f, t, n) == approx(other.arma_acovf(f, t, 12)[:n])


def test_a_repeated_root_near_the_unit_circle_has_its_closed_form():
    r = 1 - 2.0**-14  # A power of two keeps the coefficients exact.
    double = moments.arma_autocovariances(np.poly([r, r]), ONE, 50)
    k = np.arange(50)
    assert double == approx(r**k * (1 + r * r + k * (1 - r * r)) / (1 - r * r) ** 3, rel=1e-11)
    triple = moments.arma_autocovariances(np.poly([r, r, r]), ONE, 1)[0]
    assert triple == approx((1 + 4 * r**2 + r**4) / (1 - r * r) ** 5, rel=1e-11)


def test_moments_near_the_circle_take_in_a_long_ma_part():
    r, extra = 1 - 2.0**-12, np.array([1, 0.5, -0.25, 0.125])
    f = np.poly([r, r])
    cancelling = moments.arma_autocovariances(f, np.convolve(f, extra), 8)
    assert cancelling == approx([*np.correlate(extra, extra, "full")[3:], 0, 0, 0, 0], abs=1e-9)


def test_the_pacf_near_the_circle_ends_in_the_last_coefficient():
    r = 1 - 2.0**-14
    partial = moments.partial_autocorrelations(np.poly([r, r, r]), ONE, 0, 6)
    assert partial[2] == approx(r**3, abs=1e-13)
    assert list(partial[3:]) == [0, 0, 0]


@pytest.mark.parametrize("d", [-0.5, -0.3, 0.2, 0.45])
def test_arfima_autocovariances_are_the_transform_of_the_spectrum(d):
    def smooth(omega, k):
        z = np.exp(-1j * omega)
        return abs((1 + 0.4 * z) / (1 - 0.8 * z)) ** 2 * np.sinc(omega / 2 / np.pi) ** (-2 * d) * np.cos(k * omega)

    expected = [quad(smooth, 0, np.pi, (k,), weight="alg", wvar=(-2 * d, 0))[0] / np.pi for k in range(5)]
    assert moments.autocovariances(np.array([1, -0.8]), np.array([1, 0.4]), d, 5) == approx(expected)


def test_durbin_levinson_solves_the_yule_walker_equations():
    gamma = np.array([2.0, 1.1, 0.3, -0.2, 0.1])
    phi, partial, variance = moments.durbin_levinson(gamma)
    assert phi == approx(solve_toeplitz(gamma[:-1], gamma[1:]))
    assert partial == approx([solve_toeplitz(gamma[:k], gamma[1 : k + 1])[-1] for k in range(1, 5)])
    assert variance[-1] == approx(gamma[0] - phi @ gamma[1:])
