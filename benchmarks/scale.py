"""Time and peak memory of large fits, each in a process of its own, beside statsforecast where that can finish.

python benchmarks/scale.py      (Linux or macOS)
"""

import resource
import subprocess
import sys
import time

import numpy as np
from peers import setting
from scipy import signal

PATIENCE = 60
CASES = {
    **{f"ARMA(2,2), n = {n:,}": (n, (2, 0, 2), (0, 0, 0, 0)) for n in (10_000, 100_000, 1_000_000)},
    "ARIMA(1,0,1)(0,1,1)[365], n = 3,650": (3650, (1, 0, 1), (0, 1, 1, 365)),
    "ARFIMA(1,d,1), n = 5,000": (5000, None, None),
}


def run(case: str, package: str) -> None:
    """Fit, take standard errors and forecast, then print the seconds and the process's peak megabytes."""
    import tsnb

    n, order, seasonal = CASES[case]
    y = signal.lfilter([1, 0.5, 0.3], [1, -0.6, 0.2], np.random.default_rng(0).standard_normal(n))
    if order is None:
        y = tsnb.returns(tsnb.datasets.load("wti")).abs()[-n:]
    elif seasonal[3]:
        y = (
            y
            + 5 * np.sin(2 * np.pi * np.arange(n) / 365)
            + np.random.default_rng(1).normal(size=(10, 365)).cumsum(0).ravel()
        )
    if package == "tsnb":
        fit = tsnb.fit
        start = time.perf_counter()
        result = fit(y, "ARFIMA(1,d,1)" if order is None else (order, seasonal))
        assert np.isfinite([*result.se, *result.forecast(10).mean]).all()
    else:
        from statsforecast.models import ARIMA

        start = time.perf_counter()
        ARIMA(order=order, seasonal_order=seasonal[:3], season_length=seasonal[3] or 1).forecast(y, 10)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(time.perf_counter() - start, peak)


def measure(case: str, package: str) -> tuple[float, float] | None:
    try:
        done = subprocess.run(
            [sys.executable, __file__, case, package], capture_output=True, timeout=PATIENCE, check=True
        )
    except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
        return None
    seconds, megabytes = map(float, done.stdout.split())
    return seconds, megabytes


def main() -> None:
    print(setting("statsforecast"))
    for case, (_, order, _) in CASES.items():
        ours, theirs = measure(case, "tsnb"), order and measure(case, "statsforecast")
        peer = f"no result in {PATIENCE} s" if order else "has no such model"
        if theirs:
            peer = f"{theirs[0] / ours[0]:.2f} times the time, {theirs[1] / ours[1]:.2f} times the memory"
        print(f"{case:38} {ours[0]:6.2f} s {ours[1]:5.0f} MB   statsforecast: {peer}", flush=True)


if __name__ == "__main__":
    run(*sys.argv[1:]) if sys.argv[1:] else main()
