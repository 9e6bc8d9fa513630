import gzip
import io
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest

from tsnb import TsnbError, read, read_frame
from tsnb.data.files import source
from tsnb.data.reading import columns

TEXT = "Date,Prix été\n2020-01-31,1.5\n2020-02-29,2.5\n2020-03-31,4\n"


def from_text(text, *args, **options):
    return read(text.encode(), *args, **options)


def dates_of(*dates, **options):
    text = "when;x\n" + "".join(f"{date};{i}.5\n" for i, date in enumerate(dates))
    return from_text(text, **options).dropna().index.tolist()


def values_of(*values, between=";", **options):
    text = "".join(f'{2001 + i}{between}"{value}"\n' for i, value in enumerate(values))
    return from_text(f"Year{between}x\n{text}", **options).tolist()


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(f"{name}.csv", content)
    return buffer.getvalue()


def workbook(**sheets):
    pytest.importorskip("python_calamine")
    book, buffer = pytest.importorskip("openpyxl").Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"])
def test_encodings_and_line_ends_make_no_difference(encoding, end):
    y = read(TEXT.replace("\n", end).encode(encoding))
    assert (y.name, y.tolist()) == ("Prix été", [1.5, 2.5, 4])


@pytest.mark.parametrize(
    ("name", "encoding"), [("Цена закрытия", "cp1251"), ("Wartość złota", "cp1250"), ("Größe €", "cp1252")]
)
def test_other_windows_code_pages_keep_their_names(name, encoding):
    assert read(TEXT.replace("Prix été", name).encode(encoding)).name == name


def test_paths_open_files_bytes_and_archives_all_read(tmp_path):
    path, content = tmp_path / "my prices.csv", TEXT.encode()
    path.write_bytes(content)
    with path.open("rb") as binary, path.open(encoding="utf-8") as text:
        sources = [path, str(path), binary, text, io.StringIO(TEXT), memoryview(content), gzip.compress(content)]
        for one in [*sources, zipped(readme="About us", data=TEXT)]:
            assert read(one).tolist() == [1.5, 2.5, 4]


def test_the_summary_is_printed_unless_quiet(capsys, tmp_path):
    (tmp_path / "a.csv").write_text("Date,x\n2020-05,5\n2020-04,4\n2020-02,2\n2020-01,1\n")
    summary = read(tmp_path / "a.csv", quiet=True).attrs["summary"]
    assert summary.splitlines() == [
        "Read x from a.csv: 2020-01 to 2020-05, monthly, 4 observations and 1 gap (at 2020-03).",
        "The dates ran backwards, so they were sorted.",
    ]
    assert not capsys.readouterr().out
    read(tmp_path / "a.csv")
    assert capsys.readouterr().out == summary + "\n"


def test_a_sheet_is_found_by_its_dates_or_chosen_by_name_or_number():
    days = pd.bdate_range("2020-01-06", periods=3).to_pydatetime()
    book = workbook(
        Notes=[["About"], ["Version", 2]],
        Empty=[],
        Prices=[
            ["A title"],
            [],
            [None, "Date", "Close"],
            *([None, d, v] for d, v in zip(days, (1.234, 2.345, 3), strict=True)),
        ],
        Rates=[["Date", "Rate"], [1990.09, 5], [1990.1, "#N/A"], [1990.11, 0.1 + 0.7]],
    )
    y = read(book)
    assert (y.tolist(), y.index.tolist()) == ([1.234, 2.345, 3], list(days))
    assert "(Prices)" in y.attrs["summary"]
    for sheet in ("rates", 3):
        np.testing.assert_allclose(read(book, sheet=sheet), [5, np.nan, 0.8])
    with pytest.raises(TsnbError, match="Did you mean 'Rates'"):
        read(book, sheet="Rate")


def test_stray_text_in_a_sheet_is_reported_with_its_row():
    with pytest.raises(TsnbError, match="'oops' in row 4"):
        read(workbook(Data=[[], ["Year", "x"], [2001, 1], [2002, "oops"], [2003, 3]]))


