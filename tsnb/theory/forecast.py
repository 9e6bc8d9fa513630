"""Forecasts with their intervals, on the dates that follow the series."""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from tsnb.core.arrays import Floats
from tsnb.data.calendar import future_index, label, labels
from tsnb.data.sample import Sample
from tsnb.errors import TsnbError, real_number, whole_number
from tsnb.render import numbers as shown
from tsnb.render.blocks import Block, Chart, Heading, Report, Table, Text, abridged, note_blocks
from tsnb.render.display import Displayable
from tsnb.theory.arguments import generator
from tsnb.theory.forecast_law import Mixture, Simulated

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def read_level(level: object) -> float:
    """A coverage in percent, from 95 or 0.95."""
    value = real_number("level", level)
    if not 0 < value < 100 or value == 1:
        raise TsnbError(f"level is a coverage in percent, such as 95, not {value:g}.")
    return round(100 * value, 10) if value < 1 else value


def read_levels(level: Any) -> tuple[float, ...]:
    """One coverage or several, in rising order."""
    several = isinstance(level, Iterable) and not isinstance(level, str | numbers.Real)
    return tuple(sorted({read_level(one) for one in (level if several else [level])}))


def dates_ahead(past: Sample, held: Sample | None, h: int) -> pd.Index:
    """The h dates after `past`: those of the values held back, for as far as they go."""
    if held is None:
        return future_index(past.index, h)
    known = held.index[:h]
    return known if h == len(known) else known.append(future_index(past.index.append(known), h - len(known)))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Forecast(Displayable):
    """Forecasts in the data's own units.

    Attributes
    ----------
    mean, median, se : pandas.Series
        The future's mean, median and standard deviation. The first two differ after a transform.
    table : pandas.DataFrame
        Those, with the bounds at each level, and the held-back values if there are any.
    model : str
        What made the forecasts.
    notes : tuple of str
        Doubts about them.
    """

    model: str
    notes: tuple[str, ...] = ()
    _law: Mixture | Simulated
    _past: Sample
    _levels: tuple[float, ...]
    _outlook: str
    _basis: str
    _held: Sample | None = None
    _iterated: Floats | None = None

    @cached_property
    def _index(self) -> pd.Index:
        return dates_ahead(self._past, self._held, self._law.horizon)

    @property
    def _actual(self) -> Floats | None:
        if self._held is None:
            return None
        h = self._law.horizon
        return np.append(self._held.values, np.full(h, np.nan))[:h]

    @property
    def _has_mean(self) -> bool:
        return self._law.transform is None or self._law.transform.power >= 0

    @property
    def _point(self) -> Floats:
        return self._law.moments()[0] if self._has_mean else self._law.quantile(0.5)

    @property
    def mean(self) -> pd.Series:
        return pd.Series(self._point, self._index, name="mean")

    @property
    def median(self) -> pd.Series:
        return pd.Series(self._law.quantile(0.5), self._index, name="median")

    @property
    def se(self) -> pd.Series:
        return pd.Series(self._law.moments()[1] if self._has_mean else np.nan, self._index, name="se")

    def interval(self, level: float = 95) -> pd.DataFrame:
        """The `lower` and `upper` bounds that hold the future with a probability of `level` percent."""
        tail = (1 - read_level(level) / 100) / 2
        return pd.DataFrame({"lower": self._law.quantile(tail), "upper": self._law.quantile(1 - tail)}, self._index)

    @property
    def table(self) -> pd.DataFrame:
        columns: dict[str, Any] = {"mean": self.mean.to_numpy()}
        if self._law.transform is not None:
            columns["median"] = self.median.to_numpy()
        if self._iterated is not None:
            columns["iterated"] = self._iterated
        columns["se"] = self.se.to_numpy()
        for level in self._levels:
            columns[f"lower_{level:g}"], columns[f"upper_{level:g}"] = self.interval(level).to_numpy().T
        if self._actual is not None:
            columns["actual"], columns["error"] = self._actual, self._actual - columns["mean"]
        return pd.DataFrame(columns, self._index)

    def simulate(self, paths: int = 100, *, seed: int | np.random.Generator | None = None) -> pd.DataFrame:
        """Future paths, a column each, for questions about the whole future such as its total or its lowest point."""
        paths = whole_number("paths", paths, least=1, most=20_000_000 // self._law.horizon)
        return pd.DataFrame(self._law.draw(paths, generator(seed)).T, self._index).rename_axis(columns="path")

    def plot(self, *, history: int | None = None, paths: int = 0, seed: int | None = 0) -> Figure:
        """A fan chart after the last `history` observations, with that many simulated `paths` over it."""
        from tsnb.theory.forecast_plot import fan_chart

        history = None if history is None else whole_number("history", history, least=1)
        drawn = self.simulate(paths, seed=seed).to_numpy() if whole_number("paths", paths, most=1000) else None
        return fan_chart(self, history, drawn)

    def _blocks(self) -> list[Block]:
        table = self.table
        header = [f"{name.replace('_', ' ')}%" if "_" in name else name for name in table.columns]
        header[0] = "direct" if self._iterated is not None else "mean" if "median" in header else "forecast"
        header[header.index("se")] = "s.e."
        cells = np.reshape(_in_common(table.to_numpy().ravel(), table["se"].to_numpy()), table.shape).tolist()
        dates = labels(self._index, like=self._past.index)
        rows = abridged([[date, *row] for date, row in zip(dates, cells, strict=True)], 13)
        return [
            Text(self._outlook, "lead"),
            Chart(self.plot, f"Fan chart of the forecasts of {self._past.name}"),
            Table(["", *header], rows),
            Text(" ".join(filter(None, [self._scale_clause(), self._basis])), "muted"),
        ]

    def _section(self) -> list[Block]:
        """The forecast as the last part of another report."""
        return [Heading(f"Forecast from {self.model}"), *self._blocks()]

    def _scale_clause(self) -> str:
        if self._law.transform is None:
            return ""
        undone = f"The {self._law.transform.name} transform is undone"
        if not self._has_mean:
            return f"{undone}. With λ < 0 the future has no finite mean, so both columns give the median."
        return f"{undone}: the median is the plain inverse, and the mean, which the chart shows, allows for the skew."

    def _report(self) -> Report:
        steps = shown.count(self._law.horizon, "step")
        subtitle = f"{self.model}, {steps} ahead from {label(self._past.index, -1)}"
        return Report(f"Forecast of {self._past.name}", subtitle, [*self._blocks(), *note_blocks(self.notes)])


def _in_common(values: Floats, se: Floats) -> list[str]:
    """The values with enough digits to show the smallest standard error to three, and no more than nine."""
    largest = np.abs(values[np.isfinite(values)]).max(initial=0.0)
    smallest = se[np.isfinite(se) & (se > 0)].min(initial=largest)
    extra = int(np.floor(np.log10(largest)) - np.floor(np.log10(smallest))) if largest else 0
    return shown.column(values, min(max(3 + extra, 4), 9))
