"""``mcr-egraph optimize``"""

import os
import sys
from argparse import Namespace
from functools import partial
from typing import Any

from mcr_egraph._api.batch import as_finished, source_of
from mcr_egraph._api.optimize import optimize
from mcr_egraph._api.result import Result
from mcr_egraph._cli import figures
from mcr_egraph._cli.common import cluster, progress_line, search_options
from mcr_egraph._cli.destinations import Job, plan
from mcr_egraph._cli.main import report
from mcr_egraph._cli.streams import say
from mcr_egraph._errors import CheckError, InputError
from mcr_egraph._files import is_replaceable, write_together
from mcr_egraph._formats.circuits import Source, format_of


def run(arguments: Namespace) -> int:
    several = len(arguments.inputs) > 1 or os.path.isdir(arguments.inputs[0])
    jobs = plan(arguments, several)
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
                    **_keeping_up(jobs[0], arguments),
                    progress=lambda count: show(f"{count} rotations left; Ctrl-C takes the best so far"),
                )
            _deliver(jobs[0], result, arguments)
            return 0
        status = 0
        sources = [source_of(job.input, target) for job, target in zip(jobs, targets, strict=True)]
        own = [{} if executor else _keeping_up(job, arguments) for job in jobs]  # a cluster may not see the files
        for index, outcome in as_finished(sources, arguments.jobs, executor, options, own):
            try:
                if not isinstance(outcome, Result):
                    raise outcome
                _deliver(jobs[index], outcome, arguments)
            except (InputError, CheckError) as error:
                status = max(status, report(error))
                if arguments.json:
                    print(figures.error_as_json(jobs[index].input, error))
        return status


def _keeping_up(job: Job, arguments: Namespace) -> dict[str, Any]:
    """At the highest effort, the option that writes each better circuit as it is found. A pipe takes only the last."""
    files = Job(job.input, *(path if path and is_replaceable(path) else None for path in job[1:]))
    return {"checkpoint": partial(_write, files)} if arguments.effort == "max" and any(files[1:]) else {}


def _write(job: Job, result: Result) -> None:
    texts = {job.certificate: result.certificate} if job.certificate else {}
    write_together(texts | ({job.output: result.circuit} if job.output else {}))


def _deliver(job: Job, result: Result, arguments: Namespace) -> None:
    _write(job, result)
    for message in result.statistics.messages:
        say(message if message.startswith(job.input + ":") or job.input == "-" else f"{job.input}: {message}")
    as_pbc = (arguments.format or format_of(result._after.kind, job.output or "")) == "pbc"
    surgery = result.surgery if as_pbc and result._after.fences else None
    if arguments.json:
        errors = {"epsilon": arguments.epsilon, "total_error": arguments.total_error}
        text = figures.as_json(job.input, job.output, result, errors, surgery)
    else:
        text = figures.as_text(job.input, job.output, result, surgery)
        text += f"\n{figures.statistics_as_text(result)}" if arguments.stats else ""
    print(text, file=sys.stderr if "-" in job[1:] else sys.stdout, flush=True)
