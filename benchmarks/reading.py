"""CPU time of tsnb.read beside pandas.read_csv, which is told the format that tsnb has to find out.

python benchmarks/reading.py
"""

from __future__ import annotations

import io
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import tsnb

ROWS = (10_000, 100_000, 1_000_000)
# Each layout: its columns, how it writes dates, and its delimiter and decimal mark.
LAYOUTS = {
    "date and close": (["Close"], "%Y-%m-%d %H:%M:%S", {}),
    "five prices": (["Open", "High", "Low", "Close", "Adj Close"], "%Y-%m-%d %H:%M:%S", {}),
    "day first, decimal comma": (["Close"], "%d.%m.%Y %H:%M", {"sep": ";", "decimal": ","}),
}


def with_pandas(content: bytes, column: str, dates: str, marks: dict[str, str]) -> pd.Series:
    return pd.read_csv(io.BytesIO(content), index_col=0, parse_dates=True, date_format=dates, **marks)[column]


def cpu_seconds(read: Callable[[], pd.Series]) -> tuple[float, pd.Series]:
    """The best of three runs, and what was read."""
    times = []
    for _ in range(3):
        start = time.process_time()
        series = read()
        times.append(time.process_time() - start)
    return min(times), series


def main() -> None:
    print(f"{'layout':<26}{'rows':>10}{'MB':>7}{'tsnb s':>9}{'pandas s':>10}{'ratio':>7}")
    for layout, (names, dates, marks) in LAYOUTS.items():
        for rows in ROWS:
            prices = 100 * np.exp(np.random.default_rng(0).normal(0, 1e-3, (rows, len(names))).cumsum(axis=0))
            frame = pd.DataFrame(prices.round(4), pd.date_range("2015-01-01", periods=rows, freq="min"), names)
            content = frame.to_csv(index_label="Date", date_format=dates, **marks).encode()
            ours, found = cpu_seconds(partial(tsnb.read, content, quiet=True))
            theirs, expected = cpu_seconds(partial(with_pandas, content, names[-1], dates, marks))
            assert np.allclose(found, expected) and found.index.equals(expected.index)
            print(f"{layout:<26}{rows:>10,}{len(content) / 1e6:>7.1f}{ours:>9.3f}{theirs:>10.3f}{ours / theirs:>7.1f}")


if __name__ == "__main__":
    main()
