"""What a process implies, drawn on given axes, so that a fit or a panel can lay it over its own sample."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator
from numpy.typing import ArrayLike
from scipy.signal import fftconvolve

from tsnb.core.arrays import Complexes, Floats
from tsnb.core.moments import durbin_levinson
from tsnb.render.canvas import BAND, BLUE, GREEN, GREY, INK, RED, RULE, SKY, SMALL, label, legend
from tsnb.render.charts import draw_lags, lag_axis
from tsnb.theory import implied, roots

if TYPE_CHECKING:
    from tsnb.theory.process import Process

_PALE = "#a9d3ee"
_LARGEST = 1e100


def unit_roots(process: Process) -> Complexes:
    """The roots of the whole differences."""
    return roots.with_seasonal(np.ones(process._whole, complex), np.ones(process.seasonal_d, complex), process.period)


def draw_roots(ax: Axes, process: Process, *, with_differences: bool = True) -> None:
    """The inverse AR and MA roots in the unit circle. Those on or beyond it are red, and repeats are counted."""
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 181))
    ax.fill(circle.real, circle.imag, facecolor=BAND + "70", edgecolor=GREY, linewidth=0.9)
    ax.axhline(0, color=RULE, linewidth=0.6, zorder=1)
    ax.axvline(0, color=RULE, linewidth=0.6, zorder=1)
    ar = np.append(process.inverse_ar_roots, unit_roots(process) if with_differences else [])
    ma = process.inverse_ma_roots
    size = 6 if max(len(ar), len(ma)) < 30 else 2.5
    keys = []
    for values, name, color, hollow in ((ar, "AR", BLUE, False), (ma, "MA", GREEN, True)):
        if len(values):
            _mark_roots(ax, values, color, size, hollow)
            keys.append(f"{'○' if hollow else '●'} {name}")
    reach = 1.15 * max(1.0, np.abs(np.append(ar, ma)).max(initial=0))
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach))
    ax.set_aspect("equal", adjustable="box", anchor="W")
    ax.grid(False)
    ax.spines["bottom"].set_visible(False)
    ax.tick_params(length=0)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(3, integer=True, symmetric=True))
    label(ax, "Inverse roots", " · ".join(keys) or "none")


def _mark_roots(ax: Axes, values: Complexes, color: str, size: float, hollow: bool) -> None:
    colors = [color if within else RED for within in roots.inside(values)]
    faces, area = ("none", (1.45 * size) ** 2) if hollow else (colors, size**2)
    ax.scatter(values.real, values.imag, area, facecolors=faces, edgecolors=colors, linewidths=size / 5, zorder=3)
    for root, repeats in zip(*np.unique(values.round(9), return_counts=True), strict=True):
        if repeats > 1 and len(values) < 60:
            ax.annotate(
                f"×{repeats}", (root.real, root.imag), (-4, -12 if hollow else 5), textcoords="offset points",
                ha="right", fontsize=SMALL, color=INK,
            )  # fmt: skip


def sample_acf(sample: ArrayLike, lags: int) -> Floats:
    """r₀…r_lags with divisor T. A gap adds nothing to the sums."""
    x = _deviations(sample)
    x = x / (np.abs(x).max() or 1.0)
    products: Floats = fftconvolve(x, x[::-1])[len(x) - 1 : len(x) + lags]
    return products / float(products[0] or 1.0)


def _deviations(sample: ArrayLike) -> Floats:
    values = np.asarray(sample, float)
    return np.where(np.isnan(values), 0.0, values - np.nanmean(values))


def draw_acf(ax: Axes, process: Process, sample: ArrayLike | None = None, lags: int = 20, *, key: bool = True) -> None:
    """The differenced process's ACF over that of `sample`, which is already differenced."""
    seen = None if sample is None else sample_acf(sample, lags)[1:]
    _theory_over_sample(ax, process.differenced().acf(lags)[1:] if process._stable else None, seen, lags, key)
    label(ax, _title("ACF", process), "lag")


def draw_pacf(ax: Axes, process: Process, sample: ArrayLike | None = None, lags: int = 20, *, key: bool = True) -> None:
    """The differenced process's PACF over that of `sample`, which is already differenced."""
    seen = None if sample is None else durbin_levinson(sample_acf(sample, lags))[1]
    _theory_over_sample(ax, process.differenced().pacf(lags) if process._stable else None, seen, lags, key)
    label(ax, _title("PACF", process), "lag")


def _title(what: str, process: Process) -> str:
    if not process._stable:
        return f"Sample {what.replace('Spectrum', 'periodogram')} only"
    return f"{what} of the differences" if len(process._delta) > 1 else what