def test_a_stray_value_far_out_in_a_sheet_is_refused_before_it_fills_the_memory():
    with pytest.raises(TsnbError, match="million cells"):
        read(workbook(Data=[[1], *[[]] * 3000, {"XFD": 1}]))


def test_without_calamine_the_extra_is_named(monkeypatch):
    book = workbook(Data=[[1]])
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(TsnbError, match="excel extra"):
        read(book)


def test_a_file_too_large_packed_or_unpacked_is_refused(monkeypatch):
    monkeypatch.setattr(source, "MOST_BYTES", 10**6)
    big = b"1\n" * 10**6
    for content in (big, io.BytesIO(big), gzip.compress(big), zipped(a=big)):
        with pytest.raises(TsnbError, match="over 1 MB"):
            read(content)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (("2020Q3", "2020 Q4", "2021-q1"), ("2020-07", "2020-10", "2021-01")),
        (("Q3 2020", "4Q20", "2021 I"), ("2020-07", "2020-10", "2021-01")),
        (("2020M11", "2020m12", "2021 JAN"), ("2020-11", "2020-12", "2021-01")),
        (("Nov-99", "Dec-99", "Jan-00"), ("1999-11", "1999-12", "2000-01")),
        (("Jan-49", "Feb-49", "Mar-49"), ("1949-01", "1949-02", "1949-03")),
        (("janv.-20", "févr.-20", "mars-20"), ("2020-01", "2020-02", "2020-03")),
        (("1871.09", "1871.1", "1871.11"), ("1871-09", "1871-10", "1871-11")),
        (("1871.9", "1871.10", "1871.11"), ("1871-09", "1871-10", "1871-11")),
        (("1990.2", "1990.3", "1990.4", "1991.1"), ("1990-04", "1990-07", "1990-10", "1991-01")),
        (("11.2020", "12.2020", "01.2021"), ("2020-11", "2020-12", "2021-01")),
        (("11/2020", "12/2020", "1/2021"), ("2020-11", "2020-12", "2021-01")),
        (("2010/11", "2011/12", "2012/13"), ("2010", "2011", "2012")),
        (("2020", "2021", "2022 (p)"), ("2020", "2021", "2022")),
        (("2020-S1", "2020-S2", "2021-S1"), ("2020-01", "2020-07", "2021-01")),
        (("2020-W52", "2020-W53", "2021-W01"), ("2020-12-21", "2020-12-28", "2021-01-04")),
        (("43831", "43832", "43833"), ("2020-01-01", "2020-01-02", "2020-01-03")),
        (("2020-01-01", "43832", "2020-01-03"), ("2020-01-01", "2020-01-02", "2020-01-03")),
        (("1577836800", "1577923200", "1578009600"), ("2020-01-01", "2020-01-02", "2020-01-03")),
        (("Jan 30, 2020", "Friday, January 31st 2020", "3. Februar 2020"), ("2020-01-30", "2020-01-31", "2020-02-03")),
        (("30/12/99", "31/12/99", "3/1/00"), ("1999-12-30", "1999-12-31", "2000-01-03")),
        (("1/11/2019", "1/12/2019", "1/1/2020"), ("2019-11", "2019-12", "2020-01")),
        (("1/4/1990", "1/5/1990", "1/8/1990"), ("1990-01-04", "1990-01-05", "1990-01-08")),
        (("11/1/2019", "12/1/2019", "1/1/2020"), ("2019-11", "2019-12", "2020-01")),
        (
            ("1/13/2020 11:00 AM", "1/13/2020 12:00 PM", "1/13/2020 1:00 PM"),
            [f"2020-01-13 {h}:00" for h in (11, 12, 13)],
        ),
        (("2021-03-12 00:00:00-05:00", "2021-03-15 00:00:00-04:00"), ("2021-03-12", "2021-03-15")),
        (
            ("2021-10-31T01:00+02:00", "2021-10-31T02:00+02:00", "2021-10-31T02:00+01:00"),
            ("2021-10-30 23:00Z", "2021-10-31 00:00Z", "2021-10-31 01:00Z"),
        ),
    ],
)
def test_dates_are_read_however_they_are_written(written, expected):
    assert dates_of(*written) == [pd.Timestamp(date) for date in expected]


