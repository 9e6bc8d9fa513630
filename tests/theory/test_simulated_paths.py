from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tsnb import Process, TsnbError

KINDS = [
    Process([0.8, -0.6], [0.7], mean=3, sigma=2),
    Process([0.6], d=0.35, mean=-1),
    Process([0.5], [0.4], d=1, mean=0.3),
    Process([0.2], d=0.8),
    Process([0.1], [-0.4], d=1, seasonal_d=1, seasonal_ma=[-0.6], period=4),
    Process([1.1], [0.3], mean=2),
]


def test_long_paths_have_the_moments_of_their_process(random_process):
    for seed in range(9):
        process = random_process(seed)
        x = process.simulate(200_000, seed=seed, noise=["normal", "t", "garch"][seed % 3]).to_numpy()
        assert x.mean() == approx(process.mean, abs=0.05 * process.variance**0.5)
        assert x.var() == approx(process.variance, rel=0.06)
        assert [np.corrcoef(x[k:], x[:-k])[0, 1] for k in range(1, 6)] == approx(list(process.acf(5))[1:], abs=0.025)


@pytest.mark.parametrize("process", KINDS)
def test_many_paths_have_the_moments_given_for_each_time(process):
    t = [1, 2, 9, 20]
    x = process.simulate(20, paths=40_000, seed=1).loc[t].to_numpy()
    variance = process.variance_at(t).to_numpy()
    assert (x.mean(axis=1) - process.mean_at(t).to_numpy()) / variance**0.5 == approx(np.zeros(4), abs=0.02)
    assert x.var(axis=1) == approx(variance, rel=0.03)
    assert np.corrcoef(x)[2] == approx(process.correlation_at(9, t).to_numpy(), abs=0.02)


@pytest.mark.parametrize("process", [*KINDS, Process([0.5], [-0.5]), Process([0.0, 0.0])])
@pytest.mark.parametrize("options", [{"seed": 3}, {"seed": 3, "noise": "garch"}, {"shocks": np.cos(np.arange(40))}])
def test_paths_move_smoothly_with_the_coefficients(process, options):
    nudged = replace(process, ar=[*np.add(process.ar, 1e-7), 1e-7], d=process.d + 1e-7)
    assert list(nudged.simulate(40, **options)) == approx(list(process.simulate(40, **options)), rel=1e-3, abs=2e-3)


def test_given_shocks_carry_a_path_smoothly_across_the_unit_circle():
    shocks = np.random.default_rng(0).normal(size=50)
    for process in (Process([1 - 1e-9]), Process([1]), Process([1 + 1e-9]), Process(d=1), Process(d=1 - 1e-9)):
        assert list(process.simulate(shocks=shocks)) == approx(shocks.cumsum(), abs=1e-6)


def test_one_shock_traces_the_psi_weights():
    process = Process([0.5], [0.3], d=1.3, sigma=5)
    assert list(process.simulate(shocks=[1, 0, 0, 0, 0])) == approx(list(process.psi(4)))


def test_shocks_keep_their_labels_and_their_values():
    shocks = pd.DataFrame({"a": [1.0, 2], "b": [0.0, 1]}, pd.period_range("2020", periods=2, freq="Y"))
    kept = shocks.copy()
    pd.testing.assert_frame_equal(Process(d=1).simulate(shocks=shocks), shocks.cumsum())
    pd.testing.assert_frame_equal(shocks, kept)


def test_a_path_sets_out_from_its_start():
    calm = np.zeros(3)
    assert list(Process([0.5], mean=2).simulate(shocks=calm, start=10)) == approx([6, 4, 3])
    assert list(Process(d=1, mean=1).simulate(shocks=calm, start=100)) == approx([101, 102, 103])


def test_a_seed_fixes_the_path_and_a_longer_one_extends_it():
    process = Process([0.9], [0.2])
    short, long = process.simulate(10, seed=5), process.simulate(30, seed=5)
    pd.testing.assert_series_equal(short, long.iloc[:10])
    assert not short.equals(process.simulate(10, seed=6))


def test_student_noise_has_heavy_tails():
    x = Process().simulate(400_000, noise="t", df=12, seed=0)
    assert x.kurt() == approx(6 / (12 - 4), abs=0.1)


def test_garch_noise_is_uncorrelated_but_its_squares_are_not():
    a, b = 0.1, 0.8
    x = Process().simulate(400_000, noise="garch", alpha=a, beta=b, seed=0)
    assert x.autocorr() == approx(0, abs=0.01)
    assert (x**2).autocorr() == approx(a * (1 - a * b - b * b) / (1 - 2 * a * b - b * b), abs=0.015)


def test_an_explosive_path_carries_a_note():
    assert "explosive" in Process([1.05]).simulate(50, seed=0).attrs["notes"][0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": 0}, "at least 1"),
        ({"n": 5000}, "largest number"),
        ({"n": 10**6, "paths": 10**6}, "fewer or shorter"),
        ({"noise": "garh"}, "Did you mean 'garch'"),
        ({"noise": "t", "df": 2}, "above 2"),
        ({"df": 4}, 'noise="t"'),
        ({"noise": "garch", "alpha": 0.5}, "sum to less than 1"),
        ({"seed": "abc"}, "seed must"),
        ({"shocks": [1, np.nan]}, "missing"),
        ({"shocks": "abc"}, "series of numbers"),
        ({"shocks": [1, 2], "n": 3}, "only 2 shocks"),
        ({"shocks": [1, 2], "noise": "t"}, "not both"),
    ],
)
def test_bad_options_are_explained(options, message):
    with pytest.raises(TsnbError, match=message):
        Process([2]).simulate(**options)
