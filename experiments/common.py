"""What the experiments share: their folders, their tables and their plots."""

import argparse
import csv
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

HERE = Path(__file__).resolve().parent
FEYNMAN = "https://github.com/meamy/feynman"


def parser(description: str | None, benchmarks: bool = False) -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    result.add_argument("--out", type=folder, default=str(HERE / "out"), help="folder for the results")
    if benchmarks:
        result.add_argument(
            "--circuits",
            type=Path,
            default=Path("feynman"),
            metavar="FOLDER",
            help=f"a checkout of {FEYNMAN}, or any folder of OpenQASM files (default: ./feynman)",
        )
    return result


def run(main: Callable[[], None]) -> None:
    from mcr_egraph import InputError

    try:
        main()
    except InputError as error:
        raise SystemExit(f"error: {error}") from None


def folder(name: str | Path) -> Path:
    Path(name).mkdir(parents=True, exist_ok=True)
    return Path(name)


class Published(NamedTuple):
    core: bool
    prior: int  # the least of three tools
    record: int  # the least of those and the literature
    source: str


def published() -> dict[str, Published]:
    """The rows of published.csv, by circuit."""
    lines = (HERE / "published.csv").read_text(encoding="utf-8").splitlines()
    result = {}
    for row in csv.DictReader(line for line in lines if not line.startswith("#")):
        prior = min(int(row[tool]) for tool in ("tzap", "fasttodd", "pyzx_todd") if row[tool])
        result[row["circuit"]] = Published(row["core"] == "yes", prior, int(row["record"] or prior), row["source"])
    return result


def circuit_files(folder: Path, names: Sequence[str], usual: Iterable[str]) -> dict[str, Path]:
    """The named OpenQASM files under a folder. Without names, the usual ones, or all if it has none of those."""
    found = {path.stem: path for path in sorted(folder.rglob("*.qasm"), key=lambda path: (-len(path.parts), path))}
    if not found:
        raise SystemExit(f"no .qasm file is under {folder}: run `git clone {FEYNMAN}`, or name a folder by --circuits")
    if missing := [name for name in names if name not in found]:
        raise SystemExit(f"{missing[0]}.qasm is not under {folder}")
    return {name: found[name] for name in names or [name for name in usual if name in found] or sorted(found)}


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
