"""A picture, and the few SVG shapes that pictures are made of."""

import os
from dataclasses import dataclass, field
from html import escape

from mcr_egraph._files import write_atomically

INK, FAINT, GREEN, BLUE, RED = "#1f2933", "#c5ccd3", "#c9ecc9", "#cfe3fb", "#d6336c"


@dataclass(frozen=True)
class Picture:
    """An SVG drawing, which Jupyter shows inline.

    Attributes:
        svg: Its text.
    """

    svg: str = field(repr=False)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write an SVG file, atomically."""
        write_atomically(path, self.svg)

    def _repr_svg_(self) -> str:
        return self.svg


class Canvas:
    def __init__(self) -> None:
        self._shapes: list[str] = []

    def box(self, x: float, y: float, w: float, h: float, fill: str, stroke: str = INK, more: str = "") -> None:
        place = f'x="{x:g}" y="{y:g}" width="{w:g}" height="{h:g}"'
        self._shapes.append(f'<rect {place} rx="4" fill="{fill}" stroke="{stroke}" {more}/>')

    def path(self, data: str, stroke: str = INK, more: str = "") -> None:
        self._shapes.append(f'<path d="{data}" fill="none" stroke="{stroke}" {more}/>')

    def text(self, x: float, y: float, text: str, anchor: str = "middle", size: int = 13, fill: str = INK) -> None:
        style = f'text-anchor="{anchor}" font-size="{size}" fill="{fill}"'
        self._shapes.append(f'<text x="{x:g}" y="{y + size / 3:g}" {style}>{escape(text)}</text>')

    def picture(self, width: float, height: float) -> Picture:
        size = f'width="{width:g}" height="{height:g}"'
        view = f'viewBox="0 0 {width:g} {height:g}"'
        head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} {view} font-family="sans-serif">'
        return Picture("\n".join([head, f'<rect {size} fill="white"/>', *self._shapes, "</svg>\n"]))
