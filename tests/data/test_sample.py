import numpy as np
import pandas as pd
import pytest

from tsnb import TsnbError
from tsnb.data.sample import as_sample, require, require_complete, require_not_linear


def dated(*dates):
    return pd.Series(np.arange(1.0, len(dates) + 1), pd.to_datetime(list(dates)), name="x")


def test_missing_ends_are_trimmed_and_inner_gaps_kept():
    sample = as_sample([np.nan, 1, np.nan, 3, np.nan])
    np.testing.assert_array_equal(sample.values, [1, np.nan, 3])
    assert (list(sample.index), sample.gaps) == ([1, 2, 3], 1)


def test_backward_dates_are_sorted_with_a_note():
    sample = as_sample(dated("2020-03", "2020-02", "2020-01"))
    assert sample.values.tolist() == [3, 2, 1]
    assert "backwards" in sample.notes[0]


def test_an_absent_month_becomes_a_gap():
    sample = as_sample(dated("2020-01-31", "2020-02-29", "2020-04-30", "2020-05-31"))
    np.testing.assert_array_equal(sample.values, [1, 2, np.nan, 3, 4])
    assert sample.index[2] == pd.Timestamp("2020-03-31")
    assert "2020-03" in sample.notes[0]


def test_an_absent_year_or_period_becomes_a_gap():
    for index in ([1990, 1991, 1993, 1994], pd.PeriodIndex(["2020Q1", "2020Q2", "2020Q4", "2021Q1"], freq="Q")):
        np.testing.assert_array_equal(as_sample(pd.Series([1, 2, 3, 4], index)).values, [1, 2, np.nan, 3, 4])


def test_trading_days_count_as_consecutive():
    days = pd.bdate_range("2020-01-01", periods=60).delete([7, 30])
    sample = as_sample(pd.Series(np.arange(58.0), days))
    assert (len(sample), sample.notes) == (58, ())


def test_uneven_dates_get_a_note():
    assert (
        "not evenly" in as_sample(dated("2020-01-01", "2020-01-18", "2020-03-05", "2020-03-15", "2020-09-01")).notes[0]
    )


@pytest.mark.parametrize(
    ("y", "message"),
    [
        (dated("2020-01", "2020-02", "2020-02", "2020-03"), "more than one value for 2020-02"),
        (dated("2020-01", None, "2020-03"), "no date"),
        ([1, np.inf, 2], "infinite at position 1"),
        ([np.nan, np.nan], "every value is missing"),
    ],
)
def test_bad_samples_are_refused_with_the_place(y, message):
    with pytest.raises(TsnbError, match=message):
        as_sample(y)


def test_requirements_say_what_is_lacking():
    with pytest.raises(TsnbError, match="2 observations, and a test needs at least 9"):
        require(as_sample([1, 2]), 9, "a test")
    with pytest.raises(TsnbError, match="constant"):
        require(as_sample([0.1 + 0.2, 0.3, 0.3]), 2, "a test")
    with pytest.raises(TsnbError, match="1 missing value, at position 1"):
        require_complete(as_sample([1, None, 2]), "a test")
    with pytest.raises(TsnbError, match="straight line"):
        require_not_linear(as_sample(np.cumsum(np.full(500, 0.1))), "a test")


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_requirements_do_not_depend_on_units(scale):
    require(as_sample(scale * np.array([1.0, 3, 2])), 3, "a test")
    with pytest.raises(TsnbError, match="straight line"):
        require_not_linear(as_sample(scale * np.arange(9.0)), "a test")
