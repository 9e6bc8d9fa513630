"""Tab completion of options, their choices, models, labs, bundled series and the user's variables."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

from tsnb.magics.vocabulary import LABS, MODELS, OPTIONS

_MAGIC = re.compile(rf"\s*(?:[\w.]+\s*=\s*)?%%?({'|'.join(OPTIONS)})\s(.*)", re.DOTALL)
_HAS_MODEL = re.compile(rf"\b({'|'.join(map(re.escape, MODELS))}).*(?<![,\s])\s+$", re.IGNORECASE)


def completions(text: str, variables: Iterable[str] = ()) -> tuple[str, list[str]]:
    """The word that ends `text`, the cell up to the cursor, and what it could become."""
    in_body = text.lstrip().startswith("%%arma")
    match = _MAGIC.match(text if in_body else text.rpartition("\n")[2])
    if match is None:
        return "", []
    magic, rest = match.groups()
    word = re.split(r"\W", rest)[-1]
    before = rest[: len(rest) - len(word)]
    nested = sum(map(before.count, "([{")) > sum(map(before.count, ")]}"))
    own = () if nested or before[-1:].strip() not in ("", "=", ",") else _candidates(magic, before)
    found = [item for item in own if item.casefold().startswith(word.casefold())]
    # IPython completes no variables on a magic's line.
    if word and not found and not before.endswith((".", "'", '"', "/", "\\")):
        found = sorted(name for name in variables if name.startswith(word))
    return word, found


def _candidates(magic: str, before: str) -> Iterable[str]:
    keys = OPTIONS[magic]
    if magic == "lab":
        name = before.split()[0] if before.strip() else ""
        if name not in LABS:
            return () if name else LABS
        from tsnb.panels.labs import lab_options

        keys = lab_options(name)
    if valued := re.search(r"(\w+)\s*= *$", before):
        return keys.get(valued[1], ())
    if not before.strip():
        if magic != "tsload":
            return ()
        from tsnb.datasets import NAMES

        return NAMES
    unused = [f"{key}=" for key in keys if not re.search(rf"\b{key}\s*=", before)]
    line = before.rpartition("\n")[2]
    takes_model = magic in ("arma", "forecast", "backtest") and "=" not in line and not _HAS_MODEL.search(line)
    return [*(MODELS if takes_model else ()), *unused]


class Matcher:
    """A matcher for IPython's completer. Before IPython 8.6 it sees the current line alone."""

    def __init__(self, completer: Any) -> None:
        from IPython.core import completer as module

        self._completer, self._simple = completer, getattr(module, "SimpleCompletion", None)
        self.matcher_api_version = 1 if self._simple is None else 2
        self.matcher_identifier = self.__qualname__ = "tsnb"

    def __call__(self, context: Any) -> Any:
        if self._simple is None:
            return completions(self._completer.text_until_cursor, self._completer.namespace)[1]
        earlier = context.full_text.split("\n")[: context.cursor_line]
        word, found = completions("\n".join([*earlier, context.text_until_cursor]), self._completer.namespace)
        matches = [self._simple(item, type="param") for item in found]
        return {"completions": matches, "matched_fragment": word, "suppress": bool(found) and not word, "ordered": True}
