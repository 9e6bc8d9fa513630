"""Users' text made harmless for each medium."""

from __future__ import annotations

import html
import re

_GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "varepsilon", "θ": "theta", "λ": "lambda",
    "μ": "mu", "π": "pi", "ρ": "rho", "σ": "sigma", "τ": "tau", "φ": "phi", "χ": "chi", "ψ": "psi", "ω": "omega",
    "Δ": "Delta", "Θ": "Theta", "Σ": "Sigma", "Φ": "Phi", "∇": "nabla", "∞": "infty", "±": "pm", "×": "times",
    "≤": "leq", "≥": "geq", "·": "cdot", "…": "dots", "≈": "approx", "ℓ": "ell", "∼": "sim",
}  # fmt: skip
MATH_COMMANDS = {letter: f"\\{name}" for letter, name in _GREEK.items()}

_LATEX = str.maketrans(
    {
        **{mark: f"\\{mark}" for mark in "&%$#_{}"},
        **{letter: f"\\ensuremath{{{command}}}" for letter, command in MATH_COMMANDS.items()},
        **{mark: f"\\ensuremath{{{mark}}}" for mark in "<>|"},
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "[": "{[}",
        "]": "{]}",
        "²": r"\textsuperscript{2}",
        "−": r"\ensuremath{-}",
        "–": "--",
        "\n": " ",
    }
)


def for_html(text: str) -> str:
    """Text for an HTML page. A dollar stands in an element of its own, where MathJax cannot pair it."""
    return html.escape(text, quote=False).replace("$", "<span>$</span>")


def for_attribute(text: str) -> str:
    """Text for a quoted HTML attribute."""
    return html.escape(text.replace("$", "＄"))


def for_latex(text: str) -> str:
    """Text for LaTeX's text mode."""
    return text.translate(_LATEX)


def for_chart(text: str) -> str:
    """Text for matplotlib, which reads a pair of dollars as mathematics."""
    return re.sub(r"\s+", " ", text).replace("$", r"\$")


def for_csv(text: str) -> str:
    """Text for a CSV cell, which a spreadsheet runs as a formula when it starts like one."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text
