"""The recursive filter in the form that the inner loops need."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import signal

# Added to a filter's input, this keeps a dying response out of the denormal numbers, which are very slow.
FLOOR = 1e-100
ONE = np.ones(1)

# On a short series, lfilter spends longer checking its arguments than its kernel spends filtering.
recursive_filter: Any = getattr(getattr(signal, "_sigtools", None), "_linear_filter", signal.lfilter)
