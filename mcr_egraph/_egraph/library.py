"""The shipped rules, and the choice of rules for a run."""

import os
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any

from mcr_egraph._egraph.rewrites import rewrites_of
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.ruleset import Rules
from mcr_egraph._egraph.syntax import parse_rules
from mcr_egraph._errors import InputError, located
from mcr_egraph._files import PathLike, read_text

BASIC = ("commute", "merge", "cancel")  # what the merging kernel does, and every window relies on
RuleChoice = PathLike | Rule | Iterable[PathLike | Rule | Rules] | None


def shipped_rules() -> list[Rule]:
    package = Path(__file__).parent.parent
    folder = package / "rules" if (package / "rules").is_dir() else package.parent / "rules"  # or a checkout
    files = sorted(folder.glob("*.egg"))
    if not files:
        raise InputError(f"{folder}: the rule files of mcr-egraph are missing; reinstall it")
    return [rule for path in files for rule in _shipped_in(read_text(path), path.name)]


@lru_cache(maxsize=64)
def _shipped_in(text: str, name: str) -> tuple[Rule, ...]:
    """Parsing takes longer than a small run. It is kept by the text, so an edit of the file counts at once."""
    return tuple(parse_rules(text, f"rules/{name}", shipped=True))


def read_rules(path: PathLike) -> list[Rule]:
    return parse_rules(read_text(path), os.fspath(path))


def loaded(rule: Rule) -> Rule:
    """Refuse a rule that cannot fire. One from a file of an earlier format still loads, and gets a remark."""
    if rule.version >= 3 and not rule.shipped and rewrites_of(rule).obstacle:
        raise located(rule.source, rule.line, never_fires(rule))
    return rule


def never_fires(rule: Rule) -> str:
    """Why the rule cannot fire, or nothing if it can."""
    obstacle = rewrites_of(rule).obstacle
    return f"rule {rule.name} cannot be matched: {obstacle}" if obstacle else ""


def choose_rules(rules: RuleChoice = None, without: Iterable[str] = ()) -> tuple[Rule, ...]:
    """Files add their rules to the shipped ones. Names, if any, keep only those rules and the basic ones."""
    rules = with_files_read(rules)
    items = listed(rules)
    known, names = shipped_rules(), [item for item in items if isinstance(item, str)]
    for rule in (item for item in items if isinstance(item, Rule)):
        shared = (other for other in known if rule.identity and other.identity and other.source == rule.source)
        if any(rule.name == other.name for other in {*known} - {*shared}) or rule in known:
            raise located(rule.source, rule.line, f"there is already a rule named {rule.name}")
        known.append(loaded(rule))
    kept = {rule for name in names for rule in _named(known, name)}
    dropped = {rule for name in without for rule in _named(known, name)}
    everything = rules is None or (not names and bool(items))
    return tuple(
        rule
        for rule in known
        if (everything or rule in kept or rule.name in BASIC or not rule.shipped) and rule not in dropped
    )


def with_files_read(rules: RuleChoice) -> RuleChoice:
    """The same choice as names and rules alone, which also serves a worker that cannot see the files."""
    items = [rules] if isinstance(rules, Rules) else listed(rules)
    entries = [entry for item in items for entry in ([item] if _is_name(item) else rules_in(item))]
    return None if rules is None or (items and not entries) else entries  # to add no rule is not to keep none


def rules_in(choice: RuleChoice) -> list[Rule]:
    """Those of files and of `Rules`."""
    result: list[Rule] = []
    for item in listed(choice):
        if isinstance(item, str) and item.lstrip().startswith(("(", ";")) and not os.path.isfile(item):
            raise InputError("this is the text of rules, and no path: give parse_rules(text)")
        if not isinstance(item, str | os.PathLike | Rule | Rules):
            raise InputError(f"rules come from a file or from parse_rules, not from {item!r:.60}")
        result += item if isinstance(item, Rules) else [item] if isinstance(item, Rule) else read_rules(item)
    return result


def _is_name(item: object) -> bool:
    plain = isinstance(item, str) and not item.endswith(".egg") and os.sep not in item and "(" not in item
    return plain and not os.path.isfile(str(item))


def listed(choice: RuleChoice) -> list[Any]:
    if choice is None:
        return []
    return list(choice) if isinstance(choice, Iterable) and not isinstance(choice, str) else [choice]


def _named(rules: list[Rule], name: str) -> list[Rule]:
    """The rule of that name, or else all whose name holds it as whole words, as `mcr` or `standard-mcr`."""
    words = f"-{name.replace('_', '-')}-"
    found = [rule for rule in rules if rule.name == name] or [rule for rule in rules if words in f"-{rule.name}-"]
    if not found:
        raise InputError(f"no rule is named {name!r}; the rules are {', '.join({rule.name: 0 for rule in rules})}")
    return found
