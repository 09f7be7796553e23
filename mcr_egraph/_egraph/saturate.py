"""Runs egglog on one window, under a budget."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from mcr_egraph._egraph.encode import statements, window_text
from mcr_egraph._egraph.engine import bindings, call
from mcr_egraph._egraph.graph import Graph, Saturation, read_graph
from mcr_egraph._egraph.rewrites import is_path
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.seeding import Seeder
from mcr_egraph._egraph.terms import UNRELATED, Term
from mcr_egraph._errors import InputError
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.lemma import Rotor

ROWS_PER_NODE = 40  # partial matches count too: a long rule with few guards has far more of them than there are nodes
TIDYING = 20  # times the budget: where finishing the results that are under way is given up
SHORT = 4  # rotors; the stages of a longer rule would lag behind commutation, so they catch up before each iteration
RULE_SETS = 4  # stay loaded, as loading costs more than most saturations
BEFORE_PADDING = 4  # the rules get one part in so many of the budget before padding, which multiplies the graph
CROWD = 5_000  # e-nodes of a graph with a gain, beyond which it is pruned: so many saturate in about a second
PHASES = ("tidy", "opening", "match", "level")  # of a pruned graph: each waits until those before it have run out


class Budget(NamedTuple):
    """When to stop. The iteration that passes `nodes` is the last, and so is the one numbered `iterations`."""

    nodes: int
    iterations: int = 10_000
    padding: bool = False  # whether the rules that add rotations fire, once in each term
    after_padding: int = 10_000  # iterations
    until_gain: bool = False  # stop at the first shorter term, and leave a graph that is cut short without one unread
    until_crowded: bool = False  # the same once the graph has a shorter term and `CROWD` nodes; it is then not read
    pruned: bool = False  # rules of more than two rotors skip the nodes that can merge with the next


SMALL = Budget(600)  # for one rule's left side


def saturate(
    rules: tuple[Rule, ...], rotors: Sequence[Rotor], budget: Budget = SMALL, angles: Sequence[Angle] = UNRELATED
) -> Graph:
    """Grow the e-graph of a window, which has no Clifford rotor and no negative angle.

    `angles` are π/4 and the values of its unknowns, for the rules that relate angles.
    """
    graph = call(_saturate, rules, rotors, budget, angles)
    if isinstance(graph, InputError):
        raise graph
    return graph


def grown(
    rules: tuple[Rule, ...],
    rotors: Sequence[Rotor],
    nodes: int,
    padding: bool,
    angles: Sequence[Angle],
    exhaustive: bool = True,
) -> Graph:
    """The e-graph after as many iterations as keep it within `nodes`. egglog cannot stop inside one.

    The terms that could merge are padded copies of shorter ones, and soon most of a graph. Unless it is to be
    `exhaustive`, one that gets crowded is grown anew without rewriting those.
    """
    budget = Budget(nodes, padding=padding, until_crowded=not (exhaustive or padding))
    while True:
        graph = saturate(rules, rotors, budget, angles)
        if not graph.classes:
            budget = Budget(nodes, pruned=True)
        elif graph.nodes <= nodes or not graph.figures.iterations:
            return graph
        else:
            budget = budget._replace(iterations=graph.figures.iterations - 1)


def _saturate(
    loaded: dict[Any, "_Runner"],
    rules: tuple[Rule, ...],
    rotors: Sequence[Rotor],
    budget: Budget,
    angles: Sequence[Angle],
) -> Graph | InputError:
    paths, others = tuple(filter(is_path, rules)), [rule for rule in rules if not is_path(rule)]
    seeder = Seeder(others, any(rule.name == "commute" for rule in rules), angles, budget.nodes)
    key = paths, budget.pruned
    runner = loaded[key] = loaded.pop(key) if key in loaded else _Runner(*key)
    if len(loaded) > RULE_SETS:
        del loaded[next(iter(loaded))]
    try:
        runner.start(rotors, budget, seeder)
        return runner.result(runner.grow())
    except InputError as error:  # of an unsound rule; another process could not raise it
        return error
    finally:
        runner.run("(pop)")


class _Runner:
    def __init__(self, forms: tuple[Rule, ...], pruned: bool) -> None:
        self.forms = forms
        self.long = any(form.size > SHORT for form in forms)
        self.egraph = bindings().EGraph()
        self.parsed: dict[str, list[Any]] = {}
        for statement in statements(forms, pruned):  # one by one, as egglog 13 copies its input for each word of it
            self.egraph.run_program(*self.egraph.parse_program(statement))

    def run(self, program: str) -> list[Any]:
        if program not in self.parsed:
            self.parsed[program] = self.egraph.parse_program(program)
        return self.egraph.run_program(*self.parsed[program])

    def start(self, rotors: Sequence[Rotor], budget: Budget, seeder: Seeder) -> None:
        self.egraph.run_program(*self.egraph.parse_program(f"(push) {window_text(rotors)}"))
        self.budget, self.seeder, self.window = budget, seeder, tuple(rotors)
        self.matches: Counter[str] = Counter()
        self.sizes = {"R": len(rotors), "Less": 0, "Gained": 0}
        self.iterations = 0
        self.padded = self.shortened = False

    def plant(self, terms: Sequence[Term]) -> bool:
        """Add terms that the seeder found, and return whether there were any."""
        for term in terms:
            self.egraph.run_program(*self.egraph.parse_program(window_text(term, len(self.window) - len(term))))
            self.sizes["R"] += len(term)
            self.shortened |= len(term) < len(self.window)
        return bool(terms)

    def seeds(self, uphill: bool = False) -> list[Term]:
        if not self.seeder.worth_reading(self.window):
            return []
        return self.seeder.in_graph(
            read_graph(self.egraph, (), Saturation(0, Counter(), frozenset(), False, 0, 0)), uphill
        )

    def spread(self, nodes: int) -> bool:
        """Grow the graph by both kinds of rule. Returns whether they ran out before the budget."""
        terms = [self.window]
        while terms and self.may_go_on(nodes) and self.plant(terms := self.seeder.in_terms(terms)):
            self.iterations += 1  # these come first, as commutation alone may fill the graph
        while (saturated := self.repeat("grow", nodes)) and self.plant(self.seeds()):
            pass
        return saturated and self.seeder.complete

    def may_go_on(self, nodes: int) -> bool:
        done = self.iterations >= self.budget.iterations or (self.budget.until_gain and self.gained())
        return not done and not self.full(nodes)

    def step(self, ruleset: str) -> bool:
        """One iteration. Returns whether it found anything new."""
        outcome, sizes = self.run(f"(run {ruleset} 1) (print-size)")
        report = outcome.report
        self.sizes = dict(sizes.sizes)
        for name, count in report.num_matches_per_rule.items():
            if count and name[0] == "#":
                self.matches[self.forms[int(name[1:])].name] += count
        return report.updated

    def repeat(self, ruleset: str, nodes: int) -> bool:
        """Returns whether the rules ran out before the budget."""
        while self.iterations < self.budget.iterations and not (self.budget.until_gain and self.gained()):
            while self.long and ruleset == "grow" and not self.full(nodes) and self.step("match"):
                pass
            if self.full(nodes):
                break
            self.iterations += 1
            if not any(map(self.step, PHASES if self.budget.pruned else [ruleset])):
                return True
        return False

    def full(self, nodes: int) -> bool:
        rows = sum(self.sizes.values())
        return self.sizes["R"] > nodes or rows > ROWS_PER_NODE * (self.budget.nodes + 100) or self.crowded()

    def crowded(self) -> bool:
        return self.budget.until_crowded and self.sizes["R"] > CROWD and self.sizes["Less"] > 0

    def gained(self) -> bool:
        return self.shortened or self.sizes["Gained" if self.padded else "Less"] > 0

    def grow(self) -> bool:
        nodes = self.budget.nodes
        if self.budget.padding and any(rule.uphill for rule in (*self.forms, *self.seeder.rules)):
            self.spread(nodes // BEFORE_PADDING)
            if not self.repeat("ready", nodes):
                return False
            longer = self.seeds(uphill=True)
            self.step("uphill")
            self.plant(longer)
            self.padded = True
            self.repeat("spreading", nodes)
            last = min(self.budget.iterations, self.iterations + self.budget.after_padding)
            self.budget = self.budget._replace(iterations=last)
        return self.spread(nodes)

    def result(self, saturated: bool) -> Graph:
        gained = self.budget.until_gain and self.gained()
        wanted = gained or saturated or not (self.budget.until_gain or self.crowded())
        unfinished = wanted and not saturated and not self.budget.pruned  # in which tidying commutes, and so grows
        while unfinished and self.sizes["R"] < TIDYING * self.budget.nodes and self.step("tidy"):
            pass
        self.matches.update(match.rule for match in self.seeder.fired)
        unsaturated = frozenset(() if saturated or gained else self.matches)
        work = sum(self.sizes.values())
        figures = Saturation(
            self.sizes["R"], self.matches, unsaturated, saturated, self.iterations, work, self.budget.pruned
        )
        graph = read_graph(self.egraph, self.forms, figures) if wanted else Graph([], [], [], figures)
        return graph._replace(fired=[*graph.fired, *self.seeder.fired], lemmas=self.seeder.fired) if wanted else graph
