"""Tables, for a terminal and for Jupyter."""

from collections.abc import Sequence
from html import escape
from typing import Any


def table(rows: Sequence[Sequence[Any]], left: Sequence[int] = (0,)) -> str:
    """Columns to the right, but for those named."""
    cells = [["-" if cell is None else str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(cell.ljust(widths[i]) if i in left else cell.rjust(widths[i]) for i, cell in enumerate(row)).rstrip()
        for row in cells
    )


def html_table(rows: Sequence[Sequence[Any]]) -> str:
    """The first row is the head."""
    lines = ["".join(f"<td>{escape(str(cell))}</td>" for cell in row) for row in rows]
    lines[0] = lines[0].replace("td>", "th>")
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"
