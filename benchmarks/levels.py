"""Whether intervals and tests hold their nominal levels, by seeded simulation. Each line should be near 5%.

python benchmarks/levels.py [SAMPLES]      (2,000 by default; the slow methods use a quarter as many)
"""

import sys

import numpy as np

import tsnb

N = 300
ARMA, AR = tsnb.Process([0.6], [0.3], mean=1), tsnb.Process([0.5])


def misses(interval, truth: float) -> bool:
    return not interval["lower"] <= truth <= interval["upper"]


def arma(seed: int) -> dict[str, bool]:
    y = ARMA.simulate(N + 5, seed=seed)
    fit, opg = (tsnb.fit(y[:N], "ARMA(1,1)", cov=cov) for cov in ("hessian", "opg"))
    intercept, gappy = fit.delta(lambda p: p["mean"] * (1 - p["ar1"])), y[:N].mask(y.index[:N] % 10 == 5)
    with_gaps = tsnb.fit(gappy, "ARMA(1,1)")
    return {
        **{
            f"ARMA(1,1): interval for {name}": misses(fit.confint().loc[name], value)
            for name, value in (("ar1", 0.6), ("ma1", 0.3), ("mean", 1))
        },
        "ARMA(1,1): OPG interval for ar1": misses(opg.confint().loc["ar1"], 0.6),
        "ARMA(1,1): delta interval for the intercept": abs(intercept.estimate - 0.4) > 1.96 * intercept.se,
        "ARMA(1,1): forecast interval, 5 steps": misses(fit.forecast(5).interval().iloc[-1], y.iloc[-1]),
        "ARMA(1,1): Ljung-Box on residuals": fit.diagnose().ljung_box.rejected,
        "ARMA(1,1): McLeod-Li on residuals": fit.diagnose().mcleod_li.rejected,
        "ARMA(1,1), 10% gaps: interval for ar1": misses(with_gaps.confint().loc["ar1"], 0.6),
        "ARMA(1,1), 10% gaps: Ljung-Box on residuals": with_gaps.diagnose().ljung_box.rejected,
    }


def autoregression(seed: int) -> dict[str, bool]:
    y, clustered = AR.simulate(N, seed=seed), AR.simulate(1000, noise="garch", alpha=0.15, beta=0.8, seed=seed)
    found = {
        "AR(1): likelihood ratio against AR(3)": tsnb.lr_test(tsnb.fit(y, "AR(1)"), tsnb.fit(y, "AR(3)")).rejected,
        "AR(1): least-squares interval": misses(tsnb.fit(y, "AR(1)", method="ols").confint().loc["ar1"], 0.5),
    }
    for cov in ("hessian", "sandwich"):
        interval = tsnb.fit(clustered, "AR(1)", cov=cov).confint().loc["ar1"]
        found[f"AR(1), GARCH noise, n = 1,000: {cov} interval"] = misses(interval, 0.5)
    return found


def unit_roots(seed: int) -> dict[str, bool]:
    noise = tsnb.Process().simulate(N, seed=seed)
    found = {
        f"random walk: Dickey-Fuller {kind}": tsnb.dftest(noise.cumsum(), kind=kind).rejected for kind in ("t", "coef")
    }
    return found | {
        "white noise: KPSS": tsnb.kpss(noise).rejected,
        "white noise: Jarque-Bera": tsnb.jarque_bera(noise).rejected,
    }


def slow(seed: int) -> dict[str, bool]:
    memory = tsnb.Process(d=0.3).simulate(1000, seed=seed)
    short = AR.simulate(61, shocks=np.random.default_rng(seed).exponential(size=61) - 1)
    forecast = tsnb.fit(short[:60], "AR(1)", method="ols").forecast(1, interval="bootstrap", seed=seed)
    profile = tsnb.fit(ARMA.simulate(N, seed=seed), "ARMA(1,1)").confint(method="profile")
    return {
        "ARMA(1,1): profile interval for ar1": misses(profile.loc["ar1"], 0.6),
        "ARFIMA(0,d,0), n = 1,000: interval for d": misses(tsnb.fit(memory, "ARFIMA(0,d,0)").confint().loc["d"], 0.3),
        "AR(1), skewed noise, n = 60: bootstrap forecast interval": misses(forecast.interval().iloc[0], short.iloc[-1]),
    }


def main(samples: int = 2000) -> None:
    print(f"Rejections or misses at a nominal 5%, with n = {N} unless stated")
    for experiment, count in ((arma, samples), (autoregression, samples), (unit_roots, samples), (slow, samples // 4)):
        outcomes = [experiment(seed) for seed in range(count)]
        for name in outcomes[0]:
            share = np.mean([outcome[name] for outcome in outcomes])
            print(f"{name:60} {100 * share:5.1f} ± {100 * np.sqrt(share * (1 - share) / count):.1f}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
