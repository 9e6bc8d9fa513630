"""Arrays in, arrays out: polynomials, likelihood, optimiser and prediction."""