def test_when_both_orders_are_regular_dayfirst_settles_it():
    written = ("01/02/2020", "01/03/2020", "01/04/2020")
    with pytest.raises(TsnbError, match=r"1 February or 2 January.*dayfirst=True"):
        dates_of(*written)
    assert dates_of(*written, dayfirst=True)[0] == pd.Timestamp("2020-02-01")
    assert dates_of(*written, dayfirst=False)[0] == pd.Timestamp("2020-01-02")


def test_hours_over_a_few_days_settle_the_order():
    hours = pd.date_range("2020-01-01", periods=72, freq="h")
    assert dates_of(*hours.strftime("%d.%m.%Y %H:%M")) == dates_of(*hours.strftime("%m/%d/%Y %H:%M")) == list(hours)


def test_years_before_nanoseconds_reach_are_read():
    assert from_text("year,x\n622,1\n623,2\n624,4\n").index.year.tolist() == [622, 623, 624]


def test_the_date_column_can_be_named_or_switched_off():
    text = "start,end,x\n2020-01-01,2020-01-31,1\n2020-02-01,2020-02-29,2\n"
    assert from_text(text, date="END").index.day.tolist() == [31, 29]
    assert from_text(text, date=False).index.tolist() == [0, 1]
    assert from_text("a,x,b\n3,7,2020\n4,9,2020\n", date=["b", "a"], column="x").index.month.tolist() == [3, 4]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (("1,5", "1.234,5", "1 234 567"), [1.5, 1234.5, 1234567]),
        (("1,234.5", "1'234", "1,23,456"), [1234.5, 1234, 123456]),
        (("$1.5", "-$2", "€ 3", "4 EUR", "($1,000.5)"), [1.5, -2, 3, 4, -1000.5]),
        (("(1.5)", "−2", "3-", "+4", "1e-3", ".5"), [-1.5, -2, -3, 4, 0.001, 0.5]),
        (("5%", "-0.25 %", "(2%)"), [5, -0.25, -2]),
        (("950", "1.1K", "2.5M", "4.35B"), [950, 1100, 2.5e6, 4.35e9]),
        (("900000", "950000", "1.1M"), [9e5, 9.5e5, 1.1e6]),
        (("3.1", "3.2 b", "3.3 ep", "3.4p", "3.5(r)", "3.6*"), [3.1, 3.2, 3.3, 3.4, 3.5, 3.6]),
        (("3.1", "3.2 B", "3.3"), [3.1, 3.2, 3.3]),
        (("0,125", "1,250"), [0.125, 1.25]),
        (("-120.5", "-99.99", "80"), [-120.5, -99.99, 80]),
        (("1.5", "２.５", "12.5²"), [1.5, 2.5, 12.5]),
    ],
)
def test_numbers_are_read_however_they_are_written(written, expected):
    assert values_of(*written) == expected


@pytest.mark.parametrize(
    "mark", [".", "..", ":", ": c", "-", "null", "N/A", "n.a.", "NA", "#N/A", "#DIV/0!", "ND", "-99.99", "-999", ""]
)
def test_each_mark_for_missing_is_a_gap(mark):
    np.testing.assert_array_equal(values_of("1.5", mark, "2.5"), [1.5, np.nan, 2.5])


def test_a_mark_before_three_digits_is_settled_by_the_file_or_by_decimal():
    assert values_of("1,234", "2,345", between=",") == [1234, 2345]
    assert values_of("1,234", "2,345") == [1.234, 2.345]
    assert from_text("Year;x;y\n2001;1.234;0,5\n2002;2.345;1\n", "x").tolist() == [1234, 2345]
    for written, between in ((("1,234", "2,345"), "\t"), (("987", "1.234"), ";")):
        with pytest.raises(TsnbError, match="decimal="):
            values_of(*written, between=between)
    assert values_of("987", "1.234", decimal=",") == [987, 1234]
    assert from_text("1,5\n7,25\n3,5\n", decimal=",").tolist() == [1.5, 7.25, 3.5]


