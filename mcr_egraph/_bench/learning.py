"""Turns the steps that other passes made into rules."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

from mcr_egraph._api.passes import named
from mcr_egraph._bench.identities import rules_for
from mcr_egraph._bench.judge import Judge
from mcr_egraph._bench.jumps import Jump
from mcr_egraph._bench.language import whole
from mcr_egraph._bench.runs import Options, Runs, named_circuits, seeds_of
from mcr_egraph._bench.shrinking import Identity, Shrinker, identity_in
from mcr_egraph._egraph.library import choose_rules, listed, with_files_read
from mcr_egraph._egraph.rule import MAX_ROTORS, Rule
from mcr_egraph._egraph.ruleset import Rules
from mcr_egraph._errors import InputError
from mcr_egraph._pbc.lemma import Lemma
from mcr_egraph._replay.certificate import replacements_in

TRIES = 2
OF_THE_SEARCH = ("effort", "strategy", "passes", "iterations", "layers", "node_limit")  # no options of a gain

# What becomes of a step.
MADE, KNOWN, LEARNED = "follow from the rules in use", "follow from learned rules", "give a rule"
LONG, PAST = "stay too long for a rule", "are past the limit"


@dataclass
class _Find:
    """An identity, and how many steps of each pass shrank to it; or used it, if it is not `least`."""

    identity: Identity
    least: bool = True
    steps: Counter[str] = field(default_factory=Counter)
    rules: list[Rule] = field(default_factory=list)


def learn_rules(
    circuits: Any,
    *,
    limit: int = 6,
    least_gain: float = 0,
    seeds: int | Iterable[int] = 2,
    jobs: int | None = None,
    executor: Executor | None = None,
    **options: Any,
) -> Rules:
    """Optimize circuits with all passes, and make rules of the steps that the rules in use could not make.

    Each such step is shrunk to a least identity that the rules still do not derive, and that is generalised. Those
    that follow from shorter ones are dropped. The gain of each other is then measured on the same circuits: how many
    rotations fewer low effort leaves with it.

    Args:
        circuits: As for :func:`ablate`.
        limit: How many identities to measure at most, the shortest first.
        least_gain: Rules with a smaller gain are left out, and only described. By default, those that do harm.
        seeds: How many, or which, for the runs and for the gains.
        jobs: As for ``optimize_many``.
        executor: As for ``optimize_many``.
        **options: Those of ``optimize``. The steps of `passes` are learned from too.

    Returns:
        Proved rules, the greatest gain first. Their printed form says what became of each pass's steps.

    Example:
        >>> from mcr_egraph import PBC, learn_rules, optimize
        >>> nest = PBC.from_paulis([f"{bits:04b}".replace("0", "I").replace("1", "Z") for bits in range(1, 16)])
        >>> learned = learn_rules(nest, without="spider-nest", seeds=1, jobs=1)
        >>> learned.gains
        {'learned-1': 15.0}
        >>> optimize(nest, effort="low", without="spider-nest", rules=learned).t_count
        0
    """
    runs = Runs(named_circuits(circuits), seeds_of(seeds, options), jobs, executor)
    limit, functions = whole("limit", limit), named(options.get("passes"))
    if not isinstance(least_gain, Real) or math.isnan(least_gain):
        raise InputError(f"least_gain must be a number, not {least_gain!r}")
    without = [str(name) for name in listed(options.get("without"))]
    options = options | {"rules": with_files_read(options.get("rules")), "without": without}
    if not functions and (options.get("effort") == "low" or options.get("strategy", "egraph") != "egraph"):
        raise InputError("such a run uses the rules alone, so there is no other step to learn from")
    rules, steps = _steps(runs, options)
    judge = Judge(rules, TRIES)
    fates: dict[str, Counter[str]] = defaultdict(Counter)
    finds = _stated(_least(steps, Shrinker(judge), fates), judge, limit, fates)

    alone = {name: value for name, value in options.items() if name not in OF_THE_SEARCH}
    alone |= {"effort": "low", "without": [name for name in without if name not in functions]}
    variants = [alone, *(alone | {"rules": [*listed(options["rules"]), *find.rules]} for find in finds)]
    if options["rules"] == []:  # which names no shipped rule, but would with a rule added
        variants = [variant | {"rules": ["merge", *variant["rules"]]} for variant in variants]
    totals = runs.counts(variants)[0].sum(axis=1).mean(axis=1).tolist() if finds else [0]
    ranked = sorted(zip((totals[0] - total for total in totals[1:]), finds, strict=True), key=lambda pair: -pair[0])
    notes = [f"Learned from {', '.join(runs.circuits)}.", *_reports(fates)]
    notes += [f"A gain is how many rotations fewer than {totals[0]:g} low effort leaves of them."] * bool(finds)
    notes += [f"Left out. {_remark(gain, find)}" for gain, find in ranked if gain < least_gain]
    return _named([pair for pair in ranked if pair[0] >= least_gain], judge, notes)


def _steps(runs: Runs, options: Options) -> tuple[tuple[Rule, ...], list[Lemma]]:
    """The rules in use, and the lemma of each kept step that is not theirs."""
    steps, names = {}, set()
    for place, result in runs.results([options]):
        names |= set(result.statistics.rules)
        edits = (edit for replacement in replacements_in(result._stages) for edit in replacement.edits)
        steps[place] = [lemma for edit in edits for lemma, _ in edit.each_step()]
    declared = choose_rules(options["rules"])
    known = {rule.name for rule in declared}
    others = [lemma for place in sorted(steps) for lemma in steps[place] if lemma.rules and lemma.rules[0] not in known]
    return tuple(rule for rule in declared if rule.name in names), others


def _least(steps: list[Lemma], shrinker: Shrinker, fates: dict[str, Counter[str]]) -> list[_Find]:
    finds: dict[Hashable, _Find] = {}
    for lemma in steps:
        least = shrinker.least(used := identity_in(lemma))
        if isinstance(used, Jump) and least and len(least) < len(used) <= 2 * MAX_ROTORS:  # no circuit may show that
            finds.setdefault(("used", used.kind), _Find(used, False)).steps[lemma.rules[0]] += 1
        if least is None or len(least) > 2 * MAX_ROTORS:
            fates[lemma.rules[0]][MADE if least is None else LONG] += 1
        else:
            finds.setdefault(least.kind, _Find(least)).steps[lemma.rules[0]] += 1
    return sorted(finds.values(), key=lambda find: (len(find.identity), -find.steps.total()))


def _stated(finds: list[_Find], judge: Judge, limit: int, fates: dict[str, Counter[str]]) -> list[_Find]:
    kept: list[_Find] = []
    for find in finds:
        if kept and judge.derives(find.identity.loop):
            fate = KNOWN
        elif len(kept) == limit:
            fate = PAST
        else:
            find.rules = rules_for(find.identity.general(), judge.fresh_name("learned"), "<learned>")
            fate = LEARNED if find.rules else LONG
        if find.rules:
            kept.append(find)
            judge = judge.with_rules(find.rules)
        for name, count in find.steps.items() if find.least else ():
            fates[name][fate] += count
    return kept


def _reports(fates: dict[str, Counter[str]]) -> Iterator[str]:
    if not fates:
        yield "No pass made a step of its own."
    for name, own in sorted(fates.items()):
        yield f"Of {own.total()} steps of {name}: {', '.join(f'{count} {fate}' for fate, count in own.most_common())}."


def _named(ranked: list[tuple[float, _Find]], judge: Judge, notes: list[str]) -> Rules:
    """Numbered by their rank."""
    rules: list[Rule] = []
    remarks, gains = {}, {}
    for gain, find in ranked:
        name = judge.with_rules(rules).fresh_name("learned")
        rules += [replace(rule, name=name + "-reversed" * bool(at)) for at, rule in enumerate(find.rules)]
        remarks[name], gains[name] = _remark(gain, find), gain
    return Rules(rules, notes, remarks, gains)


def _remark(gain: float, find: _Find) -> str:
    origins = " and ".join(f"{count} of {own}" for own, count in find.steps.most_common())
    return f"Gain {gain:g}: {find.identity}. Steps that {'shrank to' if find.least else 'used'} it: {origins}."
