"""The setting in which the numerics run."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable, Iterator
from contextvars import ContextVar

import numpy as np
import scipy.linalg  # noqa: F401 (the controller finds only the BLAS libraries that are loaded)
from threadpoolctl import ThreadpoolController

# Called at every step of every climb, so that a long fit can show that it is alive.
ON_STEP: ContextVar[Callable[[], None]] = ContextVar("on_step", default=lambda: None)


@functools.cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()


@contextlib.contextmanager
def single_threaded() -> Iterator[None]:
    """BLAS on one thread, since NumPy's and SciPy's pools fight over small matrices, and no floating-point warnings.

    A trial step may overflow; the code that takes it checks the result.
    """
    with _controller().limit(limits=1, user_api="blas"), np.errstate(all="ignore"):
        yield