def test_closed_markets_are_dropped_but_other_empty_days_stay_gaps():
    for freq, gaps in (("B", 0), ("D", 1), ("W", 1)):
        y = pd.Series(np.arange(30.0), pd.date_range("2020-01-01", periods=30, freq=freq), name="x")
        y.iloc[8] = np.nan
        for written in (y, y.dropna()):
            got = from_text(written.to_csv())
            assert (got.count(), got.isna().sum()) == (29, gaps)


def test_an_empty_row_off_the_calendar_is_no_gap():
    y = from_text("Date,x\n2020-01-01,1\n2020-02-01,2\n2020-02-05,\n2020-03-01,3\n2020-04-01,4\n")
    assert y.tolist() == [1, 2, 3, 4]


def test_an_empty_line_in_a_lone_column_is_a_gap():
    np.testing.assert_array_equal(from_text("x\n1\n2\n\n4\n5\n"), [1, 2, np.nan, 4, 5])


def test_prices_that_look_like_dates_stay_prices():
    for values in (
        [1990, 1985, 2001, 1999, 2010],
        [43831, 43790, 43902, 44010, 43950],
        [1990.11, 1985.02, 2001.1, 1999.05],
    ):
        text = "Close,Volume\n" + "".join(f"{value},{7 * i % 5}\n" for i, value in enumerate(values))
        assert from_text(text).tolist() == values


def test_a_frame_keeps_a_day_on_which_any_column_has_a_value():
    text = b"Date,a,name,b\n2020-01-06,1,u,\n2020-01-07,,v,\n2020-01-08,3,w,4\n2020-01-09,5,w,6\n"
    assert columns(text) == ["a", "b"]
    np.testing.assert_array_equal(read_frame(text), [[1, np.nan], [3, 4], [5, 6]])
    assert read(text, 1).name == read(text, " B ").name == "b"


MONTHLY = "Date,x\n2020-01-01,1\n2020-02-01,2\n2020-03-01,3\n2020-04-01,4\n"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (MONTHLY.replace(",2", ",about 2"), {}, "'about 2' on line 3"),
        (MONTHLY.replace(",2", ",2O"), {}, "'2O' on line 3"),
        (MONTHLY.replace(",2", ",inf"), {}, "'inf' on line 3"),
        (MONTHLY.replace(",2", ",1e999"), {}, "'1e999' on line 3"),
        (MONTHLY.replace(",2", ",2,500.5"), {}, "line 3 has 3 fields"),
        ("Date,x\n2020-01,1,5\n2020-02,2,5\n", {}, "semicolons"),
        (MONTHLY.replace("02-01,2", "02-01.2"), {}, "line 3.*does not fit"),
        ("x\n1\n2\noops\n4\n", {}, "'oops' on line 4"),
        ("d;x\n2001;1,5\n2002;2.5\n2003;3,5\n", {}, "'2.5' on line 3"),
        ("1,5\n7,25\n3,5\n", {}, "one number or two"),
        ("d a b\n2001 1 2\n2002 3\n2003 5 6\n", {"column": "a"}, "line 3 has 2 fields"),
        (MONTHLY.replace("02-01", "02-31"), {}, "'2020-02-31' on line 3"),
        (MONTHLY.replace("02-01", "O2-01"), {}, "line 3.*'2020-O2-01'"),
        (MONTHLY.replace("01-01", "O1-01"), {}, "line 2.*'2020-O1-01'"),
        (MONTHLY.replace("04-01", "O4-01"), {}, "line 5.*'2020-O4-01'"),
        (MONTHLY.replace("2020-02-01", ""), {}, "line 3.*a blank"),
        (MONTHLY.replace("02-01", "01-01"), {}, "more than one value for 2020-01"),
        ("Date,x\n13/01/2020,1\n14/01/2020,2\n", {"dayfirst": False}, "month comes first"),
        ("Date,x\n01-Jan,1\n02-Jan,2\n03-Jan,3\n", {}, "no year"),
        ("Date,x\nweek 3 of 20,1\nweek 2 of 20,2\n", {}, "date=False"),
        ("Date,a,b\n2020-01,1,2\n2020-02,3,4\n", {}, "'a' and 'b'"),
        ("Date,Close,Volume\n2020-01,,2\n2020-02,,4\n", {}, "Close in the file holds no numbers"),
        ("Date,Close\n2020-01,1\n2020-02,3\n", {"column": "Clse"}, "Did you mean 'Close'"),
        ("Date,x\n", {}, "no column of numbers"),
        ("", {}, "empty"),
        ("<!DOCTYPE html><p>Too many requests", {}, "web page"),
        ('{"a": [1, 2]}', {}, "JSON"),
        ("\x01\x02\x03\0\x04 binary", {}, "neither text"),
        ("PK\x03\x04 cut short", {}, "damaged"),
        (MONTHLY, {"sheet": 1}, "no sheets"),
        (MONTHLY, {"block": 1}, "at most 0"),
        (MONTHLY, {"decimal": ";"}, "decimal must be"),
        (MONTHLY, {"dayfirst": "yes"}, "True or False"),
    ],
)
def test_a_doubtful_file_is_refused_with_the_cause(text, options, message):
    with pytest.raises(TsnbError, match=message):
        from_text(text, **options)


