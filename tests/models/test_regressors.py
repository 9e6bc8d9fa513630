import numpy as np
import pandas as pd
import pytest
from pytest import approx

import tsnb
from tsnb import TsnbError

DATES = pd.date_range("2000-01-01", periods=64, freq="MS")
X = pd.Series(np.random.default_rng(1).standard_normal(64), DATES, name="x")
Y = (2 * X + np.random.default_rng(2).standard_normal(64))[:60].rename("y")
SLOPE, LEVEL = np.polyfit(X[:60], Y, 1)


@pytest.mark.parametrize(
    ("y", "exog"),
    [
        (Y, X),
        (Y, X[::-1]),
        (Y, X[:60].to_numpy()),
        (Y[::-1], X[:60].to_numpy()[::-1]),
        (Y.to_period(), X),
        (Y.to_numpy(), X[:60]),
        (np.append(np.nan, Y), {"x": np.append(np.nan, X[:60])}),
        (Y, X[:60].reset_index(drop=True).to_frame()),
    ],
)
def test_regressors_line_up_by_date_or_by_row(y, exog):
    assert list(tsnb.fit(y, "white noise", exog=exog).params) == approx([LEVEL, SLOPE])


def test_future_regressors_come_from_the_call_or_from_the_fit():
    wanted = list(LEVEL + SLOPE * X[60:])
    assert list(tsnb.fit(Y, "white noise", exog=X).forecast(4).mean) == approx(wanted)
    for future in (X, X[60:].to_numpy(), {"x": list(X[60:])}):
        assert list(tsnb.fit(Y, "white noise", exog=X[:60]).forecast(4, exog=future).mean) == approx(wanted)


def test_a_trend_and_fourier_terms_continue_by_themselves():
    def forecast(h):
        exog = [tsnb.trend(Y, 2, h=h), tsnb.fourier(Y, terms=6, h=h), tsnb.fourier(Y, 7.3, h=h)]
        return list(tsnb.fit(Y[5:], "AR(1)", exog=exog).forecast(9).mean)

    assert forecast(0) == approx(forecast(9))
    assert list(tsnb.fourier(Y, 4)["sin1_4"][:4]) == approx([1, 0, -1, 0])


def test_a_trend_in_a_differenced_model_is_its_drift():
    fit = tsnb.fit(Y, "ARIMA(0,1,0)", exog=tsnb.trend(Y))
    assert fit.params["trend"] == approx((Y.iloc[-1] - Y.iloc[0]) / 59)


def test_a_regressor_may_be_missing_where_the_series_is():
    gappy = [series.mask(series.index == DATES[9]) for series in (Y, X)]
    slope, level = np.polyfit(X[:60].drop(DATES[9]), Y.drop(DATES[9]), 1)
    assert list(tsnb.fit(gappy[0], "white noise", exog=gappy[1]).params) == approx([level, slope])


@pytest.mark.parametrize(
    ("exog", "words"),
    [
        (X[3:], "no row for 2000-01"),
        (X.to_numpy(), "64 rows"),
        (X.mask(X.index == DATES[9]), "'x' is missing or infinite at 2000-10"),
        (pd.DataFrame({"a": X, "b": X**2, "c": 3 * X + 1}), "'c' is collinear with 'mean' and 'a'"),
        (pd.DataFrame({"one": 1.0}, DATES), "'one' is collinear with 'mean'"),
        (pd.DataFrame({"kind": "a"}, DATES), "'kind' is not numeric"),
        (X.rename("ar1"), "cannot be called"),
        (Y, "exactly"),
    ],
)
def test_a_bad_regressor_is_named(exog, words):
    with pytest.raises(TsnbError, match=words):
        tsnb.fit(Y, "AR(1)", exog=exog)


@pytest.mark.parametrize(
    ("name", "future", "words"),
    [("x", None, "next 4 values"), ("trend", None, "next 4 values"), ("x", [1, 2], "2 rows"), ("x", X[:62], "2005-03")],
)
def test_a_forecast_without_its_regressors_is_refused(name, future, words):
    with pytest.raises(TsnbError, match=words):
        tsnb.fit(Y, "AR(1)", exog=X[:60].rename(name)).forecast(4, exog=future)
