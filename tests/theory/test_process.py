import dataclasses
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import trapezoid

from tsnb import LagPolynomial, Process, TsnbError

SEEDS = range(24)


def test_what_overflows_is_refused_from_the_lag_where_it_does():
    explosive = Process(ar=[2])
    assert explosive.psi(1023).iloc[-1] == 2.0**1023
    with pytest.raises(TsnbError, match="at lag 1,024"):
        explosive.psi(1100)
    with pytest.raises(TsnbError, match="at lag 1,024"):
        Process(ma=[2]).pi(1100)
    with pytest.raises(TsnbError, match="at time 600"):
        explosive.variance_at([10, 600])


def test_psi_and_pi_are_inverse_series(random_process):
    for seed in SEEDS:
        process = random_process(seed, d=[0, 1, 0.3, 1.2][seed % 4], seasonal_d=seed % 2)
        product = np.convolve(process.psi(40), [1, *-process.pi(40)])[:41]
        assert product == approx(np.eye(1, 41)[0], abs=1e-7)


def test_the_spectrum_integrates_to_the_autocovariances(random_process):
    for seed in SEEDS:
        process = random_process(seed)
        f = process.spectrum(4001)
        omega = f.index.to_numpy()
        integrals = [2 * trapezoid(f.to_numpy() * np.cos(k * omega), omega) for k in range(4)]
        assert integrals == approx(list(process.acovf(3)), abs=1e-9)
        assert process.variance == approx(process.sigma**2 * (process.psi(3000) ** 2).sum())


def test_the_twin_is_invertible_and_has_the_same_autocovariances(random_process):
    processes = [random_process(seed, ma_reach=2.5) for seed in SEEDS]
    assert sum(not process.is_invertible for process in processes) > 10
    for process in processes:
        twin = process.invertible()
        assert twin.is_invertible and twin.order == process.order
        assert list(twin.acovf(30)) == approx(list(process.acovf(30)), abs=1e-9)


def test_the_pacf_agrees_with_statsmodels(random_process):
    other = pytest.importorskip("statsmodels.tsa.arima_process")
    for process in map(random_process, SEEDS):
        f, t = (np.array(c.coefficients) for c in (process.ar_polynomial, process.ma_polynomial))
        assert list(process.pacf(15)) == approx(other.arma_pacf(f, t, 16)[1:], abs=1e-8)


def test_the_companion_matrix_and_the_polynomial_have_the_same_roots(random_process):
    for process in map(random_process, SEEDS):
        assert np.abs(process.ar_polynomial(process.ar_roots)).max(initial=0) < 1e-5
        moduli = np.abs(np.linalg.eigvals(process.companion))
        assert sorted(moduli, reverse=True) == approx(list(np.abs(process.inverse_ar_roots)))


def test_an_ar2_has_its_textbook_mean_cycle_and_half_life():
    process = Process([0.8, -0.6], mean=5)
    assert process.intercept == approx(4)
    assert process.cycles == approx([2 * np.pi / np.arccos(0.8 / (2 * 0.6**0.5))])
    assert process.half_life == approx(np.log(0.5) / np.log(0.6**0.5))
    assert (Process(ma=0.5).half_life, Process(d=1).half_life) == (0, np.inf)


def test_fractional_noise_has_its_closed_forms():
    process, k = Process(d=0.2, sigma=3), np.arange(1, 200)
    assert list(process.pacf(199)) == approx(0.2 / (k - 0.2))
    assert list(process.spectrum([1e-6, 0])) == approx([9 / (2 * np.pi) * 1e-6**-0.4, np.inf])
    assert (Process(d=0.7).differenced().d, Process(d=0.5).is_stationary) == (approx(-0.3), False)


@pytest.mark.parametrize("root", [0.5, 0.9, -0.7, 0.99])
@pytest.mark.parametrize("times", [2, 3, 4, 5])
def test_repeated_roots_stay_real_and_equal(root, times):
    process = Process(-np.poly([root] * times + [0.2])[1:])
    assert process.inverse_ar_roots == approx([root] * times + [0.2], abs=1e-11)
    assert process.is_stationary and not len(process.cycles)


def test_a_repeated_complex_pair_is_one_cycle_twice():
    process = Process(-np.convolve([1, -0.9, 0.81], [1, -0.9, 0.81])[1:])
    assert process.cycles == approx([6, 6], abs=1e-11)


def test_close_roots_are_not_mistaken_for_a_repeat():
    assert Process(-np.poly([0.9, 0.90001])[1:]).inverse_ar_roots == approx([0.90001, 0.9], abs=1e-9)


