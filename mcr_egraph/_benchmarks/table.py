"""The rows of a comparison, and the CSV file that keeps them."""

import csv
import io
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import astuple, dataclass, fields, replace
from typing import Any

from mcr_egraph._errors import located
from mcr_egraph._files import PathLike, check_writable, is_replaceable, read_verbatim, write_atomically

VERSION = 2


@dataclass(frozen=True)
class Comparison:
    """One optimizer on one circuit.

    Attributes:
        circuit: The circuit's name.
        optimizer: The optimizer's name.
        status: ``ok``, ``timeout``, ``crash``, ``not installed`` or ``bad input``; or ``unsupported`` if another tool
            failed on a program that is more than gates with numeric angles.
        t_count_before: T gates of the input.
        t_count: T gates of the output. This and the figures after it are None where there is none.
        reduction: The paper's p: the T gates removed, over those that the input has above the original.
        two_qubit_count_before: Two-qubit gates of the input.
        two_qubit_count: Two-qubit gates of the output.
        seconds: The time of the optimizer alone, without imports or the check.
        equivalence: The status that ``verify`` gave.
        detail: How equivalence was decided, or what went wrong.
        key: A digest of the circuit and the optimizer's settings, by which a run resumes.
        t_depth: As in a `Result`, like `t_layers` and `pauli_weight`. Each has a twin ending in ``_before``. All are
            None in a row that was resumed from format 1.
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
    t_depth_before: int | None = None
    t_depth: int | None = None
    t_layers_before: int | None = None
    t_layers: int | None = None
    pauli_weight_before: int | None = None
    pauli_weight: int | None = None


_COLUMNS = [*(field.name for field in fields(Comparison)), "format"]
_FORMATS = {1: [*_COLUMNS[: _COLUMNS.index("key") + 1], "format"], VERSION: _COLUMNS}
_NUMBERS = {"int": int, "float": float}
_FORMULA = re.compile(r"'*(\s*[-+=@＋－＝＠]|[\t\r])")
_STRAY_BYTE = re.compile(r"\\u(dc[89a-f][0-9a-f])")


class Table:
    """The CSV file of a run, if it has one. A pipe gets the rows once, at the end. A file keeps its format."""

    def __init__(self, path: PathLike | None) -> None:
        self._path = os.fspath(path or "")
        self._grows = bool(path) and is_replaceable(self._path)
        if path:
            check_writable(path)
        self._version, rows = read_rows(self._path) if self._grows else (VERSION, [])
        self.rows = {row.key: row for row in rows}

    def rekey(self, former: str, key: str) -> None:
        """Take over a row that was run on the circuit's own text, unless that text may have been why it failed."""
        row = self.rows.pop(former, None) if former != key else None
        if row and (row.status == "timeout" or row.equivalence == "equivalent"):
            self.rows.setdefault(key, replace(row, key=key))

    def start(self) -> None:
        if self._grows:
            write_atomically(self._path, csv_text(self.rows.values(), self._version))

    def add(self, row: Comparison) -> None:
        if self._grows:
            with open(self._path, "a", encoding="utf-8", newline="") as file:
                file.write(csv_text([row], self._version, header=False))

    def finish(self, rows: Mapping[str, Comparison]) -> None:
        if self._path:
            others = [row for row in self.rows.values() if row.key not in rows]
            write_atomically(self._path, csv_text([*others, *rows.values()], self._version))


def csv_text(rows: Iterable[Comparison], version: int = VERSION, header: bool = True) -> str:
    lines, columns = [], _FORMATS[version]
    for entries in [columns] * header + [[*map(_escaped, astuple(row)[: len(columns) - 1]), version] for row in rows]:
        line = io.StringIO()
        csv.writer(line).writerow(entries)  # whose own line end makes it quote both CR and LF
        lines.append(line.getvalue().removesuffix("\r\n") + "\n")
    return "".join(lines)


def _escaped(entry: Any) -> Any:
    """Text that a spreadsheet would run gets an apostrophe, and a byte of a name that is no UTF-8 an escape."""
    if not isinstance(entry, str):
        return entry
    return "'" * bool(_FORMULA.match(entry)) + entry.encode(errors="backslashreplace").decode()


def _unescaped(entry: str) -> str:
    entry = entry.removeprefix("'") if _FORMULA.match(entry) else entry
    return _STRAY_BYTE.sub(lambda found: chr(int(found[1], 16)), entry)


def read_rows(path: PathLike) -> tuple[int, list[Comparison]]:
    """The format and the rows of an earlier run, if there was one. A last line that a kill cut short is left out."""
    text = read_verbatim(path).removeprefix("\ufeff") if os.path.isfile(path) else ""
    reader = csv.reader(io.StringIO(text, newline=""))
    kinds = [next((kind for name, kind in _NUMBERS.items() if name in str(f.type)), None) for f in fields(Comparison)]
    rows, line = [], 1
    try:
        columns = next(reader) if text else _COLUMNS
        version = next((version for version, own in _FORMATS.items() if own == columns), None)
        if version is None:
            raise ValueError(
                f"these are not the columns of comparison format 1 to {VERSION}, so the file is left alone"
            )
        for entries in filter(None, reader):
            line = reader.line_num
            if entries[len(columns) - 1 :] != [str(version)]:
                if next(reader, None) is None and not text.endswith("\n"):
                    break
                raise ValueError(f"this is no row of comparison format {version}")
            pairs = zip(kinds, entries[:-1], strict=False)
            values: list = [_unescaped(entry) if not kind else kind(entry) if entry else None for kind, entry in pairs]
            rows.append(Comparison(*values))
    except (ValueError, csv.Error) as error:
        raise located(os.fspath(path), line, str(error)) from None
    return version, rows
