"""A progress bar that appears once work has taken a second, and goes when it ends."""

from __future__ import annotations

import builtins
import contextlib
import sys
import time
from collections.abc import Iterator
from contextvars import ContextVar
from typing import Any

from tsnb.render.escape import for_html

DELAY, INTERVAL = 1.0, 0.2
_OUTERMOST: ContextVar[Progress | None] = ContextVar("progress", default=None)


class Progress:
    """Counts finished steps. It is drawn only where someone is watching: a live notebook or a terminal."""

    def __init__(self, task: str, total: int | None) -> None:
        self._task, self._total, self._done = task, total, 0
        self._start = time.monotonic()
        self._due = self._start + DELAY
        self._handle: Any = None
        self._width = 0

    def advance(self) -> None:
        """Count one more step."""
        self._done += 1
        self.pulse()

    def pulse(self) -> None:
        """Redraw the outermost bar, if that is due."""
        bar = _OUTERMOST.get() or self
        if (now := time.monotonic()) >= bar._due:
            bar._due = now + INTERVAL
            bar._draw(now - bar._start)

    def _draw(self, elapsed: float) -> None:
        from tqdm import tqdm

        counted = "{n_fmt}/{total_fmt}, {remaining} to go" if self._total else "{elapsed}"
        if _in_live_notebook():
            text = f"{self._task}: {tqdm.format_meter(self._done, self._total, elapsed, bar_format=counted)}"
            value = f' value="{self._done}" max="{self._total}"' if self._total else ""
            bundle = {"text/plain": text, "text/html": f"<progress{value}></progress> {for_html(text)}"}
            if self._handle is None:
                self._handle = vars(builtins)["display"](bundle, raw=True, display_id=True)
            else:
                self._handle.update(bundle, raw=True)
        elif sys.stderr is not None and sys.stderr.isatty():
            layout = "{desc}: " + ("|{bar:24}| " if self._total else "") + counted
            text = tqdm.format_meter(self._done, self._total, elapsed, prefix=self._task, bar_format=layout)
            print(f"\r{text:<{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(text)

    def _erase(self) -> None:
        if self._handle is not None:
            # IPython drops an update that has no data at all.
            self._handle.update({"text/plain": ""}, raw=True)
        if self._width:
            print(f"\r{' ' * self._width}\r", end="", file=sys.stderr, flush=True)


@contextlib.contextmanager
def progress(task: str, total: int | None = None) -> Iterator[Progress]:
    """A bar for `total` steps, or a clock when their number is unknown. Inside another, it keeps that one moving."""
    bar = Progress(task, total)
    token = _OUTERMOST.set(_OUTERMOST.get() or bar)
    try:
        yield bar
    finally:
        _OUTERMOST.reset(token)
        bar._erase()


def _in_live_notebook() -> bool:
    """Whether a cell is running for a front end. Batch runners such as nbconvert and nbval refuse keyboard input."""
    shell = vars(builtins).get("get_ipython", lambda: None)()
    request = getattr(shell, "parent_header", None) or {}
    return bool(request.get("content", {}).get("allow_stdin"))
