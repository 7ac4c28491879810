"""Differences between two runs, for a terminal or a pull request."""

import re
from collections.abc import Sequence
from itertools import groupby

from gearwright.records.changes import Change

__all__ = ["as_markdown", "as_text"]

_MARKUP = re.compile(r"[\\`*\[\]<>|~&#@$!:]|(?<![a-z0-9])_|_(?![a-z0-9])")


def _headline(changes: Sequence[Change]) -> str:
    count = len({change.pair for change in changes})
    return f"{count} pair{' differs' if count == 1 else 's differ'}." if count else "No differences."


def as_text(changes: Sequence[Change]) -> str:
    lines = []
    for pair, group in groupby(changes, lambda change: change.pair):
        lines.append(pair)
        for change in group:
            values = f": {change.old} -> {change.new}" if change.old else ""
            lines.append(f"  {change.what}{values}" + (f": {change.remark}" if change.remark else ""))
    return "\n".join([*lines, _headline(changes)])


def _literal(text: str) -> str:
    return _MARKUP.sub(lambda found: "\\" + found[0], " ".join(text.split()))


def as_markdown(changes: Sequence[Change]) -> str:
    lines = [f"### Gear designs: {_headline(changes).lower()}"]
    for pair, group in groupby(changes, lambda change: change.pair):
        lines += ["", f"#### {_literal(pair)}", "", "| what | old | new | |", "| --- | ---: | ---: | --- |"]
        lines += ["| " + " | ".join(map(_literal, change[1:])) + " |" for change in group]
    return "\n".join(lines)
