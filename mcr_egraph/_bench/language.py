"""Rules from text, and whether they follow from others."""

from collections.abc import Iterable, Iterator
from numbers import Integral
from typing import Any

from mcr_egraph._egraph import syntax
from mcr_egraph._egraph.derive import NODE_LIMIT, Derivation, derive
from mcr_egraph._egraph.library import RuleChoice, choose_rules, listed, loaded, rules_in
from mcr_egraph._egraph.ruleset import Rules
from mcr_egraph._errors import InputError
from mcr_egraph._files import normalize


def parse_rules(text: str) -> Rules:
    """The rules that the text of a rule file declares. :func:`check_rules` says whether they are true.

    Raises:
        InputError: The text is at fault, or one of its rules could never fire.

    Example:
        >>> from mcr_egraph import PBC, optimize, parse_rules
        >>> mine = parse_rules('''(identity ((T a) (T b) (T c) (T (negate (product a b c)))
        ...                                  (T (negate a)) (T (negate b)) (T (negate c)) (T (product a b c)))
        ...     :when ((commutes a b) (anticommutes a c) (anticommutes b c)) :name "eight")''')
        >>> pairs = PBC.from_paulis(["XX", "YY", "XY", "YX"] * 2)
        >>> [optimize(pairs, effort="low", without="mcr", rules=rules).t_count for rules in (None, mine)]
        [8, 0]
    """
    if not isinstance(text, str):
        raise InputError(f"parse_rules takes text, not {type(text).__name__}; `rules=` takes a path as it is")
    return Rules(map(loaded, syntax.parse_rules(normalize(text, "<text>"), "<text>")))


def derive_rules(
    goals: RuleChoice, *, rules: RuleChoice = None, without: str | Iterable[str] = (), node_limit: int = NODE_LIMIT
) -> list[Derivation]:
    """Say for each rule whether other rules already give it, by saturating both its sides.

    Args:
        goals: A ``.egg`` file or :class:`Rules`, or a list of those.
        rules: What to derive from, as for ``optimize``. By default the shipped rules.
        without: As for ``optimize``.
        node_limit: The e-nodes of each side.

    Example:
        >>> from mcr_egraph import derive_rules, parse_rules
        >>> hop = parse_rules('(rewrite ((T a) (T b) (T (negate a))) ((T b)) :when ((commutes a b)) :name "hop")')
        >>> [derive_rules(hop, without=names)[0].answer for names in ([], ["commute"])]
        ['yes', 'no']
    """
    return list(derivations(goals, rules, without, node_limit))


def derivations(
    goals: RuleChoice, rules: RuleChoice, without: str | Iterable[str], node_limit: int
) -> Iterator[Derivation]:
    given, limit = choose_rules(rules, map(str, listed(without))), whole("node_limit", node_limit)
    return (derive(rule, given, limit) for rule in rules_in(goals))


def whole(name: str, value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 1:
        raise InputError(f"{name} must be a whole number of at least 1, not {value!r}")
    return int(value)
