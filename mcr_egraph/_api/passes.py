"""The option `passes`: the user's functions, as the search calls them."""

from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import replace
from functools import partial

from mcr_egraph._api.pbc import PBC
from mcr_egraph._api.result import Result
from mcr_egraph._approximation.goal import FUSION
from mcr_egraph._egraph.library import shipped_rules
from mcr_egraph._errors import InputError
from mcr_egraph._passes.functions.function import Function, spelled
from mcr_egraph._passes.settings import BLOCKS, EQUAL_ANGLES, Settings
from mcr_egraph._pbc.program import symbolic_rests
from mcr_egraph._pbc.rows import Packed, blank_rows
from mcr_egraph._pbc.symbols import kept
from mcr_egraph._run.draft import KNOWN_STATES
from mcr_egraph._run.statistics import RuleStatistics
from mcr_egraph._search.registry import PASSES

Pass = Callable[[PBC], PBC | None]
Passes = Pass | Sequence[Pass] | Mapping[str, Pass] | None


def named(passes: Passes) -> dict[str, Pass]:
    """The functions by their names. Of several with one name, the later get a number."""
    if isinstance(passes, Mapping):
        result = dict(passes)
    elif passes is None or callable(passes) or isinstance(passes, list | tuple):
        result = {}
        for function in [passes] if callable(passes) else passes or ():
            inner = function.func if isinstance(function, partial) else function
            name = str(getattr(inner, "__name__", type(inner).__name__))
            numbered = (f"{name}-{number}" for number in range(2, len(result) + 2))
            result[name if name not in result else next(own for own in numbered if own not in result)] = function
    else:
        raise InputError(f"passes takes a list of functions, or a dict of them by name, not {passes!r:.60}")
    for name, function in result.items():
        if not callable(function):
            raise InputError(f"a pass is a function from a PBC to a PBC or None, not {function!r:.60}")
        if not isinstance(name, str) or not name or not name.isprintable():
            raise InputError(f"the name of a pass is one line of text, not {name!r:.60}")
    return result


def with_functions(settings: Settings, passes: Mapping[str, Pass], without: Container[str]) -> Settings:
    if not passes:
        return settings
    taken = {*pass_names(), *(rule.name for rule in (*shipped_rules(), *settings.rules))}
    for name in passes.keys() & taken:
        raise InputError(f"there is already a rule or pass named {name}: name yours in a dict, as passes={{'mine': …}}")
    used = {name: function for name, function in passes.items() if name not in without}
    if used and settings.strategy == "merge":
        hint = 'to run them after merging alone, choose effort="low" and rules=[]'
        raise InputError(f"the merge strategy has no search, so it cannot take passes ({', '.join(used)}): {hint}")
    functions = (Function(name, partial(_call, name, function), _differ) for name, function in used.items())
    return replace(settings, functions=tuple(functions))


def with_their_figures(result: Result, functions: Sequence[Function]) -> Result:
    """A function has its row in the statistics even if it never gained, and then a message too."""
    if not functions:
        return result
    rules, messages = dict(result.statistics.rules), list(result.statistics.messages)
    for each in functions:
        rules[each.name] = replace(rules.get(each.name, RuleStatistics(0, 0, 0)), matches=each.results)
        messages += each.remarks(rules[each.name].uses)
    return replace(result, statistics=replace(result.statistics, rules=rules, messages=tuple(messages)))


def pass_names() -> list[str]:
    return [BLOCKS, EQUAL_ANGLES, KNOWN_STATES, FUSION, *(each.name for each in PASSES)]


def _call(name: str, function: Pass, window: Packed) -> Packed | None:
    try:
        result = function(PBC(window))
    except Exception as error:
        raise InputError(f"pass {name} failed on the window {spelled(window)}: {error!r}") from error
    if result is None:
        return None
    if not isinstance(result, PBC):
        raise InputError(f"pass {name} must return a PBC or None, not {type(result).__name__}")
    qubits = len(window.frame) // 2
    if not result.num_qubits:  # as `PBC.from_paulis([])` has
        return Packed(blank_rows(0, qubits), window.frame)
    if result.num_qubits != qubits:
        raise InputError(f"pass {name} gave a PBC on {result.num_qubits} qubits for a window on {qubits}")
    kept().keep(symbolic_rests(result._packed.rotations))
    return result._packed


def _differ(window: Packed, result: Packed) -> bool:
    from mcr_egraph._api.verify import verify

    return verify(PBC(window), PBC(result)).status == "different"
