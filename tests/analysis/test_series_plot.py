import numpy as np
import pandas as pd
import pytest
from pytest import approx

import tsnb
from tsnb.analysis.series_plot import plot
from tsnb.render.picture import to_picture

NOISE = np.random.default_rng(1).standard_normal((120, 8))
MONTHLY = pd.Series(10 + NOISE[:, 0], pd.date_range("2001-03-01", periods=120, freq="MS"), name="$a$")


def titles(figure):
    return [ax.get_title("left") for ax in figure.axes]


def test_frames_dicts_lists_and_arrays_give_a_panel_a_series():
    frame = pd.DataFrame(NOISE[:, :2], columns=["a", "b"])
    assert (
        titles(plot(frame)) == titles(plot(dict(frame))) == titles(plot(NOISE[:, :2], names=["a", "b"])) == ["a", "b"]
    )
    assert titles(plot([NOISE[:, 0], NOISE[:, 1]])) == ["y 1", "y 2"]
    assert plot([1, 2, 4]).axes[0].lines[0].get_ydata() == approx([1, 2, 4])


def test_a_frames_column_of_dates_becomes_the_time_axis():
    frame = pd.DataFrame({"when": MONTHLY.index, "a": NOISE[:, 0], "b": NOISE[:, 1]})
    assert plot(frame).axes[1].lines[0].get_xdata() == approx(plot(MONTHLY).axes[0].lines[0].get_xdata())


def test_many_paths_share_one_panel():
    (ax,) = plot(NOISE).axes
    assert np.column_stack([line.get_ydata() for line in ax.lines]) == approx(NOISE)


def test_an_overlay_names_its_series_in_a_legend():
    (ax,) = plot(MONTHLY, MONTHLY + 1, names=["low", "high"], overlay=True, log=True, title="Both").axes
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["low", "high"]
    assert (ax.get_yscale(), ax.get_title("left")) == ("log", "Both")


def test_a_histogram_and_its_normal_curve_are_both_densities():
    ax = plot(MONTHLY, kind="hist").axes[0]
    x, y = ax.lines[0].get_data()
    assert sum(bar.get_width() * bar.get_height() for bar in ax.patches) == approx(1)
    assert y.sum() * (x[1] - x[0]) == approx(1, abs=0.005)


def test_bars_show_the_acf_and_whatever_is_indexed_by_lag():
    acf = tsnb.correlogram(MONTHLY, 6).acf.iloc[1:]
    for figure in (plot(acf), plot(MONTHLY, kind="acf", lags=6)):
        assert [bar[1, 1] for bar in figure.axes[0].collections[-1].get_segments()] == approx(list(acf))


def test_seasons_line_up_with_the_calendar():
    first_year = plot(MONTHLY, kind="season").axes[0].lines[0].get_ydata()
    assert first_year == approx([np.nan, np.nan, *MONTHLY[:10]], nan_ok=True)


@pytest.mark.parametrize("kind", ["line", "bar", "hist", "qq", "pacf", "lag", "season"])
def test_every_kind_draws_a_series_with_gaps(kind):
    assert to_picture(plot(MONTHLY.mask(NOISE[:, 1] > 1), kind=kind)).png.startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("series", "options", "message"),
    [
        ((), {}, "at least one series"),
        ((MONTHLY,), {"kind": "histo"}, "Did you mean 'hist'"),
        ((MONTHLY,), {"names": ["a", "b"]}, "one name for each"),
        ((MONTHLY,), {"lags": 3}, "does not apply"),
        ((MONTHLY - 10,), {"log": True}, "positive values"),
        ((MONTHLY, NOISE[:, 0]), {"overlay": True}, "cannot share an axis"),
        ((NOISE, NOISE), {"kind": "qq"}, "too many"),
        ((NOISE[:, 0],), {"kind": "season"}, "period=12"),
        ((tsnb.kpss(MONTHLY),), {}, "its own .plot"),
    ],
)
def test_bad_input_is_refused_in_words(series, options, message):
    with pytest.raises(tsnb.TsnbError, match=message):
        plot(*series, **options)


@pytest.mark.parametrize("log", [False, True])
def test_an_overlays_legend_clears_the_lines_and_the_axis_holds_them(log):
    rates = [tsnb.datasets.load(name) for name in ("tbill", "unemployment")]
    figure = tsnb.plot(*rates, overlay=True, log=log)
    figure.draw_without_rendering()
    ax = figure.axes[0]
    legend_foot = ax.get_legend().get_window_extent().transformed(ax.transData.inverted()).y0
    assert ax.get_ylim()[0] < rates[0].min() and rates[0].max() < legend_foot
