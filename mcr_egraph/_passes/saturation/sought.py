"""Windows for the rules that the kernel has no plan for, or not in every form: nests, say, or related angles.

Such a window is a match, with the rotations that its result may merge with.
"""

from collections.abc import Sequence

from mcr_egraph._egraph.chains import Chains
from mcr_egraph._egraph.extract import nearest
from mcr_egraph._egraph.finding import find
from mcr_egraph._egraph.matching import Found, Index
from mcr_egraph._egraph.rewrites import is_path
from mcr_egraph._egraph.saturate import Budget, saturate
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.saturation.graphs import work_of
from mcr_egraph._passes.saturation.splice import spliced
from mcr_egraph._passes.trail import Trail
from mcr_egraph._pbc.convert import t_layers
from mcr_egraph._pbc.gathering import gathered
from mcr_egraph._pbc.lemma import MAX_ANGLES, Coordinates, Rotor
from mcr_egraph._pbc.rows import unpack, width

CHAIN_EFFORT = 3_000  # terms looked at for a chain: a fraction of a second


def sweep(context: Context, trail: Trail, work: int, layers: int, budget: Budget) -> None:
    """Saturate such windows and splice in their shortest terms, until none gains or the work is spent."""
    rules = context.settings.rules
    sought = [rule for rule in rules if not is_path(rule)]
    hops, limit = any(rule.name == "commute" for rule in rules), context.work + work
    gained = bool(sought)
    while gained and context.work < limit and not context.stopped():
        index, gained = Index(unpack(trail.rows), hops, limit - context.work), False
        for found in (found for rule in sought for found in find(rule, index)):
            if context.stopped() or context.work + index.work > limit:
                break
            window = _with_partners(index, found, 64 * width(trail.rows))
            if (
                window
                and t_layers(trail.rows[window]).max() < layers
                and (gained := _shorten(context, trail, window, budget))
            ):
                break
        context.work += index.work


def _with_partners(index: Index, found: Found, qubits: int) -> list[int]:
    """The positions of a window in which the match could gain, if there is one."""
    coordinates, window = Coordinates(qubits), sorted(found.members)
    coordinates.rotors([index.rotations[at] for at in found.members])
    results = [Rotor(rotor.axis) for rotor in found.lemma.after if not rotor.is_clifford]
    axes = {axis.unsigned for axis, _ in coordinates.rotations(results)}
    for at in set_bits(index.usable):
        if index.rotations[at].axis.unsigned in axes and at not in window:
            wider = sorted([*window, at])
            between = index.rotations[wider[0] : wider[-1] + 1]
            if gathered((axis for axis, _ in between), wider) if index.hops else len(between) == len(wider):
                window = wider
    return window if found.lemma.change < 0 or len(window) > len(found.members) else []


def _shorten(context: Context, trail: Trail, window: Sequence[int], budget: Budget) -> bool:
    rules, coordinates = context.settings.rules, Coordinates(64 * width(trail.rows))
    shape = coordinates.rotors(unpack(trail.rows[list(window)]))
    if len(coordinates.angles) > MAX_ANGLES + 1:
        return False
    graph = saturate(rules, shape, budget, coordinates.angles)
    context.work += work_of(graph.figures)
    context.ledger.windows += 1
    context.ledger.shapes[shape, False] = graph.figures
    chains = Chains(rules, shape, graph)
    chains.prove_users_rules()
    chain = graph.fired and len(best := nearest(graph, shape)) < len(shape) and chains.to(best, CHAIN_EFFORT)
    if not chain:
        return False
    trial = spliced(trail, window, chains, chain)
    context.ledger.moves += len(trial.edits)
    shorter = len(trial) < len(trail)
    trail.extend(trial.edits if shorter else ())
    return shorter
