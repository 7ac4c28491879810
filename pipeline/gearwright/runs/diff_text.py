"""Formats the differences between two runs, for a terminal or a pull request."""

import re
from collections.abc import Sequence
from itertools import groupby

from gearwright.runs.diff import Difference

__all__ = ["as_markdown", "as_text"]

# GitHub drops a step's whole summary past 1 MiB. This leaves room for what else the step writes.
_MARKDOWN_BYTES = 950_000
_TABLE_HEAD = ("| what | old | new | |", "| --- | ---: | ---: | --- |")
_MARKUP = re.compile(r"[\\`*\[\]<>|~&#@$!:]|(?<![a-z0-9])_|_(?![a-z0-9])")


def _headline(changes: Sequence[Difference]) -> str:
    count = len({change.pair for change in changes})
    return f"{count} pair{' differs' if count == 1 else 's differ'}." if count else "No differences."


def as_text(changes: Sequence[Difference]) -> str:
    lines = []
    for pair, group in groupby(changes, lambda change: change.pair):
        lines.append(pair)
        for change in group:
            values = f": {change.old} -> {change.new}" if change.old else ""
            lines.append(f"  {change.what}{values}" + (f": {change.remark}" if change.remark else ""))
    return "\n".join([*lines, _headline(changes)])


def _escaped(text: str) -> str:
    return _MARKUP.sub(lambda found: "\\" + found[0], " ".join(text.split()))


def as_markdown(changes: Sequence[Difference]) -> str:
    """Return one table for each pair, leaving out those past the size that GitHub shows."""
    pairs = [(pair, list(group)) for pair, group in groupby(changes, lambda change: change.pair)]
    sections, size = [f"### Gear designs: {_headline(changes).lower()}"], 0
    for shown, (pair, group) in enumerate(pairs):
        rows = ["| " + " | ".join(map(_escaped, change[1:])) + " |" for change in group]
        section = "\n".join([f"#### {_escaped(pair)}", "", *_TABLE_HEAD, *rows])
        # Windows adds a byte to each line.
        if (size := size + len(section.encode()) + section.count("\n") + 4) > _MARKDOWN_BYTES:
            left_out = len(pairs) - shown
            sections.append(f"{left_out:,} more pairs are left out for their length; `--format text` lists all.")
            break
        sections.append(section)
    return "\n\n".join(sections)
