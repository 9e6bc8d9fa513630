"""Model text, fitting, selection, backtests and many series."""
