"""The parts that a result describes itself with. All their strings are plain text, escaped when written."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

from tsnb.render.maths import Math

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Text:
    """A paragraph: the main finding ("lead"), a doubt ("note"), small print ("muted") or ordinary prose."""

    text: str
    tone: Literal["plain", "lead", "note", "muted"] = "plain"


@dataclass(frozen=True)
class Heading:
    """A small heading inside a report."""

    text: str


@dataclass(frozen=True)
class Equation:
    """A displayed formula."""

    math: Math


@dataclass(frozen=True)
class Table:
    """Formatted cells. The columns in `left` hold words; the rows in `strong` are emphasised."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: Sequence[int] = (0,)
    strong: Sequence[int] = ()


@dataclass(frozen=True)
class Facts:
    """Labelled values, a pair a line."""

    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Verbatim:
    """Text whose spacing matters, such as code."""

    text: str


@dataclass(frozen=True)
class Chart:
    """A figure, drawn only for a medium that can show it; `alt` describes it to a screen reader."""

    draw: Callable[[], Figure]
    alt: str


@dataclass(frozen=True)
class Beside:
    """Blocks that stand side by side where there is room."""

    blocks: Sequence[Block]


Block: TypeAlias = Text | Heading | Equation | Table | Facts | Verbatim | Chart | Beside


@dataclass(frozen=True)
class Report:
    """All that a result shows."""

    title: str
    subtitle: str
    blocks: Sequence[Block]


def note_blocks(notes: Sequence[str]) -> list[Block]:
    """A paragraph for each doubt."""
    return [Text(note, "note") for note in notes]


def abridged(rows: Sequence[Sequence[str]], most: int) -> list[Sequence[str]]:
    """At most `most` rows: the first and the last ones around a row of dots."""
    if len(rows) <= most:
        return list(rows)
    tail = most // 4
    return [*rows[: most - tail - 1], ["…"] * len(rows[0]), *rows[len(rows) - tail :]]
