"""Plain values in; text, HTML, LaTeX or a figure out."""