@pytest.mark.parametrize("ar", [[1], [-1], [2, -1], [3, -3, 1], [0.7, 0.3], [1.999, -0.999], [1.3, -1], [0.1] * 10])
def test_roots_on_the_unit_circle_are_recognised(ar):
    assert not Process(ar).is_stationary and not Process(ma=-np.array(ar)).is_invertible
    with pytest.raises(TsnbError, match="root on the unit circle"):
        Process(ar).acf(3)


def test_a_root_just_inside_the_circle_is_stationary():
    phi = 1 - 2.0**-36
    assert Process([phi]).variance == approx(1 / ((1 - phi) * (1 + phi)), rel=1e-12)


def test_a_daily_season_has_all_its_roots():
    process = Process([0.5], seasonal_ar=[0.8], period=365)
    assert np.abs(process.inverse_ar_roots) == approx([0.8 ** (1 / 365)] * 365 + [0.5])
    assert process.acf(365).loc[365] == approx(0.8)


@pytest.mark.parametrize(
    ("process", "reduced", "factor"),
    [
        (Process([1.1, -0.3], [-0.5], mean=2), Process([0.6], mean=2), [1, -0.5]),
        (Process([0.8, -0.6], [-0.8, 0.6]), Process(), [1, -0.8, 0.6]),
        (Process([1.8, -0.81], [-0.9]), Process([0.9]), [1, -0.9]),
        (Process(ma=[-1], d=1), Process(), [1, -1]),
        (Process(0.3, seasonal_ar=0.5, seasonal_ma=-0.5, period=4), Process(0.3), [1, 0, 0, 0, -0.5]),
        (Process(0.5, seasonal_ma=-0.25, period=2), Process(ma=0.5), [1, -0.5]),
    ],
)
def test_common_factors_cancel_and_leave_the_same_weights(process, reduced, factor):
    assert [list(found.coefficients) for found in process.common_factors()] == [approx(factor)]
    found = process.reduced()
    assert (found.order, found.seasonal_order, found.mean) == (reduced.order, reduced.seasonal_order, reduced.mean)
    assert list(found.psi(12)) == approx(list(reduced.psi(12))) == list(process.psi(12))


def test_nearly_common_factors_cancel_only_on_request():
    process = Process([0.5], [-0.48])
    assert process.reduced() == process and process.reduced(0.05) == Process()


def test_a_random_walk_has_moments_that_depend_on_time():
    walk, t = Process(d=1, mean=0.5, sigma=2), np.arange(1, 30)
    assert (walk.mean_at(10), walk.variance_at(10), walk.correlation_at(25, 100)) == approx((5, 40, 0.5))
    for process in (walk, Process([1])):
        assert list(process.correlation_at(9, t)) == approx(np.sqrt(np.minimum(t, 9) / np.maximum(t, 9)))
    with pytest.raises(TsnbError, match=r"unit root.*variance_at"):
        _ = walk.variance


def test_a_stationary_process_has_the_same_moments_at_all_times():
    process = Process([0.7], [0.2], mean=3)
    assert list(process.variance_at([1, 50])) == approx([process.variance] * 2)
    assert list(process.correlation_at(4, range(4, 9))) == approx(list(process.acf(4)))


def test_a_process_is_a_frozen_value():
    process = Process(np.array([0.5]), 0.3, name="r")
    assert pickle.loads(pickle.dumps(process)) == process == Process([0.5], [0.3])
    assert process.ar_polynomial == LagPolynomial([1, -0.5]) and len({process, Process(0.5, 0.3)}) == 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        process.ar = ()


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Process("0.5"), "list of numbers"),
        (lambda: Process([np.nan]), "finite number"),
        (lambda: Process(sigma=0), "above 0"),
        (lambda: Process(d=-1), "between"),
        (lambda: Process(seasonal_ma=[0.5]), "period=12"),
        (lambda: Process().acf(-1), "at least 0"),
        (lambda: Process().spectrum([7]), "radians"),
        (lambda: Process([1.1]).spectrum(), "explosive.*1.1"),
        (lambda: Process(ma=[1]).invertible(), "no invertible twin"),
        (lambda: Process(seasonal_ar=0.5, period=8760).variance, "at most 3,000"),
        (lambda: Process(d=0.3).half_life, "no half-life"),
        (lambda: Process(d=1).variance_at(0), "at least 1"),
    ],
)
def test_mistakes_are_explained(mistake, message):
    with pytest.raises(TsnbError, match=message):
        mistake()


def test_a_difference_cancels_against_an_ma_factor_of_another_period():
    # 1 - B⁴ = (1 - B)(1 + B + B² + B³)
    assert Process(d=1, seasonal_ma=[-1], period=4).reduced() == Process(ma=[1, 1, 1])
    assert Process(ma=[-1], seasonal_d=1, period=4).reduced() == Process(ar=[-1, -1, -1])
