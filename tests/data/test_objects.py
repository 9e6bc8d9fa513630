import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from tsnb import TsnbError
from tsnb.data.sample import as_sample

VALUES = np.array([3.0, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7])
MONTHS = pd.date_range("2019-01-01", periods=len(VALUES), freq="MS")


def assert_monthly(y):
    sample = as_sample(y)
    assert sample.values.tolist() == VALUES.tolist()
    assert sample.index.tolist() == MONTHS.tolist()
    return sample


@pytest.mark.parametrize(
    "make",
    [
        list,
        tuple,
        iter,
        pd.Index,
        pd.DataFrame,
        lambda v: v.astype(np.float32),
        lambda v: v.astype(np.uint8),
        lambda v: v.astype(">f8"),
        lambda v: v.astype(object),
        lambda v: v.astype(str),
        lambda v: v[:, None],
        lambda v: [[x] for x in v],
        lambda v: [Decimal(x) for x in v],
        lambda v: {"price": v},
        lambda v: pd.Series(v, dtype="Int64"),
        lambda v: pd.Series(v, dtype="Float32"),
        lambda v: pd.Series(v, dtype="category"),
        lambda v: pd.Series(v).astype("string"),
        lambda v: pd.Series(v).astype(pd.SparseDtype(float)),
        lambda v: pd.Series([f"${x:.2f}" for x in v]),
    ],
)
def test_every_container_gives_the_same_floats(make):
    values = as_sample(make(VALUES)).values
    assert values.dtype == np.float64
    assert values.tolist() == VALUES.tolist()


@pytest.mark.parametrize(
    "y",
    [
        [1, None, 3],
        [1, pd.NA, 3],
        ["1", ".", "3"],
        [1.0, "N/A", 3],
        pd.Series([1, None, 3], dtype="Int64"),
        pd.Series([1, None, 3], dtype="category"),
        np.ma.array([1, 2, 3], mask=[0, 1, 0]),
    ],
)
def test_every_kind_of_missing_value_is_a_gap(y):
    np.testing.assert_array_equal(as_sample(y).values, [1, np.nan, 3])


DATES = {
    "iso": MONTHS.strftime("%Y-%m-%d"),
    "day first": MONTHS.strftime("%d/%m/%Y"),
    "month first": MONTHS.strftime("%m/%d/%Y"),
    "names": MONTHS.strftime("%b-%y"),
    "months": MONTHS.strftime("%YM%m"),
    "yyyymm": MONTHS.year * 100 + MONTHS.month,
    "yyyymmdd": MONTHS.year * 10_000 + MONTHS.month * 100 + 1,
    "fractions": MONTHS.year + (MONTHS.month - 1) / 12,
    "date objects": pd.Index(MONTHS.date),
    "timestamp objects": MONTHS.astype(object),
    "categories": pd.CategoricalIndex(MONTHS),
    "timestamps": MONTHS,
}


@pytest.mark.parametrize("dates", DATES.values(), ids=DATES)
def test_dates_are_found_in_the_index_or_a_column(dates):
    assert_monthly(pd.Series(VALUES, dates))
    assert assert_monthly(pd.DataFrame({"when": dates, "sales": VALUES})).name == "sales"
    assert_monthly(pd.DataFrame({"note": "x y", "sales": VALUES, "Date": dates}).iloc[::-1])


def test_dates_may_be_split_over_columns_or_levels():
    frame = pd.DataFrame({"Year": MONTHS.year, "Month": MONTHS.month, "sales": VALUES})
    assert_monthly(frame)
    assert_monthly(frame.set_index(["Year", "Month"])["sales"])


def test_pairs_and_dicts_of_dates_and_values_are_series():
    assert_monthly(list(zip(MONTHS, VALUES, strict=True)))
    assert_monthly(dict(zip(DATES["iso"], VALUES, strict=True)))


@pytest.mark.parametrize(
    "index",
    [
        MONTHS.to_period("M"),
        MONTHS.tz_localize("Europe/London"),
        pd.Index(range(1990, 2004)),
        pd.Index(list("abcdefghijklmn")),
        pd.Index(np.arange(40_000, 40_014)),
        pd.Index(np.arange(200_001, 200_015)),
        pd.Index(np.arange(14) / 2),
    ],
)
def test_periods_zones_years_and_labels_are_kept(index):
    pd.testing.assert_index_equal(as_sample(pd.Series(VALUES, index)).index, index)


