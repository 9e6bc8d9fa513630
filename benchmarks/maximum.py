"""How often each package reaches the best likelihood that any finds, and how long it takes.

python benchmarks/maximum.py [EVERY]      (every EVERY-th M3 series of 40 or more values; 60 by default)

Each package runs with its own defaults and thread settings. Its ARMA coefficients are scored by one dense likelihood.
"""

import sys
import time
import warnings

import numpy as np
import pandas as pd
from peers import competition, has_r, in_r, setting
from scipy import linalg
from statsmodels.tsa.arima_process import arma_acovf

import tsnb

PLAIN = [(1, 1, 1), (2, 1, 1), (1, 1, 2), (2, 1, 2), (3, 1, 2), (3, 1, 3)]
SEASONAL = [((0, 1, 1), (0, 1, 1)), ((1, 1, 1), (0, 1, 1)), ((2, 1, 1), (1, 1, 1)), ((2, 1, 2), (0, 1, 1))]
SLACK, TURN = 0.05, 10


def cases(every: int) -> list[tuple]:
    found = []
    for i, series in enumerate(s for s in competition("M3", every, first=7) if len(s["past"]) >= 40):
        y, period = series["past"], series["period"]
        if period > 1 and i % 5 < 2:
            found += [(y, order, (*seasonal, period)) for order, seasonal in SEASONAL]
        else:
            found += [(y, order, (0, 0, 0, 0)) for order in PLAIN]
    return found


def with_tsnb(y, order, seasonal, **options):
    fit = tsnb.fit(y, (order, seasonal), **options)
    assert len(fit.se)  # computed on first use, so asked for here to count their time
    return fit.params.to_numpy()


def with_statsforecast(y, order, seasonal):
    from statsforecast.models import ARIMA

    model = ARIMA(order=order, seasonal_order=seasonal[:3], season_length=seasonal[3] or 1)
    return np.array(list(model.fit(y).model_["coef"].values()))


def with_pmdarima_rs(y, order, seasonal):
    import pmdarima_rs

    return np.asarray(pmdarima_rs.ARIMA(order, seasonal, with_intercept=False, suppress_warnings=True).fit(y).params())


def with_rustima(y, order, seasonal):
    import rustima

    return np.asarray(rustima.SARIMAXModel(y, order, seasonal).fit().params)


def with_statsmodels(y, order, seasonal):
    from statsmodels.tsa.arima.model import ARIMA

    return ARIMA(y, order=order, seasonal_order=seasonal).fit().params


PACKAGES = {
    "tsnb": with_tsnb,
    "tsnb, starts=1": lambda *case: with_tsnb(*case, starts=1),
    "pmdarima-rs": with_pmdarima_rs,
    "rustima": with_rustima,
    "statsforecast": with_statsforecast,
    "statsmodels": with_statsmodels,
}


def dense_loglik(y, order, seasonal, coefficients) -> float:
    s = seasonal[3] or 1
    ar, ma, sar, sma, _ = np.split(coefficients, np.cumsum([order[0], order[2], seasonal[0], seasonal[2]]))
    f, t = (np.convolve(np.r_[1, a], np.r_[1, np.kron(b, np.eye(s)[-1])]) for a, b in ((-ar, -sar), (ma, sma)))
    w = np.diff(y[s:] - y[:-s] if seasonal[1] else y, order[1])
    try:
        root = linalg.cholesky(linalg.toeplitz(arma_acovf(f, t, len(w))), lower=True)
    except (ValueError, linalg.LinAlgError):
        return -np.inf
    e = linalg.solve_triangular(root, w, lower=True)
    return -len(w) / 2 * np.log(2 * np.pi * np.e * np.mean(e**2)) - np.log(root.diagonal()).sum()


def timed(function, case) -> tuple[float, np.ndarray]:
    start = time.perf_counter()
    try:
        coefficients = function(*case)
    except Exception:
        coefficients = np.full(1, np.nan)
    return time.perf_counter() - start, coefficients


def main(every: int = 60) -> None:
    warnings.simplefilter("ignore")
    chosen, runs = cases(every), {name: [] for name in PACKAGES}
    for function in PACKAGES.values():
        function(*chosen[0])
    # The packages take turns, so that a busy spell of the machine slows all alike.
    for first in range(0, len(chosen), TURN):
        for name, function in PACKAGES.items():
            runs[name] += [timed(function, case) for case in chosen[first : first + TURN]]
    if has_r():
        body = "coef(arima(v[-(1:7)], v[1:3], list(order = v[4:6], period = max(v[7], 1))))"
        runs["R arima"] = [(row[0], row[1:]) for row in in_r(body, ([*o, *s, *y] for y, o, s in chosen))]
    scores = pd.DataFrame(
        {
            name: [
                dense_loglik(*case, x) if np.isfinite(x).all() else -np.inf
                for case, (_, x) in zip(chosen, run, strict=True)
            ]
            for name, run in runs.items()
        }
    )
    harder = [tsnb.fit(y, (order, seasonal), starts=150).params.to_numpy() for y, order, seasonal in chosen]
    best = np.maximum(scores.max(axis=1), [dense_loglik(*case, x) for case, x in zip(chosen, harder, strict=True)])
    seconds = pd.Series({name: sum(taken for taken, _ in run) for name, run in runs.items()})
    table = {
        "at the best, %": 100 * scores.ge(best - SLACK, axis=0).mean(),
        "failed": np.isinf(scores).sum(),
        "ms a fit": 1000 * seconds / len(chosen),
        "time / tsnb": seconds / seconds["tsnb"],
        "time / starts=1": seconds / seconds["tsnb, starts=1"],
    }
    print(f"{len(chosen)} fits; {setting('pmdarima-rs', 'rustima', 'statsforecast', 'statsmodels')}")
    print(pd.DataFrame(table).round(2).to_string())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
