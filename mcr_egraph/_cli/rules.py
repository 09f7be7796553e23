"""``mcr-egraph rules``"""

from argparse import Namespace
from typing import Any

from mcr_egraph._bench.language import derivations
from mcr_egraph._cli.common import cluster, progress_line
from mcr_egraph._egraph.derive import NODE_LIMIT
from mcr_egraph._egraph.library import choose_rules, never_fires
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.ruleset import Rules
from mcr_egraph._egraph.soundness import check_rules
from mcr_egraph._files import check_apart, check_writable
from mcr_egraph._formats.circuits import circuit_files
from mcr_egraph._pictures.tables import table


def run(arguments: Namespace) -> int:
    bench = {"ablate": _ablate, "discover": _discover, "learn": _learn}
    return {"list": _list, "check": _check, "derive": _derive, **bench}[arguments.action](arguments)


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
    faulty = False
    for each in derivations(arguments.files, arguments.rules, arguments.without, arguments.node_limit or NODE_LIMIT):
        print(each, flush=True)
        faulty |= each.answer in ("unsound", "empty")
    return int(faulty)


def _ablate(arguments: Namespace) -> int:
    from mcr_egraph._bench.ablation import ablate, suffix_of

    _check_outputs(arguments, arguments.output)
    for path in arguments.output:
        suffix_of(path)
    groups = [names.split(",") for names in arguments.without] or None
    with cluster(arguments.scheduler) as executor, progress_line():
        options = _run_options(arguments)
        options.update(without=groups, always_without=arguments.always_without)
        ablation = ablate(arguments.inputs, executor=executor, **options)
    print(ablation)
    for path in arguments.output:
        ablation.write(path)
    return 0


def _discover(arguments: Namespace) -> int:
    from mcr_egraph._bench.discovery import discover_rules

    _check_outputs(arguments, [arguments.output] if arguments.output else [])
    with progress_line():
        found = discover_rules(arguments.qubits, arguments.length, rules=arguments.rules, without=arguments.without)
    return _hand_over(found, arguments.output)


def _learn(arguments: Namespace) -> int:
    from mcr_egraph._bench.learning import learn_rules

    _check_outputs(arguments, [arguments.output] if arguments.output else [])
    with cluster(arguments.scheduler) as executor, progress_line():
        found = learn_rules(arguments.inputs, executor=executor, **_run_options(arguments))
    return _hand_over(found, arguments.output)


def _run_options(arguments: Namespace) -> dict[str, Any]:
    names = "strategy", "effort", "time_limit", "rules", "without", "seeds", "jobs", "limit", "least_gain"
    return {name: value for name in names if (value := getattr(arguments, name, None)) is not None}


def _check_outputs(arguments: Namespace, outputs: list[str]) -> None:
    """Before the work, which may be long."""
    files = [file for path in getattr(arguments, "inputs", ()) for file in circuit_files(path)]
    check_apart(outputs, [*files, *(arguments.rules or ())])
    for path in outputs:
        check_writable(path)


def _hand_over(rules: Rules, output: str | None) -> int:
    rules.write(output or "-")
    if output not in (None, "-"):
        gains = [f"{name} (gain {rules.gains[name]:g})" if name in rules.gains else name for name in rules.names]
        print(f"wrote {output}: {', '.join(gains) or 'no rule'}")
    return 0