def test_what_is_no_file_is_refused(tmp_path):
    (tmp_path / "prices.csv").write_text(MONTHLY)
    cases = {
        "Download the file first": (tmp_path / "prices.csv").as_uri(),
        "Did you mean 'prices.csv'": tmp_path / "price.csv",
        "is a folder": tmp_path,
        "backslashes": "C:\new\table.csv",
        "not DataFrame": pd.DataFrame(),
    }
    for message, given in cases.items():
        with pytest.raises(TsnbError, match=message):
            read(given)


FORMATS = {
    "B": ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%Y%m%d", "%d-%b-%y", "%B %d, %Y"],
    "W-FRI": ["%Y/%m/%d", "%m/%d/%Y", "%d %b %Y"],
    "MS": ["%Y-%m", "%Y%m", "%YM%m", "%b-%y", "%Y.%m", "%d/%m/%Y", "%m/%d/%Y"],
    "QS": ["%Y-%m-%d", "%d/%m/%Y", "%b %Y"],
    "YS": ["%Y", "%Y-%m-%d"],
    "h": ["%Y-%m-%dT%H:%M:%S", "%d %b %Y %H:%M"],
}


@pytest.mark.parametrize("seed", range(200))
def test_what_is_written_in_any_style_reads_back(seed):
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    freq, between = pick(*FORMATS), pick(",", ";", "\t", "|")
    dates = pd.date_range(f"{rng.integers(1950, 2000)}-{rng.integers(1, 13)}", periods=rng.integers(25, 60), freq=freq)
    values = (rng.normal(pick(0, 5), 1, len(dates)) * pick(1, 400, 1e6)).round(2)
    style, marks = pick("{:.2f}", "{:,.2f}", "{:,.2f} €"), str.maketrans(".,", pick(".,", ",.", ",\u00a0"))
    cells = [style.format(value).translate(marks) for value in values]
    if freq != "B":
        gap = rng.integers(1, len(dates) - 1)
        values[gap], cells[gap] = np.nan, pick("", ".", "N/A", "null")
    table = pd.DataFrame({pick("Date", "", "when"): dates.strftime(pick(*FORMATS[freq])), "Close": cells, "Volume": 7})
    table = table.iloc[:: pick(1, -1), :: pick(1, -1)]
    text = pick("", "A title\n\n", f"Source{between}somewhere\nDecimals{between}2\n") + table.to_csv(
        sep=between, index=False
    )
    text += pick("", "\nSource: made up, 2020\n", between * 2)
    content = text.replace("\n", pick("\n", "\r\n")).encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))
    y = read(pick(content, gzip.compress(content)), quiet=True)
    np.testing.assert_array_equal(y, values)
    assert y.index.tolist() == dates.tolist()
