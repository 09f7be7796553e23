"""The rows of a comparison, and the CSV file that keeps them."""

import csv
import io
import os
from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields

from mcr_egraph._errors import located
from mcr_egraph._files import PathLike, read_text

VERSION = 1


@dataclass(frozen=True)
class Comparison:
    """One optimizer on one circuit.

    Attributes:
        circuit: The circuit's name.
        optimizer: The optimizer's name.
        status: ``ok``, ``timeout``, ``crash``, ``not installed`` or ``bad input``.
        t_count_before: T gates of the input.
        t_count: T gates of the output. This and the figures after it are None where there is none.
        reduction: The paper's p: the T gates removed, over those that the input has above the original.
        two_qubit_count_before: Two-qubit gates of the input.
        two_qubit_count: Two-qubit gates of the output.
        seconds: The time of the optimizer alone, without imports or the check.
        equivalence: The status that ``verify`` gave.
        detail: How equivalence was decided, or what went wrong.
        key: A digest of the circuit and the optimizer's settings, by which a run resumes.
    """

    circuit: str
    optimizer: str
    status: str
    t_count_before: int | None = None
    t_count: int | None = None
    reduction: float | None = None
    two_qubit_count_before: int | None = None
    two_qubit_count: int | None = None
    seconds: float | None = None
    equivalence: str = ""
    detail: str = ""
    key: str = ""


_COLUMNS = [*(field.name for field in fields(Comparison)), "format"]
_NUMBERS = {"int": int, "float": float}


def csv_text(rows: Iterable[Comparison], header: bool = True) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([_COLUMNS] * header + [[*astuple(row), VERSION] for row in rows])
    return text.getvalue()


def read_rows(path: PathLike) -> list[Comparison]:
    """The rows of an earlier run, if there was one. A last line that a kill cut short is left out."""
    text = read_text(path) if os.path.isfile(path) else ""
    reader = csv.reader(io.StringIO(text))
    kinds = [next((kind for name, kind in _NUMBERS.items() if name in str(f.type)), None) for f in fields(Comparison)]
    rows = []
    try:
        if text and next(reader) != _COLUMNS:
            raise ValueError("these are not the columns of a comparison, so the file is left alone")
        for cells in filter(None, reader):
            if cells[len(kinds) :] != [str(VERSION)]:
                if reader.line_num > text.count("\n"):
                    break
                raise ValueError(f"this is no row of comparison format {VERSION}")
            values: list = [c if not kind else kind(c) if c else None for kind, c in zip(kinds, cells, strict=False)]
            rows.append(Comparison(*values))
    except (ValueError, csv.Error) as error:
        raise located(os.fspath(path), reader.line_num, str(error)) from None
    return rows
