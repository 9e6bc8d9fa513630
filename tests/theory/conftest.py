import numpy as np
import pytest

from tsnb import Process


@pytest.fixture
def random_process():
    """Makes a stationary process from a seed. Its inverse MA roots reach out to `ma_reach`."""

    def polynomial(rng, degree, reach):
        pairs = rng.uniform(0.1, reach, rng.integers(degree // 2 + 1))
        pairs = pairs * np.exp(1j * rng.uniform(0.2, 2.9, len(pairs)))
        real = rng.uniform(-reach, reach, degree - 2 * len(pairs))
        return np.atleast_1d(np.poly([*pairs, *pairs.conj(), *real])).real[1:]

    def make(seed, ma_reach=0.85, **changes):
        rng = np.random.default_rng(seed)
        p, q = rng.integers(4, size=2)
        P, Q = rng.integers(2, size=2) * (seed % 2)
        options = {
            "ar": -polynomial(rng, p, 0.85),
            "ma": polynomial(rng, q, ma_reach),
            "seasonal_ar": -polynomial(rng, P, 0.7),
            "seasonal_ma": polynomial(rng, Q, ma_reach),
            "period": rng.choice([2, 4, 12]) if seed % 2 else None,
            "mean": rng.normal() * (seed % 3 > 0),
            "sigma": rng.lognormal(),
        }
        return Process(**options | changes)

    return make
