"""``mcr-egraph rules``"""

from argparse import Namespace

from mcr_egraph._cli.common import table
from mcr_egraph._egraph.derive import NODE_LIMIT, derive
from mcr_egraph._egraph.library import choose_rules, never_fires, read_rules
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.soundness import check_rules


def run(arguments: Namespace) -> int:
    return {"list": _list, "check": _check, "derive": _derive}[arguments.action](arguments)


def _list(arguments: Namespace) -> int:
    rules = choose_rules(arguments.rules, arguments.without)
    rows = [
        (r.name, f"{r.size} = 1" if r.identity else f"{r.size} -> {len(r.result)}", _forms(r), f"{r.source}:{r.line}")
        for r in rules
    ]
    print(table([("rule", "rotations", "forms", "declared at"), *rows], left=(0, 1, 2, 3)))
    return 0


def _forms(rule: Rule) -> str:
    return "none" if never_fires(rule) else "written" if rule.as_written else "all"


def _check(arguments: Namespace) -> int:
    checks = [check for file in arguments.files or [None] for check in check_rules(file, seed=arguments.seed)]
    print(*checks, sep="\n")
    return 0 if all(check.ok for check in checks) else 1


def _derive(arguments: Namespace) -> int:
    given, faulty = choose_rules(arguments.rules, arguments.without), False
    for rule in [rule for file in arguments.files for rule in read_rules(file)]:
        derivation = derive(rule, given, arguments.node_limit or NODE_LIMIT)
        print(derivation, flush=True)
        faulty |= derivation.answer in ("unsound", "empty")
    return int(faulty)
