"""What the experiments share: their folders, their tables and their plots."""

import argparse
import csv
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent


def parser(description: str | None, benchmarks: bool = False) -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    result.add_argument("--out", type=folder, default=str(HERE / "out"), help="folder for the results")
    if benchmarks:
        result.add_argument(
            "--data",
            type=Path,
            default=HERE.parent.parent / "shared",
            help="folder with peers.tsv and circuits/arithmetic/",
        )
    return result


def folder(name: str) -> Path:
    Path(name).mkdir(parents=True, exist_ok=True)
    return Path(name)


def peers(data: Path) -> dict[str, dict[str, str]]:
    """The rows of peers.tsv, by circuit."""
    if not (data / "peers.tsv").is_file():
        raise SystemExit(f"{data / 'peers.tsv'} is missing: point --data at the benchmark data (docs/benchmarks.md)")
    with open(data / "peers.tsv", encoding="utf-8") as file:
        return {row["circuit"]: row for row in csv.DictReader(file, delimiter="\t")}


def arithmetic(data: Path, name: str) -> Path:
    return data / "circuits" / "arithmetic" / f"{name}.qasm"


def write_csv(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    with open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)


def markdown(rows: Sequence[Mapping[str, Any]]) -> str:
    columns = list(dict.fromkeys(key for row in rows for key in row))

    def line(cells: Iterable[Any]) -> str:
        return "| " + " | ".join(map(str, cells)) + " |"

    body = (line(row.get(column, "") for column in columns) for row in rows)
    return "\n".join([line(columns), "|" + "---|" * len(columns), *body])


def report(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    write_csv(path, rows)
    print(f"\n{markdown(rows)}\n\nwrote {path}")


def figure(columns: int, width: float, height: float) -> tuple[Any, Any]:
    from matplotlib.figure import Figure

    result = Figure(figsize=(width, height), layout="constrained", dpi=110)
    return result, result.subplots(1, columns)
