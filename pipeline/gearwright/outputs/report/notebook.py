"""What a design shows of itself in a notebook: its verdict, its main figures and its picture."""

from base64 import b64encode
from html import escape

from gearwright.model.columns import COLUMNS
from gearwright.model.registry import family_of
from gearwright.model.results import Keys, Row

__all__ = ["design_html"]

_COLOURS = {"pass": "#178552", "warn": "#a87b00", "fail": "#d11f1f", "error": "#d11f1f"}


def design_html(keys: Keys, row: Row, picture: bytes) -> str:
    """Return a piece of HTML that needs no style sheet and no script. ``picture`` is an SVG, or empty."""
    status, titles = row["status"], family_of(keys["type"]).main_figures(keys)
    unchecked = f" (unchecked: {escape(row['unchecked'])})" if row["unchecked"] else ""
    lines = [f'<p><b>{escape(row["pair"])}</b>: <b style="color: {_COLOURS[status]}">{status}</b>{unchecked}</p>']
    lines += [f"<p>{escape(problem)}</p>" for problem in (row["problems"] or "").split(" | ") if problem]
    cells = (
        f"<tr><td>{escape(title)}</td><td>{escape(COLUMNS[name].readable(row[name]))} {COLUMNS[name].unit}</td></tr>"
        for name, title in titles.items()
        if row[name] is not None
    )
    lines.append(f"<table>{''.join(cells)}</table>")
    if picture:
        source = f"data:image/svg+xml;base64,{b64encode(picture).decode()}"
        lines.append(f'<img alt="The parts in mesh" style="max-width: 100%" src="{source}">')
    return "\n".join(lines)
