"""The e-graph of a window, as an object to study."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from mcr_egraph._api.pbc import PBC
from mcr_egraph._egraph.chains import Step, final_cliffords
from mcr_egraph._egraph.encode import MAX_LENGTH, MAX_RANK
from mcr_egraph._egraph.excursions import Excursions, Space, sought_in
from mcr_egraph._egraph.extract import distinct_terms, truly_cheapest
from mcr_egraph._egraph.library import RuleChoice, choose_rules, listed
from mcr_egraph._egraph.lookup import Found, look_up
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.saturate import grown
from mcr_egraph._egraph.terms import Term, settled, up_to_clifford
from mcr_egraph._egraph.valleys import by_any_way
from mcr_egraph._errors import InputError
from mcr_egraph._pbc.angles import T_ANGLE
from mcr_egraph._pbc.convert import settled as settled_rows
from mcr_egraph._pbc.lemma import MAX_ANGLES, Coordinates, Rotor
from mcr_egraph._pbc.rows import Packed, Rotation, pack, unpack
from mcr_egraph._pbc.symbols import keeping, kept
from mcr_egraph._pictures.egraph import egraph_picture
from mcr_egraph._pictures.svg import Picture
from mcr_egraph._search.options import check_price

if TYPE_CHECKING:
    import stim

Cost = str | Callable[[tuple["stim.PauliString", float]], float]

NODE_LIMIT = 50_000  # a few seconds, and enough for twelve commuting rotations
WITNESS_SHARE = 16  # one part in so many of the e-nodes is kept for the rules with witnesses
LEAD = 1 << 20  # what a T gate weighs against whatever breaks ties
LAYER_CHOICES = 32  # terms kept for each class when counting T layers
CHAIN_EFFORT = 100_000  # terms looked at for one chain: some seconds, where the usual chain needs a few dozen
TERM_EFFORT = 10_000  # the same for each of many


@dataclass(frozen=True)
class Rewrite:
    """One step of :meth:`EGraph.explain`.

    Attributes:
        rule: The rule's name. A last step that only reorders is ``"commute"``, and one that also splits Cliffords
            off is ``"clifford"``.
        before: The rotations that the step takes, once commutation has made them adjacent.
        after: What it puts in their place.
        pbc: The whole window after the step.
    """

    rule: str
    before: tuple[str, ...]
    after: tuple[str, ...]
    pbc: PBC

    def __str__(self) -> str:
        return f"{self.rule}: {' '.join(self.before)} -> {' '.join(self.after) or 'nothing'}"


class EGraph:
    """The sequences that the rules make of a window. :func:`saturate` builds one, and Jupyter draws it.

    Attributes:
        saturated: Whether the rules ran out before the budget did. Those with a witness, as `majority`, do not count.
        pruned: Whether the graph grew so large that it only merged the rotations that can merge, and left them out of
            the longer rules.
        nodes: The number of e-nodes. Each is a rotation, and the class of what follows it.
        classes: The number of e-classes, with that of the empty sequence.
    """

    @keeping()
    def __init__(self, window: PBC, rules: tuple[Rule, ...], node_limit: int, padding: bool, exhaustive: bool) -> None:
        """Not public: use :func:`saturate`."""
        self._symbols = kept()  # the sums of angles that are made here live as long as the graph
        self._window = window
        self._coordinates = Coordinates(window.num_qubits)
        self._rotors = self._coordinates.rotors(rotations := unpack(window._packed.rotations[:MAX_LENGTH]))
        for what, count, most in (
            ("rotations", len(window), MAX_LENGTH),
            ("independent axes", len(self._coordinates.generators), MAX_RANK),
            ("distinct angles besides π/4", len(self._coordinates.angles) - 1, MAX_ANGLES),
        ):
            if count > most:
                hint = 'optimize(strategy="saturate") cuts a circuit into windows'
                raise InputError(f"a window has at most {most} {what}, not {count}; {hint}")
        sought, plain = sought_in(rotations, rules), tuple(rule for rule in rules if not rule.witnesses)
        nodes = node_limit - node_limit // WITNESS_SHARE * bool(sought)
        graph = grown(plain, self._rotors, nodes, padding, self._coordinates.angles, exhaustive)
        self._chains = Excursions(rules, self._rotors, graph, rotations)
        self._chains.prove_users_rules()
        space = Space(self._coordinates.rotation, self._coordinates.local)
        self._graph = self._chains.extended(graph, space, node_limit, padding)
        self.saturated: bool = self._graph.figures.saturated
        self.pruned: bool = self._graph.figures.pruned
        self.nodes: int = self._graph.nodes
        self.classes: int = len(self._graph.classes)

    @keeping()
    def extract(self, cost: Cost = "t_count", *, rotation_cost: float | None = None) -> PBC:
        """The cheapest term of the graph, with the Clifford that makes it equal to the window.

        Args:
            cost: ``"t_count"``, where any other non-Clifford rotation counts as one too. ``"t_layers"`` or
                ``"weight"`` (the letters that are not I) to choose among the terms of least T-count. Or a function
                whose sum over the rotations is to be least: it takes one of ``PBC.rotations``, a pair of axis and
                angle. The result is the exact minimum over the graph, but for ``"t_layers"``, which is exact only
                if the graph has at most 32 terms of least T-count.
            rotation_cost: With a named cost, how many T gates a rotation by another angle counts as.
        """
        check_price(rotation_cost)
        if callable(cost) and rotation_cost is not None:
            raise InputError("rotation_cost has no effect on a cost that is a function, which gets each angle")
        worth = rotation_cost or 1
        graph, exact, letters = self._graph, self._exact, self._window.num_qubits
        if callable(cost):
            term = truly_cheapest(graph, lambda rotor: sum(map(cost, self._pbc([rotor]).rotations)), exact)
        elif cost == "t_count":
            term = self._shortest(worth)
        elif cost == "t_layers":
            terms = [term for root in graph.roots for term in distinct_terms(graph, root, LAYER_CHOICES)]
            terms.append(self._shortest(worth))
            term = min(terms, key=lambda term: (self._length(term, worth), len(self._pbc(term).t_layers())))
        elif cost == "weight":
            term = truly_cheapest(graph, lambda rotor: _price(rotor, worth) * letters + self._weight(rotor), exact)
        else:
            raise InputError(f"unknown cost {cost!r}: choose t_count, t_layers, weight or a function of a rotation")
        if callable(cost) or cost == "weight":  # which depend on the Clifford form
            return self._pbc(term + self._chains.cliffords_after(term, self._chain(term)))
        return self._end_of(self._chain(term))

    @keeping()
    def terms(self, limit: int | None = None) -> list[PBC]:
        """The distinct terms of the window, the shortest first. Each equals the window.

        Sequences that differ only by commutation, or in where Cliffords were split off, are one term. A graph
        with padding may hold a few terms whose steps, and so whose Clifford, are not found: those are left out.

        Args:
            limit: Return no more than so many. Their number can be exponential in the window's length.
        """
        distinct = {up_to_clifford(map(self._exact, term)): term for term in [self._rotors, self._shortest()]}
        for root in self._graph.roots:
            for term in distinct_terms(self._graph, root, limit and 4 * limit):  # as some are one term
                distinct.setdefault(up_to_clifford(map(self._exact, term)), term)
        chains = (self._search(term, TERM_EFFORT) for term in sorted(distinct.values(), key=self._length))
        return list(islice((self._end_of(chain) for chain in chains if chain is not None), limit))

    @keeping()
    def contains(self, pbc: Any) -> bool:
        """Whether the graph shows a PBC or circuit to equal the window, its final Clifford included."""
        pbc = PBC.from_circuit(pbc)
        found = self._look_up(pbc)
        return found is not None and self._same_clifford(pbc, found)

    @keeping()
    def explain(self, pbc: Any) -> list[Rewrite]:
        """The steps from the window to a PBC or circuit that the graph contains.

        Commutations between them are left out. The list is short, but not always the shortest.

        Raises:
            InputError: The graph does not contain it.
        """
        pbc = PBC.from_circuit(pbc)
        found = self._look_up(pbc)
        if found is None:
            raise InputError(f"the e-graph does not contain this PBC{'' if self.saturated else ' within its budget'}")
        if not self._same_clifford(pbc, found):
            raise InputError("the e-graph contains these rotations, but with another Clifford after them")
        chain, steps = self._chain(found.term), []
        for done, step in enumerate(chain, 1):
            rule, before, after = step.match
            whole = self._pbc(step.term + final_cliffords(chain[:done]))
            steps.append(Rewrite(rule, self._labels(before), self._labels(after), whole))
        last = steps[-1].pbc if steps else self._window
        if last != pbc:
            old, new = (tuple(map(self._label, unpack(each._packed.rotations))) for each in (last, pbc))
            steps.append(Rewrite("commute" if sorted(old) == sorted(new) else "clifford", old, new, pbc))
        return steps

    def _exact(self, rotor: Rotor) -> Rotor:
        """With a sum of the window's angles worked out, if it is a multiple of π/4."""
        eighths = self._coordinates.angle(rotor.amount).eighths
        return rotor if eighths is None else Rotor(rotor.axis, eighths)

    def _length(self, term: Term, worth: float = 1) -> float:
        return sum(_price(rotor, worth) for rotor in settled(map(self._exact, term)).term)

    def _shortest(self, worth: float = 1) -> Term:
        """Of the shortest terms, one that has the most rotors of the window, and so takes few steps to reach."""
        term = truly_cheapest(self._graph, lambda each: _price(each, worth) + (each not in self._rotors), self._exact)
        return min(self._rotors, term, key=lambda term: self._length(term, worth))

    def _search(self, term: Term, effort: int) -> list[Step] | None:
        return by_any_way(self._chains, settled(term).term, effort)

    def _chain(self, term: Term) -> list[Step]:
        chain = self._search(term, CHAIN_EFFORT)
        if chain is None:
            raise InputError("the steps to this term of the e-graph were not found: take a shorter window")
        return chain

    def _end_of(self, chain: list[Step]) -> PBC:
        return self._pbc(chain[-1].term + final_cliffords(chain)) if chain else self._window

    def _pbc(self, rotors: Sequence[Rotor]) -> PBC:
        return PBC(_packed(self._coordinates.rotations(rotors), self._window))

    def _look_up(self, pbc: PBC) -> Found | None:
        if pbc.num_qubits != self._window.num_qubits or len(pbc) > 2 * MAX_LENGTH:
            return None
        return look_up(self._graph, self._coordinates.rotation, unpack(pbc._packed.rotations), self._chains.hops)

    def _same_clifford(self, pbc: PBC, found: Found) -> bool:
        own = self._coordinates.rotations(self._chains.cliffords_after(found.term, self._chain(found.term)))
        return _packed(own, self._window).same_as(_packed(found.cliffords, pbc))

    def _weight(self, rotor: Rotor) -> int:
        axis = self._coordinates.rotation(rotor).axis
        return (axis.x | axis.z).bit_count()

    def _label(self, rotation: Rotation) -> str:
        axis, angle = rotation
        return axis.text(self._window.num_qubits) + ("" if angle == T_ANGLE else f"({angle.label})")

    def _labels(self, rotors: Sequence[Rotor]) -> tuple[str, ...]:
        return tuple(self._label(rotation) for rotation in self._coordinates.rotations(rotors) if any(rotation.angle))

    @keeping()
    def _picture(self) -> Picture:
        def label(rotor: Rotor) -> str:
            return self._label(self._coordinates.rotation(rotor))

        return egraph_picture(self._graph, self._rotors, label)

    def __repr__(self) -> str:
        return f"<EGraph: {self.nodes} e-nodes in {self.classes} classes, {'' if self.saturated else 'not '}saturated>"

    def _repr_svg_(self) -> str:
        return self._picture().svg


