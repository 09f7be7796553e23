"""Runs egglog on one window, under a budget."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from mcr_egraph._egraph.encode import statements, window_text
from mcr_egraph._egraph.engine import bindings, call
from mcr_egraph._egraph.forms import in_all_forms
from mcr_egraph._egraph.graph import Graph, Saturation, read_graph
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._pbc.lemma import Rotor

ROWS_PER_NODE = 40  # partial matches count too: a long rule with few guards has far more of them than there are nodes
TIDYING = 20  # times the budget: where finishing the results that are under way is given up
SHORT = 4  # rotors; the stages of a longer rule would lag behind commutation, so they catch up before each iteration
RULE_SETS = 4  # stay loaded, as loading costs more than most saturations
BEFORE_PADDING = 4  # the rules get one part in so many of the budget before padding, which multiplies the graph


class Budget(NamedTuple):
    """When to stop. The iteration that passes `nodes` is the last, and so is the one numbered `iterations`."""

    nodes: int
    iterations: int = 10_000
    padding: bool = False  # whether the rules that add rotations fire, once in each term
    after_padding: int = 10_000  # iterations
    until_gain: bool = False  # stop at the first shorter term, and read the graph only if there is one


SMALL = Budget(600)  # for one rule's left side


def saturate(rules: tuple[Rule, ...], rotors: Sequence[Rotor], budget: Budget = SMALL) -> Graph:
    """Grow the e-graph of a window, which has no Clifford rotor and no negative angle."""
    return call(_saturate, rules, rotors, budget)


def grown(rules: tuple[Rule, ...], rotors: Sequence[Rotor], nodes: int, padding: bool) -> Graph:
    """The e-graph after as many iterations as keep it within `nodes`. egglog cannot stop inside one."""
    budget = Budget(nodes, padding=padding)
    while True:
        graph = saturate(rules, rotors, budget)
        if graph.nodes <= nodes or not graph.figures.iterations:
            return graph
        budget = budget._replace(iterations=graph.figures.iterations - 1)


def _saturate(loaded: dict[Any, "_Runner"], rules: tuple[Rule, ...], rotors: Sequence[Rotor], budget: Budget) -> Graph:
    runner = loaded[rules] = loaded.pop(rules) if rules in loaded else _Runner(in_all_forms(rules))
    if len(loaded) > RULE_SETS:
        del loaded[next(iter(loaded))]
    try:
        runner.start(rotors, budget)
        return runner.result(runner.grow())
    finally:
        runner.run("(pop)")


class _Runner:
    def __init__(self, forms: tuple[Rule, ...]) -> None:
        self.forms = forms
        self.long = any(form.size > SHORT for form in forms)
        self.egraph = bindings().EGraph()
        self.parsed: dict[str, list[Any]] = {}
        for statement in statements(forms):  # one by one, as egglog 13 copies its whole input for each word of it
            self.egraph.run_program(*self.egraph.parse_program(statement))

    def run(self, program: str) -> list[Any]:
        if program not in self.parsed:
            self.parsed[program] = self.egraph.parse_program(program)
        return self.egraph.run_program(*self.parsed[program])

    def start(self, rotors: Sequence[Rotor], budget: Budget) -> None:
        self.egraph.run_program(*self.egraph.parse_program(f"(push) {window_text(rotors)}"))
        self.budget = budget
        self.matches: Counter[str] = Counter()
        self.sizes = {"R": len(rotors), "Less": 0, "Gained": 0}
        self.iterations = 0
        self.padded = False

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
            if not self.step(ruleset):
                return True
        return False

    def full(self, nodes: int) -> bool:
        return self.sizes["R"] > nodes or sum(self.sizes.values()) > ROWS_PER_NODE * (self.budget.nodes + 100)

    def gained(self) -> bool:
        if not self.padded:
            return self.sizes["Less"] > 0
        return self.sizes["Gained"] > 0

    def grow(self) -> bool:
        nodes = self.budget.nodes
        if self.budget.padding and any(form.uphill for form in self.forms):
            self.repeat("grow", nodes // BEFORE_PADDING)
            if not self.repeat("ready", nodes):
                return False
            self.step("uphill")
            self.padded = True
            self.repeat("spreading", nodes)
            last = min(self.budget.iterations, self.iterations + self.budget.after_padding)
            self.budget = self.budget._replace(iterations=last)
        return self.repeat("grow", nodes)

    def result(self, saturated: bool) -> Graph:
        gained = self.budget.until_gain and self.gained()
        wanted = gained or not self.budget.until_gain
        while wanted and not saturated and self.sizes["R"] < TIDYING * self.budget.nodes and self.step("tidy"):
            pass
        unsaturated = frozenset(() if saturated or gained else self.matches)
        work = sum(self.sizes.values())
        figures = Saturation(self.sizes["R"], self.matches, unsaturated, saturated, self.iterations, work)
        return read_graph(self.egraph, self.forms, figures) if wanted else Graph([], [], [], figures)
