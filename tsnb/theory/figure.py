"""The figure of a process: the chosen panels, laid out and fed one simulated or given sample."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tsnb.core.arrays import Floats
from tsnb.data.sample import as_sample, require
from tsnb.errors import TsnbError, choice, listing, suggestion, whole_number
from tsnb.render.canvas import BAND, BLUE, GREY, INK, WIDTH, label, legend, new_figure
from tsnb.render.charts import draw_series, time_axis
from tsnb.theory import plots, timeline
from tsnb.theory.lag_polynomial import LagPolynomial

if TYPE_CHECKING:
    from tsnb.theory.process import Process

KINDS = ("path", "paths", "acf", "pacf", "roots", "psi", "pi", "spectrum", "triangle")
_OPTIONS = ("paths", "noise", "shocks", "start", "df", "alpha", "beta")
_USUAL = ("path", "roots", "acf", "pacf", "psi", "spectrum")
_OVER_TIME = {"path", "paths"}
_MOST_DRAWN = 200
_Z95 = 1.959963984540054


def process_figure(
    process: Process, kinds: Sequence[Any], n: int | None, lags: int | None, sample: Any, seed: Any,
    options: dict[str, Any],
) -> Figure:  # fmt: skip
    """The panels that `Process.plot` describes."""
    chosen = _read_kinds(kinds) or list(_USUAL[sample is False :])
    for unknown in options.keys() - _OPTIONS:
        known = ("n", "lags", "sample", "seed", *_OPTIONS)
        raise TsnbError(f"plot has no option {unknown!r}; it takes {listing(known)}.{suggestion(unknown, known)}")
    usual = 20 if process.period == 1 else max(20, (3 if process.period <= 24 else 1) * process.period + 2)
    lags = whole_number("lags", usual if lags is None else lags, least=1, most=100_000)
    if options.get("shocks") is None:
        n = _drawable(process, max(200, 6 * process.period) if n is None else whole_number("n", n, least=2))
        options["paths"] = 50 if options.get("paths") is None else options["paths"]
    one = _one_path(process, n, sample, seed, options)
    changes = None if one is None or len(one) < len(process._delta) + 2 else _differenced(process, one)
    figure, axes = _layout(chosen)
    for kind, ax in axes.items():
        if kind == "path" and one is not None:
            draw_path(ax, process, one, "A simulated path" if sample is None else str(one.name))
        elif kind == "paths":
            many = pd.DataFrame(process.simulate(n, seed=seed, **options))
            draw_paths(ax, process, many, options.get("start"), band=options.get("shocks") is None)
        elif kind in ("acf", "pacf"):
            draw = plots.draw_acf if kind == "acf" else plots.draw_pacf
            draw(ax, process, changes, lags, key=kind == "acf" or "acf" not in axes)
        elif kind in ("psi", "pi"):
            (plots.draw_psi if kind == "psi" else plots.draw_pi)(ax, process, lags)
        elif kind == "spectrum":
            plots.draw_spectrum(ax, process, changes)
        elif kind == "roots":
            plots.draw_roots(ax, process)
        elif kind == "triangle":
            plots.draw_triangle(ax, process)
        else:
            raise TsnbError("With sample=False there is no path to draw. Leave out one or the other.")
    return figure


def _read_kinds(kinds: Sequence[Any]) -> list[str]:
    names = [name for kind in kinds for name in (kind if isinstance(kind, list | tuple) else [kind])]
    return list(dict.fromkeys(choice("A panel", name, KINDS) for name in names))


def _drawable(process: Process, n: int) -> int:
    """As much of n as an explosive path can take while its squares stay finite."""
    growth = float(np.abs(process.inverse_ar_roots).max(initial=0.0))
    return min(n, max(int(60 / math.log10(growth)), 2)) if growth > 1.001 else n


def _one_path(process: Process, n: int | None, sample: Any, seed: Any, options: dict[str, Any]) -> pd.Series | None:
    if sample is False:
        return None
    if sample is True or sample is None:
        single: dict[str, Any] = {**options, "paths": 1}
        return process.simulate(n, seed=seed, **single).iloc[:, 0]
    given = as_sample(sample)
    require(given, len(process._delta) + 2, "a comparison with this process")
    return given.series


def _differenced(process: Process, path: pd.Series) -> Floats | None:
    changes: Floats = LagPolynomial(process._delta).apply(path.to_numpy()).to_numpy()
    return changes if np.isfinite(changes).any() else None


def _layout(kinds: list[str]) -> tuple[Figure, dict[str, Axes]]:
    """Rows six columns wide. Of a pair, a path beside the roots takes four; otherwise neighbours share alike."""
    letters = dict(zip(kinds, "abcdefghi", strict=False))
    rows, at = [], 0
    while at < len(kinds):
        left = len(kinds) - at
        pair = kinds[at : at + 2]
        widths = [6] if left == 1 or (left % 2 and pair[0] in _OVER_TIME) else [2, 2, 2] if left == 3 else [3, 3]
        if len(widths) == 2 and pair[0] in _OVER_TIME and pair[1] == "roots":
            widths = [4, 2]
        rows.append("".join(letters[kind] * width for kind, width in zip(kinds[at:], widths, strict=False)))
        at += len(widths)
    width = {"roots": 3.4, "triangle": 5.0}.get(kinds[0], WIDTH) if len(kinds) == 1 else WIDTH
    figure, axes = new_figure(";".join(rows), 3.0 if len(rows) == 1 else 2.1 * len(rows), width=width)
    return figure, {kind: axes[letter] for kind, letter in letters.items()}


def draw_path(ax: Axes, process: Process, path: pd.Series, title: str = "A simulated path") -> None:
    """One path, with the mean of a stationary process."""
    if process.is_stationary:
        ax.axhline(process.mean, color=GREY, linewidth=0.8, linestyle=(0, (4, 3)))
    draw_series(ax, path.index, path.to_numpy())
    label(ax, title, "t" if path.index.name == "t" else "")


def draw_paths(
    ax: Axes, process: Process, paths: pd.DataFrame, start: float | None = None, *, band: bool = True
) -> None:
    """A fan of paths, over the mean and the band of 1.96 standard deviations that theory gives at each time."""
    t, drawn = time_axis(ax, paths.index), paths.to_numpy()[:, :_MOST_DRAWN]
    ax.plot(t, drawn, color=BLUE, linewidth=0.6, alpha=float(np.clip(1.8 / math.sqrt(drawn.shape[1]), 0.1, 0.9)))
    ax.plot(t, drawn[:, 0], color=BLUE, linewidth=1.3)
    if band:
        mean = timeline.means(process, len(t), start)
        half = _Z95 * process.sigma * np.sqrt(timeline.variances(process, len(t), start))
        ax.fill_between(t, mean - half, mean + half, color=BAND, alpha=0.6, linewidth=0, zorder=0.6)
        edges = ax.plot(t, np.column_stack([mean - half, mean + half]), color=INK, linewidth=0.9, linestyle=(0, (4, 3)))
        entries = [(ax.plot(t, mean, color=INK, linewidth=1.1)[0], "mean"), (edges[0], "± 1.96 standard deviations")]
        legend(ax, entries, "upper left" if mean[-1] >= mean[0] else "upper right", 2)
    ax.margins(x=0.01, y=0.1)
    label(ax, f"{drawn.shape[1]} simulated path{'s' * (drawn.shape[1] > 1)}", "t" if paths.index.name == "t" else "")
