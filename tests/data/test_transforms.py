import numpy as np
import pandas as pd
import pytest
from scipy.special import binom

from tsnb import TsnbError, datasets, diff, fracdiff, returns
from tsnb.data.sample import as_sample
from tsnb.data.transforms import log, sqrt

AIR = datasets.load("airline")


def assert_same(ours, theirs):
    np.testing.assert_allclose(ours, theirs.dropna(), rtol=1e-10, atol=1e-12)
    assert ours.index.equals(theirs.dropna().index)


def test_returns_match_pandas():
    assert_same(returns(AIR), np.log(AIR).diff())
    assert_same(returns(AIR, "simple", periods=3, percent=True), 100 * AIR.pct_change(3))


def test_a_return_beside_a_gap_is_missing():
    np.testing.assert_array_equal(returns([1, 2, None, 4, 8], "simple"), [1, np.nan, np.nan, 1])


def test_differences_match_pandas_and_take_the_season_from_the_dates():
    assert_same(diff(AIR, 2), AIR.diff().diff())
    assert_same(diff(AIR, seasonal=1), AIR.diff().diff(12))
    assert_same(diff(AIR, 0, 1, period=5), AIR.diff(5))


def test_a_fractional_difference_has_binomial_weights_and_can_be_undone():
    k = np.arange(20)
    np.testing.assert_allclose(fracdiff(np.eye(20)[0], 0.4), (-1.0) ** k * binom(0.4, k), atol=1e-14)
    np.testing.assert_allclose(fracdiff(fracdiff(AIR, 0.3), -0.3), AIR)


def test_log_and_sqrt_take_series_frames_and_numbers():
    assert_same(log(AIR), np.log(AIR))
    assert_same(sqrt(AIR.to_frame())["airline"], AIR**0.5)
    assert log(1) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: returns([1, -2, 3]), "-2 at position 1"),
        (lambda: returns([1]), "at least 2"),
        (lambda: returns(AIR, "logs"), "Did you mean 'log'"),
        (lambda: log(AIR - 112), "0 at 1949-01"),
        (lambda: sqrt([1, -1]), "-1 at position 1"),
        (lambda: diff(AIR, 0.4), "fracdiff"),
        (lambda: diff([1, 2, 3], seasonal=1), "period=12"),
        (lambda: fracdiff([1, None, 2], 0.3), "unbroken"),
    ],
)
def test_bad_input_names_the_value_or_the_remedy(call, message):
    with pytest.raises(TsnbError, match=message):
        call()


def test_notes_follow_a_series_only_while_its_dates_and_gaps_stay_the_same():
    changes = diff(AIR.drop(AIR.index[50]))
    for same in (changes, 100 * changes, changes.rename("x"), changes.to_frame()):
        assert "no row for 1953-03" in as_sample(same).notes[0]
    for changed in (changes.interpolate(), changes.iloc[60:], changes.resample("YS").mean()):
        assert as_sample(changed).notes == ()


def test_attrs_from_elsewhere_never_become_notes():
    y = pd.Series([1.0, 2, 4])
    y.attrs.update(notes="my own", summary="something else")
    assert as_sample(y).notes == ()
    assert not returns(y).attrs
    assert not log(AIR.to_frame()).attrs
