"""Writes resolved entries back as a spec."""

import json
import re
from collections.abc import Iterable
from functools import lru_cache

import yaml

from gearwright.model.results import Export, Keys

__all__ = ["spec_yaml"]

_WORD = re.compile(r"[A-Za-z][A-Za-z0-9_-]*")


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    """A subclass, so that adding a representer leaves PyYAML's own dumper as it is."""


# Quote all but plain words, since the reader strips typographic quotes from unquoted text.
_Dumper.add_representer(
    str,
    lambda dumper, text: dumper.represent_scalar("tag:yaml.org,2002:str", text, None if _WORD.fullmatch(text) else '"'),
)


@lru_cache(maxsize=4096)
def _yaml_line(key: str, value_json: str) -> str:
    """Return one line of YAML. It is cached because most lines of a batch repeat, and dumping is slow."""
    value = json.loads(value_json)
    flow = yaml.dump([value], Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=True, width=2**30)
    return f"{key}: {flow.strip()[1:-1]}\n"


def spec_yaml(version: int, name: str, export: Export, entries: Iterable[Keys]) -> bytes:
    top = {"version": version, "name": name, "export": export.as_keys()}
    lines = [*(_yaml_line(key, json.dumps(value)) for key, value in top.items()), "pairs:\n"]
    for keys in entries:
        for index, (key, value) in enumerate(item for item in keys.items() if item[0] != "version"):
            lines.append("    " if index else "  - ")
            if isinstance(value, list) and value and all(isinstance(item, dict) and "type" in item for item in value):
                # Each stage gets a line of its own.
                lines += [f"{key}:\n", *("      - " + _yaml_line("", json.dumps(item))[2:] for item in value)]
            else:
                lines.append(_yaml_line(key, json.dumps(value)))
    return "".join(lines).encode()
