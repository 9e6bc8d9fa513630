import numpy as np
import pytest
from pytest import approx
from scipy.linalg import toeplitz

from tsnb.core import moments, simulation


@pytest.mark.parametrize("d", [0, -0.5, -0.2, 0.3, 0.49])
@pytest.mark.parametrize(("f", "t"), [([1], [1]), ([1, -0.99], [1]), ([1], [1, 2, 3]), ([1, -0.8, 0.6, 0.1], [1, 0.7])])
def test_paths_have_exactly_the_stationary_covariance(f, t, d):
    f, t, n = np.array(f, float), np.array(t, float), 15
    basis = np.eye(n + max(len(f), len(t)) - 1)
    loadings = simulation.stationary_paths(f, t, d, basis[:, :n], basis[:, n:])
    assert loadings.T @ loadings == approx(toeplitz(moments.autocovariances(f, t, d, n)), rel=1e-8, abs=1e-10)


def test_garch_noise_follows_its_recursion_on_each_path():
    z = np.random.default_rng(0).normal(size=(3, 40))
    expected, h = np.empty_like(z), np.ones(3)
    for t in range(40):
        expected[:, t] = np.sqrt(h) * z[:, t]
        h = 0.1 + 0.2 * expected[:, t] ** 2 + 0.7 * h
    assert simulation.garch_noise(z, 0.2, 0.7) == approx(expected)
