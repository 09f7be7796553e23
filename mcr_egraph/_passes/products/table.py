"""The small solutions that ``experiments/products_table.py`` found, one for each kind of ring."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from mcr_egraph._passes.products.splitting import Kind

PATH = Path(__file__).with_name("solutions.txt")
HEAD = """\
# Products of polynomials, format 1. Written by experiments/products_table.py.
# A line is d, e and the parities of the product modulo p^e, where p is the least irreducible polynomial of degree d.
# A parity is a hexadecimal mask of the coefficients of a, then b, then c, each from the constant one.
"""


def read_table(text: str) -> dict[Kind, list[int]]:
    lines = (line.split() for line in text.splitlines() if not line.startswith("#"))
    return {(int(d), int(e)): [int(word, 16) for word in words] for d, e, *words in lines}


def table_text(table: Mapping[Kind, Sequence[int]]) -> str:
    return HEAD + "".join(f"{d} {e} {' '.join(f'{p:x}' for p in table[d, e])}\n" for d, e in sorted(table))


@cache
def solutions() -> dict[Kind, list[int]]:
    return read_table(PATH.read_text(encoding="utf-8"))
