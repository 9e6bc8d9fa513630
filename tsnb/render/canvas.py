"""Figures and axes in the house style, made outside pyplot and without touching matplotlib's settings."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tsnb.render.escape import for_chart
from tsnb.render.picture import CSS_DPI, to_picture

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, RED, GREEN, ORANGE, PINK, SKY = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9"
PALETTE = (BLUE, RED, GREEN, ORANGE, PINK, SKY)
INK, GREY, RULE, GRID, BAND = "#24292f", "#636c76", "#b6bdc4", "#eceef1", "#d9e9f4"
WIDTH = 8.6
SMALL, NORMAL = 8.5, 9.5
_LETTERS_AN_INCH = 12.5
_LONGEST_ENTRY = 60


class NotebookFigure(Figure):
    """A figure that shows itself in a notebook even when pyplot was never imported."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        picture = to_picture(self)
        return picture.png, {"width": picture.width, "height": picture.height}

    def __repr__(self) -> str:
        return f"<Figure with {len(self.axes)} axes>"


def new_figure(
    mosaic: str = "a", height: float = 3.0, *, width: float = WIDTH, **options: Any
) -> tuple[Figure, dict[str, Axes]]:
    """A figure and its styled axes by letter: "aa;bc" is one wide panel over two. Options go to `subplot_mosaic`."""
    figure = NotebookFigure(figsize=(width, height), dpi=CSS_DPI, facecolor="white", layout="constrained")
    figure.get_layout_engine().set(w_pad=0.1, h_pad=0.08)  # type: ignore[union-attr, call-arg]
    axes = figure.subplot_mosaic(mosaic, **options)
    for ax in axes.values():
        style(ax)
    return figure, axes


def style(ax: Axes) -> None:
    """Light rules and quiet labels, so that the data stand out."""
    ax.set_facecolor("white")
    ax.set_axisbelow(True)
    ax.grid(False)
    ax.grid(True, axis="y", color=GRID, linewidth=0.8, linestyle="-")
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.spines["bottom"].set_color(RULE)
    ax.tick_params(color=RULE, labelcolor=GREY, labelsize=SMALL, length=3)
    ax.tick_params(axis="y", length=0)
    ax.locator_params(axis="y", nbins=5, steps=[1, 2, 5, 10], min_n_ticks=3)
    for axis in (ax.xaxis, ax.yaxis):
        axis.get_offset_text().set(color=GREY, fontsize=SMALL)


def label(ax: Axes, title: str, x: str = "", y: str = "") -> None:
    """The panel's title and axis labels, safe for a user's text. A title too long for its panel is cut short."""
    place = ax.get_subplotspec()
    share = len(place.colspan) / place.get_gridspec().ncols if place else ax.get_position().width
    room = int(_LETTERS_AN_INCH * share * ax.figure.bbox.width / ax.figure.dpi)
    ax.set_title(for_chart(_shortened(title, room)), loc="left", fontsize=NORMAL, fontweight="bold", color=INK)
    ax.set_xlabel(for_chart(x), fontsize=SMALL, color=GREY, labelpad=2)
    ax.set_ylabel(for_chart(y), fontsize=SMALL, color=GREY)


def legend(ax: Axes, entries: Sequence[tuple[Any, str]], loc: Any = "best", columns: int = 1) -> None:
    """A quiet legend of (artist, text) pairs, safe for a user's text."""
    # matplotlib hides a label that starts with an underscore.
    texts = [" " * text.startswith("_") + for_chart(_shortened(text, _LONGEST_ENTRY)) for _, text in entries]
    box = ax.legend(
        [artist for artist, _ in entries], texts, loc=loc, ncols=columns, fontsize=SMALL, labelcolor=INK,
        facecolor="white", edgecolor="none", framealpha=0.85, handlelength=1.5, columnspacing=1.2,
    )  # fmt: skip
    # The hairline of a long series is too thin to show its colour.
    for line in box.get_lines():
        line.set_linewidth(max(line.get_linewidth(), 1.3))


def _shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1].rstrip()}…"
