"""What a known process implies, its forecasts included."""