def _theory_over_sample(ax: Axes, theory: ArrayLike | None, seen: Floats | None, lags: int, key: bool) -> None:
    entries: list[tuple[Any, str]] = []
    at = np.arange(1, lags + 1)
    values = np.concatenate([np.asarray(part, float) for part in ([0], theory, seen) if part is not None])
    if seen is not None and len(seen):
        entries.append((draw_lags(ax, at[: len(seen)], seen, color=_PALE), "sample"))
    if theory is not None and seen is None:
        draw_lags(ax, at, theory)
    elif theory is not None:
        size = float(np.clip(110 / lags, 1.8, 4.2))
        entries.insert(0, (ax.plot(at, np.asarray(theory), "o", color=BLUE, markersize=size, mew=0)[0], "theory"))
    lag_axis(ax, 1, lags)
    reach = next((reach for reach in (0.2, 0.5) if np.abs(values).max() < 0.95 * reach), 1.0)
    ticks = reach * np.linspace(-1, 1, 5)
    ax.set_ylim(-1.06 * reach, 1.06 * reach)
    ax.set_yticks(ticks, [f"{tick:g}".replace("-", "−") for tick in ticks])
    if key and len(entries) > 1:
        legend(ax, entries, "lower right" if values.max() >= -values.min() else "upper right", 2)


def draw_psi(ax: Axes, process: Process, lags: int = 20) -> None:
    """The ψ-weights: the response to one shock."""
    _draw_weights(ax, 0, implied.psi_weights(process, lags))
    label(ax, "ψ-weights: response to a shock", "lag")


def draw_pi(ax: Axes, process: Process, lags: int = 20) -> None:
    """The π-weights: the process as an autoregression."""
    _draw_weights(ax, 1, implied.pi_weights(process, lags))
    label(ax, "π-weights: on past values", "lag")


def _draw_weights(ax: Axes, first: int, weights: Floats) -> None:
    shown = np.where(np.abs(weights) < _LARGEST, weights, np.nan)
    draw_lags(ax, first + np.arange(len(weights)), shown)
    if not weights.any():
        ax.set_ylim(-1, 1)


def draw_spectrum(ax: Axes, process: Process, sample: ArrayLike | None = None) -> None:
    """The differenced process's spectrum on a log scale, over the periodogram of `sample` (already differenced)."""
    shown = []
    if sample is not None and (n := np.size(sample)) > 2:
        x, k = _deviations(sample), np.arange(1, n // 2 + 1)
        with np.errstate(over="ignore"):
            ordinates = np.abs(np.fft.rfft(x)[k]) ** 2 / (2 * np.pi * np.isfinite(sample).sum())
        ax.plot(2 * np.pi * k / n, ordinates, "o", color=SKY, alpha=0.7, markersize=min(3.2, 11 / n**0.25), mew=0)
        shown.append(ordinates)
    if process._stable:
        omega = np.linspace(0, np.pi, max(400, min(24 * process.period, 12_000)) + 1)
        density = implied.spectral_density(process, omega)
        ax.plot(omega, density, color=BLUE, linewidth=1.5 if process.period < 30 else 0.6)
        shown.append(density)
    _log_limits(ax, [part[(part > 0) & (part < np.inf)] for part in shown])
    ax.set_xlim(-0.04, np.pi + 0.04)
    ax.set_xticks(np.pi * np.arange(5) / 4, ["0", "π/4", "π/2", "3π/4", "π"])
    label(ax, _title("Spectrum", process), "frequency ω")


def _log_limits(ax: Axes, parts: list[Floats]) -> None:
    """Leave out the few values near zero, which would flatten the rest."""
    parts = [part for part in parts if len(part)] or [np.ones(1)]
    low, high = min(float(np.quantile(part, 0.04)) for part in parts), max(float(part.max()) for part in parts)
    margin = max(1.6, float(np.sqrt(110 * low / high)))
    ax.set_ylim(low / margin, high * margin)
    ax.set_yscale("log")
    ax.yaxis.set_major_locator(LogLocator(numticks=5))
    ax.yaxis.set_minor_locator(NullLocator())
    ax.yaxis.set_major_formatter(lambda value, _: f"{value:.4g}".replace("e-0", "e-").replace("e+0", "e"))


def draw_triangle(ax: Axes, process: Process) -> None:
    """(φ₁, φ₂) in the region where an AR(2) is stationary; below the parabola φ₁² + 4φ₂ = 0 it has cycles."""
    phi1, phi2 = (*process.ar, 0.0, 0.0)[:2]
    x = np.linspace(-2, 2, 81)
    ax.fill([-2, 0, 2], [-1, 1, -1], facecolor=BAND + "70", edgecolor=GREY, linewidth=0.9)
    ax.fill(x, -(x**2) / 4, facecolor=BAND, edgecolor=RULE, linewidth=0.7, zorder=0.9)
    for height, text in ((0.2, "real roots"), (-0.85, "cycles")):
        ax.text(0, height, text, ha="center", fontsize=SMALL, color=GREY)
    ax.plot(phi1, phi2, "o", color=BLUE if roots.inside(process._ar_parts[0]).all() else RED, markersize=7)
    ax.grid(False)
    label(ax, "Stationary AR(2) region", "φ₁", "φ₂")