def test_offsets_that_change_in_summer_keep_the_local_days():
    days = pd.bdate_range("2021-03-08", periods=len(VALUES), tz="America/New_York")
    assert as_sample(pd.Series(VALUES, days.astype(str))).index.tolist() == days.tz_localize(None).tolist()


def quotes(*tickers):
    columns = pd.MultiIndex.from_product([["Close", "High", "Volume"], tickers], names=["Price", "Ticker"])
    return pd.DataFrame(VALUES[:, None] * np.arange(1, len(columns) + 1), MONTHS, columns)


def test_a_frame_of_quotes_gives_its_close_and_says_so():
    sample = assert_monthly(quotes("AAA"))
    assert sample.name == "Close AAA"
    assert "Close AAA is used" in sample.notes[0]
    assert assert_monthly(quotes("AAA")["Close"]).name == "AAA"
    assert_monthly(quotes("AAA").reset_index())
    assert_monthly(pd.DataFrame({"Close": VALUES + 1, "Adj Close": VALUES}, MONTHS))


def test_polars_series_and_frames_need_no_pyarrow():
    pl = pytest.importorskip("polars")
    sample = as_sample(pl.Series("x", [1, None, 3]))
    np.testing.assert_array_equal(sample.values, [1, np.nan, 3])
    assert sample.name == "x"
    assert_monthly(pl.DataFrame({"day": list(MONTHS.date), "x": VALUES}))
    assert_monthly(pl.DataFrame({"day": list(DATES["iso"]), "x": VALUES}))
    zoned = pl.DataFrame({"t": list(MONTHS.to_pydatetime()), "x": VALUES})
    zoned = zoned.with_columns(pl.col("t").dt.replace_time_zone("Asia/Tokyo"))
    assert as_sample(zoned).index.tolist() == MONTHS.tz_localize("Asia/Tokyo").tolist()
    with pytest.raises(TsnbError, match="collect"):
        as_sample(zoned.lazy())


@pytest.mark.parametrize(
    ("y", "message"),
    [
        (None, "not None"),
        (3.5, "single value 3.5"),
        ("prices.csv", "tsnb.read"),
        ({1, 2}, "no order"),
        (np.mean, r"add \(\)"),
        ([], "empty"),
        (pd.DataFrame(), "empty"),
        (["a", "b"], "'a' at position 0"),
        ([1, 2, "three"], "'three' at position 2"),
        ([1, [2, 3]], "position 1"),
        ([[1, 2], [3]], "position 0"),
        ([1j, 2], "complex"),
        (MONTHS, "holds dates"),
        ([datetime.date(2020, 1, 1)] * 3, "not a number"),
        (np.ones((5, 2)), r"shape \(5, 2\)"),
        (["1,234", "2,345"], "decimals or thousands. Convert"),
        (pd.Series([1, "oops"], MONTHS[:2]), "'oops' at 2019-02"),
        (pd.DataFrame({"a": VALUES, "b": VALUES}), r"a and b.*frame\['a'\]"),
        (pd.DataFrame({"a": ["u"], "b": ["v"]}), "no column of numbers"),
        (quotes("AAA", "BBB"), "Close AAA and Close BBB"),
        (pd.Series(1.0, pd.MultiIndex.from_product([["p", "q"], MONTHS])), "stacked"),
        (pd.Series([1, 2, 3], ["01/01/2020", "01/02/2020", "01/03/2020"]), "to_datetime"),
        (pd.Series([1, 2, 3], ["2020-01-01", "2020-02-30", "2020-03-01"]), "2020-02-30"),
        (pd.Series([1, 2, 3], ["2020-01-01", "2020-02-01", "Total"]), "Total"),
    ],
)
def test_what_is_no_series_is_refused_by_name(y, message):
    with pytest.raises(TsnbError, match=message):
        as_sample(y)


def test_the_users_data_is_neither_changed_nor_shared():
    frame = pd.DataFrame({"Date": DATES["iso"], "x": VALUES})
    before = frame.copy()
    for y in (frame, frame["x"], frame["x"].to_numpy()):
        as_sample(y).values[:] = 0
    pd.testing.assert_frame_equal(frame, before)
