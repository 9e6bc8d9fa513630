"""Split a magic's line, `EXPRESSION [MODEL] key=value ...`, into its parts. Nothing is evaluated here."""

from __future__ import annotations

import io
import itertools
import keyword
import re
import tokenize
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from tsnb.errors import TsnbError

_ORDERS = re.compile(r"\(\s*\d+\s*,\s*\d+\s*,\s*\d+\s*\)")
_QUOTED = r"""(?<![^\s=])[rR]?(?:"[^"]*"|'[^']*')"""


@dataclass(frozen=True)
class Line:
    """The text of each part of a line."""

    expression: str
    model: str
    options: dict[str, str]


class _Token(NamedTuple):
    """A token outside all brackets. `opens` and `closes` say whether an operand can start or end with it."""

    text: str
    start: int
    end: int
    opens: bool
    closes: bool


def _tokens(line: str) -> Iterator[_Token]:
    depth = 0
    try:
        # The multiplication sign of a seasonal model is no Python.
        for token in tokenize.generate_tokens(io.StringIO(line.replace("×", "x")).readline):
            kind, text = tokenize.tok_name[token.type], token.string
            if kind == "COMMENT":
                break
            depth -= kind == "FSTRING_END" or (kind == "OP" and text in ")]}")
            if depth < 0 or (kind == "ERRORTOKEN" and text in ("'", '"')):
                raise tokenize.TokenError
            if not depth and text.strip():
                word = kind == "NAME" and (not keyword.iskeyword(text) or text in ("True", "False", "None"))
                whole = word or kind in ("NUMBER", "STRING")
                opens, closes = whole or kind == "FSTRING_START", whole or kind == "FSTRING_END" or text in ")]}"
                yield _Token(text, token.start[1], token.end[1], opens, closes)
            depth += kind == "FSTRING_START" or (kind == "OP" and text in "([{")
        if depth:
            raise tokenize.TokenError
    except (tokenize.TokenError, SyntaxError):
        raise TsnbError(f"Cannot read {line!r}: check that its brackets and quotes are closed.") from None


def split_line(line: str) -> Line:
    """The parts of `line`. The model starts where Python's expression cannot go on."""
    line = " ".join(line.strip().splitlines())
    tokens = list(_tokens(line))
    keys = [i for i, (a, b) in enumerate(itertools.pairwise(tokens)) if b.text == "=" and a.text.isidentifier()]

    def text(part: list[_Token]) -> str:
        return line[part[0].start : part[-1].end].rstrip(", ") if part else ""

    options: dict[str, str] = {}
    for first, stop in itertools.pairwise([*keys, len(tokens)]):
        add_option(options, tokens[first].text, text(tokens[first + 2 : stop]))
    head = tokens[: keys[0]] if keys else tokens
    if flag := re.search(r"(?:^|\s)--([a-z]\w*)", text(head)):
        raise TsnbError(f"Options are written key=value, such as {flag[1]}=..., with no dashes.")
    for i, (before, token) in enumerate(itertools.pairwise(head), 1):
        apart = token.start > before.end
        if before.closes and apart and (token.opens or _ORDERS.match(line, token.start)):
            return Line(text(head[:i]), text(head[i:]), options)
    return Line(text(head), "", options)


def add_option(options: dict[str, str], key: str, value: str) -> None:
    """Note one option, refusing an empty or repeated one."""
    if not value:
        raise TsnbError(f"{key}= needs a value.")
    if key in options:
        raise TsnbError(f"{key}= is given twice. Keep one.")
    options[key] = value


def split_models(text: str) -> list[str]:
    """The models of a list written with commas."""
    commas = [token.start for token in _tokens(text) if token.text == ","]
    parts = (text[start + 1 : stop].strip() for start, stop in itertools.pairwise([-1, *commas, len(text)]))
    return [part for part in parts if part]


def split_cell(line: str, cell: str) -> tuple[Line, list[str]]:
    """The first line with the body's options added to its own, and the models of both."""
    first = split_line(line)
    options, models = dict(first.options), split_models(first.model)
    for row in cell.splitlines():
        parts = split_line(f"_ {row}")
        if parts.expression != "_":
            models.append(parts.expression[1:].strip())
        if parts.model and parts.options:
            raise TsnbError(
                f"The line {row.strip()!r} has both a model and an option. Options apply to every model, so give each "
                "a line of its own; to set models with different options side by side, use tsnb.backtest."
            )
        models += split_models(parts.model)
        for key, value in parts.options.items():
            add_option(options, key, value)
    return Line(first.expression, "", options), models


def split_source(line: str) -> Line:
    """The parts of a line that starts with a path, which is no Python: it keeps its backslashes and spaces."""
    masked = re.sub(_QUOTED, lambda match: "_" * len(match[0]), line)
    end = comment.start() if (comment := re.search(r"(?:^|\s)#", masked)) else len(line)
    keys = list(re.finditer(r"(?:^|\s)([A-Za-z_]\w*)\s*=", masked[:end]))
    stops = [key.start() for key in keys] + [end]
    options: dict[str, str] = {}
    for key, stop in zip(keys, stops[1:], strict=True):
        add_option(options, key[1], line[key.end() : stop].strip())
    return Line(line[: stops[0]].strip(), "", options)


def unquoted(text: str) -> str | None:
    """What stands between the quotes of `text`, exactly as written, or None if it is not quoted."""
    return text.lstrip("rR")[1:-1] if re.fullmatch(_QUOTED, text) else None
