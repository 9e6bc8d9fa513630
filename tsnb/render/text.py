"""A report as plain text, for terminals."""

from __future__ import annotations

import textwrap

from tsnb.render.blocks import Beside, Block, Equation, Facts, Heading, Report, Table, Text, Verbatim

WIDTH = 100


def to_text(report: Report) -> str:
    """The whole report but its charts."""
    head = "\n".join(filter(None, [report.title, _wrap(report.subtitle)]))
    return "\n\n".join(filter(None, [head, *map(_block, report.blocks)]))


def _block(block: Block) -> str:
    match block:
        case Text(text, tone):
            return _wrap(f"Note: {text}" if tone == "note" else text)
        case Heading(text) | Verbatim(text):
            return text
        case Equation(math):
            return textwrap.fill(
                math.text, WIDTH, initial_indent="  ", subsequent_indent="      ", break_on_hyphens=False
            )
        case Table():
            return _table(block)
        case Facts(pairs):
            return _table(Table((), pairs))
        case Beside(blocks):
            return "\n\n".join(filter(None, map(_block, blocks)))
    return ""


def _wrap(text: str) -> str:
    return textwrap.fill(text, WIDTH, break_on_hyphens=False, break_long_words=False)


def _table(table: Table) -> str:
    rows = [table.header, *table.rows] if table.header else list(table.rows)
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    aligns = [str.ljust if i in table.left else str.rjust for i in range(len(widths))]
    lines = [
        "  ".join(align(cell, width) for align, cell, width in zip(aligns, row, widths, strict=True)) for row in rows
    ]
    if table.header:
        lines.insert(1, "-" * min(len(lines[0]), WIDTH + 20))
    return "\n".join(line.rstrip() for line in lines)
