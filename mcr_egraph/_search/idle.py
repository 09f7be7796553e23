"""Says which options of a run have no effect with its strategy and effort."""

from collections.abc import Iterator, Sequence

from mcr_egraph._egraph.library import BASIC, choose_rules, never_fires, shipped_rules
from mcr_egraph._passes.greedy.compiler import GREEDY_RULES
from mcr_egraph._passes.settings import BLOCKS, EQUAL_ANGLES, T_COUNT, Settings
from mcr_egraph._search.registry import PASSES

_SEARCHING = ("egraph", "saturate")


def idle_options(settings: Settings, without: Sequence[str], approximates: bool, given: Sequence[str]) -> list[str]:
    """One remark for each.

    Args:
        settings: What the options came to.
        without: The names that were left out.
        approximates: Whether the run ends in Clifford+T.
        given: Those of `rules`, `checkpoint` and `executor` that were given.
    """
    reasons = [(f"leaving out {name}", _of_name(settings, name, approximates)) for name in dict.fromkeys(without)]
    reasons += _of_options(settings, approximates, given)
    remarks = [f"{what} has no effect: {why}" for what, why in reasons if why]
    return remarks + [text for rule in settings.rules if not rule.shipped and (text := never_fires(rule))]


def _run(settings: Settings) -> str:
    return "low effort" if settings.strategy == "egraph" else f"the {settings.strategy} strategy"


def _of_name(settings: Settings, name: str, approximates: bool) -> str | None:
    """Why the run would not have used this pass, or these rules, anyway."""
    strategy, in_full = settings.strategy, settings.strategy == "egraph" and settings.effort != "low"
    if name == "known-states":
        return None
    if name == "fusion":
        return None if approximates else "it runs only with epsilon or total_error"
    if name == "walk" and strategy == "egraph" and not in_full:
        return "low effort is the walk alone; leave out its rules"
    if name in (BLOCKS, *(each.name for each in PASSES)):
        return None if in_full else f"{_run(settings)} does not run that pass"
    if name == EQUAL_ANGLES:
        return None if strategy in _SEARCHING else f"{_run(settings)} does not run that pass"
    if name == "commute" and strategy == "greedy":
        return "the swaps of the greedy strategy commute rotations by themselves, and only merging loses it"
    shipped = shipped_rules()
    if not any(f"-{name.replace('_', '-')}-" in f"-{rule.name}-" for rule in shipped):
        return None  # a user's rule, or a pass of theirs
    named = {*shipped} - {*choose_rules(without=[name])}
    if strategy not in _SEARCHING and not {rule.name for rule in named} & _own_rules(strategy):
        return f"{_run(settings)} does not use it"
    if all(rule.witnesses for rule in named) and not (settings.priced or approximates):
        return "it is used only with rotation_cost, epsilon or total_error"
    if in_full and "walk" not in settings.passes and not any(rule.name in BASIC or rule.witnesses for rule in named):
        return "the walk, which applies the rules, is left out"
    return None


def _own_rules(strategy: str) -> set[str]:
    return {*BASIC, *(GREEDY_RULES if strategy == "greedy" else ())}


def _of_options(settings: Settings, approximates: bool, given: Sequence[str]) -> Iterator[tuple[str, str]]:
    strategy, names = settings.strategy, {rule.name for rule in settings.rules}
    if "checkpoint" in given and settings.effort != "max":
        yield "checkpoint", "it is called only at max effort"
    if settings.effort == "low" and strategy != "egraph" and not approximates and settings.minimize == T_COUNT:
        yield "low effort", f"{_run(settings)} has one effort"
    no_walk = strategy == "egraph" and settings.effort != "low" and "walk" not in settings.passes
    if "rules" in given and (strategy not in _SEARCHING or no_walk):
        why = "the walk, which applies the rules, is left out" if no_walk else f"{_run(settings)} does not use it"
        own = [rule.name for rule in settings.rules if not rule.shipped and not (no_walk and rule.witnesses)]
        chosen = own or (sorted(names - _own_rules(strategy)) if names < {r.name for r in shipped_rules()} else [])
        if own or not names & _own_rules(strategy) - set(BASIC):
            yield from ((f"rule {name}", why) for name in dict.fromkeys(chosen))
    if strategy == "merge" and not settings.padding:
        yield "switching padding off", "the merge strategy never pads"
    if strategy == "merge" and settings.minimize == T_COUNT and not approximates and set(BASIC) <= names:
        if settings.seed:
            yield "the seed", "the merge strategy makes no random choice"
        if "executor" in given:
            yield "the executor", "the merge strategy has no search to hand out"
