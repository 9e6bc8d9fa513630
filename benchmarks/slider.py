"""Time a slider step in the process lab beside the same picture made with statsmodels and pyplot.

Run it as `python benchmarks/slider.py`. Each step runs from the new coefficient to the encoded image, without the
browser. Times are the processor's, and the rivals take turns, so that a busy machine slows all alike.
"""

import io
import time

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
from statsmodels.tsa.arima_process import ArmaProcess
from statsmodels.tsa.stattools import acf, pacf

import tsnb

PHI2, N, LAGS = -0.7, 200, 20
SWEEP = np.arange(-80, 81, 2) / 50
SHOCKS = np.random.default_rng(0).standard_normal(N)


def with_pyplot(phi1, dpi):
    """The lab's seven panels in a new figure, as a function under `interact` would draw them."""
    process = ArmaProcess.from_coeffs([phi1, PHI2])
    path, lags = process.generate_sample(N, distrvs=lambda size: SHOCKS), np.arange(1, LAGS + 1)
    figure, axes = plt.subplot_mosaic("aabc;defg", figsize=(9, 4), dpi=dpi)
    circle, inverse = np.exp(2j * np.pi * np.linspace(0, 1, 181)), 1 / process.arroots
    axes["a"].plot(path)
    axes["b"].plot([-2, 0, 2, -2], [-1, 1, -1, -1], "-", phi1, PHI2, "o")
    axes["c"].plot(circle.real, circle.imag, "-", inverse.real, inverse.imag, "o")
    for name, sample, theory in (("d", acf, process.acf), ("e", pacf, process.pacf)):
        axes[name].vlines(lags, 0, sample(path, nlags=LAGS)[1:])
        axes[name].plot(lags, theory(LAGS + 1)[1:], "o")
    axes["f"].vlines(np.arange(LAGS + 1), 0, process.impulse_response(LAGS + 1))
    axes["g"].semilogy(*process.periodogram(300))
    axes["g"].plot(2 * np.pi * np.fft.rfftfreq(N)[1:], np.abs(np.fft.rfft(path)[1:]) ** 2 / (2 * np.pi * N), ".")
    for ax, title in zip(axes.values(), ["Path", "Region", "Roots", "ACF", "PACF", "ψ", "Spectrum"], strict=True):
        ax.set_title(title)
    figure.savefig(io.BytesIO(), format="png")
    plt.close(figure)


def sliders(widget):
    if isinstance(widget, ipywidgets.FloatSlider):
        yield widget
    for child in getattr(widget, "children", ()):
        yield from sliders(child)


def main():
    plt.switch_backend("agg")
    lab = tsnb.lab("process", ar=[0.01, PHI2], n=N)
    slider = next(sliders(lab.widget))

    def with_tsnb(phi1):
        slider.value = phi1
        assert lab.result.ar[0] == phi1

    steps = {
        "tsnb, 1800 × 800 pixels": with_tsnb,
        "statsmodels and pyplot, 1800 × 800": lambda phi1: with_pyplot(phi1, 200),
        "statsmodels and pyplot, 900 × 400": lambda phi1: with_pyplot(phi1, 100),
    }
    times = {name: [] for name in steps}
    for phi1 in (0.5, *SWEEP):
        for name, step in steps.items():
            start = time.process_time()
            step(phi1)
            times[name].append(1000 * (time.process_time() - start))
    ours = np.median(next(iter(times.values()))[1:])
    print(f"{len(SWEEP)} steps of φ₁ in an AR(2), T = {N}\n{'':36}{'median':>8}{'mean':>8}{'90%':>8}{'ratio':>8}")
    for name, (_, *each) in times.items():
        figures = (np.median(each), np.mean(each), np.quantile(each, 0.9))
        print(f"{name:36}{''.join(f'{ms:5.0f} ms' for ms in figures)}{np.median(each) / ours:8.1f}")


if __name__ == "__main__":
    main()