def _price(rotor: Rotor, worth: float) -> int:
    return LEAD if rotor.amount == 1 else round(LEAD * worth)


def _packed(rotations: Sequence[Rotation], end: PBC) -> Packed:
    """These rotations, then the Clifford of `end`."""
    rows = pack((each for each in rotations if any(each.axis.unsigned)), end.num_qubits)
    return settled_rows(Packed(rows, end._packed.frame.copy()))


def saturate(
    window: Any,
    *,
    rules: RuleChoice = None,
    without: str | Iterable[str] = (),
    node_limit: int = NODE_LIMIT,
    padding: bool = False,
    exhaustive: bool = False,
) -> EGraph:
    """Apply the rules to a short sequence in every possible way, and keep all the results in one e-graph.

    Args:
        window: A :class:`PBC` or a circuit, with at most 100 rotations, of which 30 may be independent.
        rules: As for ``optimize``.
        without: As for ``optimize``.
        node_limit: The graph stops growing before it has more e-nodes than this.
        padding: Whether rules that add rotations may be used, once in each term.
        exhaustive: Never prune the graph. That keeps every term, and can take many times as long.

    Example:
        >>> graph = saturate(PBC.from_paulis(["XX", "YY", "XY", "YX", "-XX"]))
        >>> graph.saturated, graph.extract().paulis
        (True, ['+XY', '+YX', '+YY'])
        >>> [step.rule for step in graph.explain(graph.extract())]
        ['endpoint-mcr-opposite', 'cancel']
    """
    if not isinstance(node_limit, int | np.integer) or node_limit < 1:
        raise InputError(f"node_limit must be a whole number of at least 1, not {node_limit!r}")
    chosen = choose_rules(rules, map(str, listed(without)))
    return EGraph(PBC.from_circuit(window), chosen, int(node_limit), bool(padding), bool(exhaustive))


def draw_egraph(window: Any, *, rules: RuleChoice = None, without: Iterable[str] = ()) -> Picture:
    """Saturate a short sequence and draw its e-graph, as Jupyter does for the result of :func:`saturate`.

    Every path to the end equals the window, up to a Clifford. The window is blue, and the shortest term red; or,
    if none is shorter, one with fewer rotations by other angles.

    Args:
        window: As for ``saturate``.
        rules: As for ``optimize``.
        without: As for ``optimize``.
    """
    return saturate(window, rules=rules, without=without)._picture()
