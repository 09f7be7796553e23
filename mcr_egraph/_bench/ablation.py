"""What is lost without each rule or pass."""

import csv
import io
import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from statistics import fmean, stdev
from typing import Any

from mcr_egraph._api.passes import named, pass_names
from mcr_egraph._bench.runs import Options, Runs, named_circuits, seeds_of
from mcr_egraph._egraph.library import BASIC, choose_rules, listed, with_files_read
from mcr_egraph._errors import InputError
from mcr_egraph._files import write_atomically
from mcr_egraph._passes.settings import MAJORITY
from mcr_egraph._pictures.bars import bars_picture
from mcr_egraph._pictures.svg import Picture
from mcr_egraph._pictures.tables import html_table, table
from mcr_egraph._search.registry import PASSES

Counts = Mapping[str, tuple[int, ...]]
MOST_COLUMNS = 6  # circuits in a printed table


@dataclass(frozen=True, repr=False)
class Ablation:
    """What :func:`ablate` measured. It prints as a table, and Jupyter shows the plot too.

    A count is of the T gates that a run left, and of rotations by other angles if there are any.

    Attributes:
        seeds: The seeds.
        baseline: For each circuit, by name, the count for each seed with nothing left out.
        counts: The same for each name that was left out.
    """

    seeds: tuple[int, ...]
    baseline: Counts
    counts: Mapping[str, Counts]
    _unit: str = field(compare=False)

    @property
    def lost(self) -> dict[str, float]:
        """For each name, how much higher the total count is without it, in the mean over the seeds."""
        return {name: fmean(self._losses(counts)) for name, counts in self.counts.items()}

    def plot(self) -> Picture:
        """A bar for each name, with a dot for each seed."""
        title = f"More {self._unit} without each, beside {_mean(_totals(self.baseline))} with all"
        legend = f"{_counted(len(self.baseline), 'circuit')}; a dot for each seed, and a bar for their mean"
        return bars_picture(title, legend, {name: self._losses(counts) for name, counts in self.counts.items()})

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the plot to an ``.svg`` file, or the table, with a column for each circuit, to a ``.csv`` file."""
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(self._rows(True))
        write_atomically(path, self.plot().svg if suffix_of(path) == ".svg" else text.getvalue())

    def _losses(self, counts: Counts) -> list[int]:
        return [own - base for own, base in zip(_totals(counts), _totals(self.baseline), strict=True)]

    def _rows(self, each: bool) -> list[list[str]]:
        rows = [["without", self._unit, "lost", "standard error", *[*self.baseline] * each]]
        for name, counts in ("nothing", self.baseline), *self.counts.items():
            losses, first = self._losses(counts), counts is self.baseline
            error = "" if first or len(losses) < 2 else f"{stdev(losses) / len(losses) ** 0.5:.1f}"
            means = [_mean(own) for own in counts.values()] * each
            rows.append([name, _mean(_totals(counts)), "" if first else f"{fmean(losses):.1f}", error, *means])
        return rows

    def __repr__(self) -> str:
        return table(self._rows(1 < len(self.baseline) <= MOST_COLUMNS))

    def _repr_html_(self) -> str:
        return html_table(self._rows(len(self.baseline) > 1)) + self.plot().svg


def suffix_of(path: str | os.PathLike[str]) -> str:
    if (suffix := os.path.splitext(path)[1].lower()) not in (".csv", ".svg"):
        raise InputError(f"{os.fspath(path)}: an ablation is written as .csv or as .svg")
    return suffix


def _totals(counts: Counts) -> list[int]:
    return [sum(column) for column in zip(*counts.values(), strict=True)]


def _mean(counts: Iterable[int]) -> str:
    return f"{fmean(counts):.1f}".removesuffix(".0")


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def ablate(
    circuits: Any,
    *,
    without: str | Iterable[str | Iterable[str]] | None = None,
    always_without: str | Iterable[str] = (),
    seeds: int | Iterable[int] = 3,
    jobs: int | None = None,
    executor: Executor | None = None,
    **options: Any,
) -> Ablation:
    """Optimize circuits with everything, and then without each rule or pass in turn.

    Args:
        circuits: Anything that ``optimize`` takes, or a folder; a list of those; or a dict of circuits by name.
        without: The names to leave out in turn. Those of an inner list are left out together. By default every rule
            but commutation and merging, every pass that runs, and ``"mcr"``.
        always_without: Names that every run leaves out.
        seeds: How many, or which. The search is random, so a small difference needs several.
        jobs: As for ``optimize_many``.
        executor: As for ``optimize_many``.
        **options: Those of ``optimize``. The effort is ``"low"``, the rules alone, unless it is given.

    Example:
        >>> from mcr_egraph import PBC, ablate
        >>> ablate(PBC.from_paulis(["XX", "YY", "XY", "YX"] * 2), without=["padding", "mcr"], seeds=2, jobs=1)
        without  T gates  lost  standard error
        nothing        0
        padding        0   0.0             0.0
        mcr            8   8.0             0.0
    """
    runs = Runs(named_circuits(circuits), seeds_of(seeds, options), jobs, executor)
    options = {"effort": "low"} | options | {"rules": with_files_read(options.get("rules"))}
    always = [str(name) for name in listed(always_without)]
    items = _usual(options, always) if without is None else [without] if isinstance(without, str) else without
    groups = {" + ".join(names): names for item in items if (names := [str(name) for name in listed(item)])}
    if not groups:
        raise InputError("there is nothing to leave out")
    counts, only_t = runs.counts([options | {"without": always + names} for names in [[], *groups.values()]])
    baseline, *others = (dict(zip(runs.circuits, map(tuple, own), strict=True)) for own in counts.tolist())
    unit = "T gates" if only_t else "rotations"
    return Ablation(tuple(runs.seeds), baseline, dict(zip(groups, others, strict=True)), unit)


def _usual(options: Options, always: list[str]) -> list[str]:
    functions = named(options.get("passes"))
    used = choose_rules(options["rules"], [name for name in always if name not in (*pass_names(), *functions)])
    rules = [rule.name for rule in used if rule.name not in BASIC and not (rule.shipped and rule.witnesses)]
    rules += [MAJORITY] * any(options.get(name) for name in ("rotation_cost", "epsilon", "total_error"))
    explores = options["effort"] != "low" and options.get("strategy", "egraph") == "egraph"
    passes = [each.name for each in PASSES] * explores
    names = [*rules, *["mcr"] * any("-mcr-" in name for name in rules), *passes, *functions]
    return [name for name in names if name not in always]
