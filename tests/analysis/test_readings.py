"""Readings in words claim no more than the numbers do, on series whose truth is known."""

import numpy as np
from scipy.signal import lfilter

from tsnb import dftest, mcleod_li, periodogram

NOISE = np.random.default_rng(5).normal(size=(20, 300))


def noted(result, words):
    return any(words in note for note in result.notes)


def test_an_explosive_series_is_not_left_to_pass_for_a_random_walk():
    assert all(noted(dftest(lfilter([1], [1, -1.04], e)), "explosive") for e in NOISE[:5])
    assert not any(noted(dftest(e.cumsum()), "explosive") for e in NOISE)


def test_squares_that_inherit_autocorrelation_are_not_left_to_pass_for_volatility():
    assert all(noted(mcleod_li(lfilter([1], [1, -0.8], e)), "itself autocorrelated") for e in NOISE)
    assert not any(noted(mcleod_li(e), "itself autocorrelated") for e in NOISE)


def test_a_chance_peak_on_a_smooth_spectrum_is_told_from_a_sinusoid():
    smooth = [periodogram(lfilter([1, 0, -0.8], [1], e)).verdict for e in NOISE]
    assert sum("broad band" in verdict for verdict in smooth) >= 17
    wave = np.sin(2 * np.pi * np.arange(300) / 12)
    assert not any("broad band" in periodogram(wave + e).verdict for e in NOISE)
