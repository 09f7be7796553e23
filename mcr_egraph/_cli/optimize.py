"""``mcr-egraph optimize``"""

import json
import os
import sys
from argparse import Namespace
from dataclasses import asdict, fields
from typing import NamedTuple

from mcr_egraph._api.batch import as_finished, source_of
from mcr_egraph._api.optimize import optimize
from mcr_egraph._api.result import Result
from mcr_egraph._cli.common import cluster, progress_line, search_options, table
from mcr_egraph._cli.main import report
from mcr_egraph._cli.streams import say
from mcr_egraph._errors import CheckError, InputError
from mcr_egraph._files import check_apart, check_writable, names_folder, write_atomically
from mcr_egraph._formats.circuits import Source, circuit_files

JSON_VERSION = 1


class _Job(NamedTuple):
    input: str
    output: str | None
    certificate: str | None


def run(arguments: Namespace) -> int:
    several = len(arguments.inputs) > 1 or os.path.isdir(arguments.inputs[0])
    jobs = _jobs(arguments, several)
    targets = [f".{arguments.format}" if arguments.format else job.output or "" for job in jobs]
    options = search_options(arguments)
    with cluster(arguments.scheduler) as executor:
        if not several:
            source = Source.of(jobs[0].input, targets[0])
            with progress_line() as show:
                result = optimize(
                    source,
                    jobs=arguments.jobs,
                    executor=executor,
                    **options,
                    progress=lambda count: show(f"{count} rotations left; Ctrl-C takes the best so far"),
                )
            _deliver(jobs[0], result, arguments)
            return 0
        status = 0
        sources = [source_of(job.input, target) for job, target in zip(jobs, targets, strict=True)]
        for index, outcome in as_finished(sources, arguments.jobs, executor, options):
            try:
                if not isinstance(outcome, Result):
                    raise outcome
                _deliver(jobs[index], outcome, arguments)
            except (InputError, CheckError) as error:
                status = max(status, report(error))
                if arguments.json:
                    print(json.dumps({"format": JSON_VERSION, "input": jobs[index].input, "error": str(error)}))
        return status


def _jobs(arguments: Namespace, several: bool) -> list[_Job]:
    """Where each input's circuit and certificate go. Refuses at once what could not be written."""
    inputs = [file for path in arguments.inputs for file in circuit_files(path)]
    output = "-" if arguments.output is None and inputs == ["-"] else arguments.output
    if several and "-" in (*inputs, output, arguments.certificate):
        raise InputError("a pipe carries one circuit: give files, and a folder for -o")
    if inputs == ["-"] and any(names_folder(target) for target in (output, arguments.certificate) if target):
        raise InputError("standard input has no name to take in a folder: give the name of a file")
    jobs = []
    for file in inputs:
        name = os.path.basename(file)
        converted = f"{os.path.splitext(name)[0]}.{arguments.format}" if arguments.format else name
        jobs.append(
            _Job(file, _place(output, converted, several), _place(arguments.certificate, f"{name}.cert", several))
        )
    paths, rules = [path for job in jobs for path in job[1:] if path is not None], arguments.rules or []
    check_apart(paths, [*(job.input for job in jobs if job.input != "-" and not _in_place(job)), *rules])
    check_apart([job.certificate for job in jobs if job.certificate], inputs)
    for target in output, arguments.certificate:
        if target and (several or names_folder(target)):
            os.makedirs(target, exist_ok=True)
    for path in paths:
        check_writable(path)
    return jobs


def _in_place(job: _Job) -> bool:
    return job.output is not None and os.path.realpath(job.output) == os.path.realpath(job.input)


def _place(target: str | None, name: str, several: bool) -> str | None:
    if not target or not (several or names_folder(target)):
        return target
    return os.path.join(target, name)


def _deliver(job: _Job, result: Result, arguments: Namespace) -> None:
    if job.certificate:
        write_atomically(job.certificate, result.certificate)
    if job.output:
        write_atomically(job.output, result.circuit)
    for message in result.statistics.messages:
        say(message)
    text = _as_json(job, result) if arguments.json else _as_text(job, result, arguments.stats)
    print(text, file=sys.stderr if "-" in job[1:] else sys.stdout, flush=True)


def _as_json(job: _Job, result: Result) -> str:
    figures = {field.name: getattr(result, field.name) for field in fields(result) if field.repr}
    head = {"format": JSON_VERSION, "input": job.input, "output": job.output}
    return json.dumps(head | figures | {"optimal": result.optimal, "statistics": asdict(result.statistics)})


def _as_text(job: _Job, result: Result, with_statistics: bool) -> str:
    names = {"T-count": "t_count", "T-depth": "t_depth", "two-qubit gates": "two_qubit_count"}
    if result.rotation_count_before or result.rotation_count:
        names["other rotations"] = "rotation_count"
    rows = [(label, getattr(result, f"{name}_before"), getattr(result, name)) for label, name in names.items()]
    statistics = result.statistics
    remarks = [f"checked, {statistics.seconds:.2f} s"]
    if result.lower_bound is not None:
        remarks.append("optimal" if result.optimal else f"T >= {result.lower_bound} by stabilizer nullity")
    if statistics.stopped:
        remarks.append(f"the best so far, at the {statistics.stopped}")
    remarks.append(f"wrote {job.output}" if job.output else "nothing written, as there is no -o")
    lines = [table([(job.input, "before", "after"), *rows]), "; ".join(remarks)]
    if with_statistics:
        rules = [(name, rule.matches, rule.uses, rule.saved) for name, rule in statistics.rules.items()]
        totals = "windows", "shapes", "cache_hits", "e_nodes", "budgets_hit", "moves"
        lines += ["", table([("rule", "matches", "uses", "saved"), *rules])]
        lines.append(", ".join(f"{getattr(statistics, name)} {name.replace('_', ' ')}" for name in totals))
    return "\n".join(lines)
