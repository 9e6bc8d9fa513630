"""Users' text made harmless for each medium."""

from __future__ import annotations

import html
import re

_LETTERS = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "varepsilon", "ζ": "zeta", "η": "eta", "θ": "theta",
    "κ": "kappa", "λ": "lambda", "μ": "mu", "ν": "nu", "ξ": "xi", "π": "pi", "ρ": "rho", "σ": "sigma", "τ": "tau",
    "φ": "phi", "χ": "chi", "ψ": "psi", "ω": "omega", "Γ": "Gamma", "Δ": "Delta", "Θ": "Theta", "Λ": "Lambda",
    "Π": "Pi", "Σ": "Sigma", "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega", "∇": "nabla", "∞": "infty", "ℓ": "ell",
    "…": "dots", "√": "surd",
}  # fmt: skip
OPERATORS = {
    "±": "pm", "×": "times", "·": "cdot", "≤": "leq", "≥": "geq", "≈": "approx", "∼": "sim", "≠": "neq", "→": "to",
}  # fmt: skip
MATH_COMMANDS = {mark: f"\\{name}" for mark, name in (_LETTERS | OPERATORS).items()}
_RAISED = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵈˢ", "0123456789+-ds", strict=True))
_LOWERED = dict(zip("₀₁₂₃₄₅₆₇₈₉₊₋ₕᵢⱼₖₙₚₜ", "0123456789+-hijknpt", strict=True))
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")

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
        **{mark: f"\\textsuperscript{{{plain}}}" for mark, plain in _RAISED.items()},
        **{mark: f"\\textsubscript{{{plain}}}" for mark, plain in _LOWERED.items()},
        "′": r"\ensuremath{'}",
        "−": r"\ensuremath{-}",
        "–": "--",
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
    return for_terminal(text).translate(_LATEX)


def for_terminal(text: str) -> str:
    """Text on one line, with a space for each control character, which a terminal would obey."""
    return _CONTROLS.sub(" ", text)


def for_chart(text: str) -> str:
    """Text for matplotlib, which reads a pair of dollars as mathematics."""
    return re.sub(r"\s+", " ", for_terminal(text)).replace("$", r"\$")


def for_csv(text: str) -> str:
    """Text for a CSV cell, which a spreadsheet runs as a formula when it starts like one."""
    risky = text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(tuple("=+-@＝＋－＠"))
    return f"'{text}" if risky else text
