"""``mcr-egraph rules``"""

from argparse import Namespace

from mcr_egraph._cli.common import table
from mcr_egraph._egraph.library import choose_rules
from mcr_egraph._egraph.soundness import check_rules


def run(arguments: Namespace) -> int:
    if arguments.action == "list":
        rules = choose_rules(arguments.rules, arguments.without)
        rows = [(rule.name, f"{rule.size} -> {len(rule.result)}", f"{rule.source}:{rule.line}") for rule in rules]
        print(table([("rule", "cells", "declared at"), *rows], left=(0, 1, 2)))
        return 0
    checks = [check for file in arguments.files or [None] for check in check_rules(file, seed=arguments.seed)]
    print(*checks, sep="\n")
    return 0 if all(check.ok for check in checks) else 1
