"""Checks the options of a search, and turns them into its settings."""

from collections.abc import Iterable
from numbers import Real

import numpy as np

from mcr_egraph._egraph.library import RuleChoice, choose_rules, listed
from mcr_egraph._errors import InputError
from mcr_egraph._passes.settings import BLOCKS, EQUAL_ANGLES, GOALS, T_COUNT, Settings
from mcr_egraph._search.efforts import EFFORTS as EFFORTS
from mcr_egraph._search.registry import PASSES, STRATEGIES

MAX_PRICE = 100_000


def choose_settings(
    *,
    minimize: str = T_COUNT,
    strategy: str = "egraph",
    effort: str = "default",
    seed: int = 0,
    rules: RuleChoice = None,
    without: str | Iterable[str] = (),
    iterations: int | None = None,
    padding: bool = True,
    layers: int | None = None,
    node_limit: int | None = None,
    rotation_cost: float | None = None,
) -> Settings:
    """The arguments are those of `optimize`. Raises InputError if one is at fault."""
    if not isinstance(minimize, str) or minimize not in GOALS:
        raise InputError(f"cannot minimize {minimize!r}: choose {', '.join(GOALS)}")
    if not isinstance(strategy, str) or strategy not in STRATEGIES:
        raise InputError(f"unknown strategy {strategy!r}: choose {', '.join(STRATEGIES)}")
    if not isinstance(effort, str) or effort not in EFFORTS:
        raise InputError(f"unknown effort {effort!r}: choose {', '.join(EFFORTS)}")
    if effort in ("high", "max") and strategy != "egraph":
        raise InputError(f"{effort} effort belongs to the egraph strategy, not to {strategy}")
    if not isinstance(seed, int | np.integer):
        raise InputError(f"the seed must be a whole number, not {seed!r}")
    _check_count("iterations", iterations, 0, strategy, ("greedy", "saturate"))
    _check_count("layers", layers, 1, strategy, ("saturate",))
    _check_count("node_limit", node_limit, 1, strategy, ("saturate",))
    check_price(rotation_cost, strategy)
    names, known = [str(name) for name in listed(without)], {BLOCKS, EQUAL_ANGLES, *(each.name for each in PASSES)}
    chosen = choose_rules(rules, [name for name in names if name not in known])
    planned = tuple(rule for rule in chosen if rule.shipped and rule.witnesses)
    return Settings(
        rules=tuple(rule for rule in chosen if rule not in planned and (padding or not (rule.shipped and rule.uphill))),
        planned=planned,
        passes=frozenset(known - set(names)),
        minimize=minimize,
        strategy=strategy,
        effort=effort,
        seed=int(seed),
        iterations=iterations,
        padding=padding,
        layers=layers,
        node_limit=node_limit,
        rotation_weight=max(1, round(rotation_cost or 1)),
        priced=rotation_cost is not None,
    )


def check_price(cost: float | None, strategy: str = "egraph") -> None:
    if cost is None:
        return
    if isinstance(cost, bool) or not isinstance(cost, Real) or not 1 <= cost <= MAX_PRICE:
        raise InputError(f"the rotation cost must be a number of T gates from 1 to {MAX_PRICE:,}, not {cost!r}")
    if strategy not in ("egraph", "saturate"):
        raise InputError(f"rotation_cost is an option of the egraph or saturate strategy, not of {strategy}")


def _check_count(name: str, value: int | None, least: int, strategy: str, owners: tuple[str, ...]) -> None:
    if value is None:
        return
    if strategy not in owners:
        raise InputError(f"{name} is an option of the {' or '.join(owners)} strategy, not of {strategy}")
    if not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
