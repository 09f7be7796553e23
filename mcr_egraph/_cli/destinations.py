"""Where ``mcr-egraph optimize`` writes each input's circuit and certificate."""

import os
from argparse import Namespace
from collections import Counter
from typing import NamedTuple

from mcr_egraph._errors import InputError
from mcr_egraph._files import check_apart, check_writable, names_folder
from mcr_egraph._formats.circuits import circuit_files, format_of, output_name


class Job(NamedTuple):
    input: str
    output: str | None
    certificate: str | None


def plan(arguments: Namespace, several: bool) -> list[Job]:
    """Makes the folders that are needed, and refuses at once what could not be written."""
    inputs = [file for path in arguments.inputs for file in circuit_files(path)]
    output = "-" if arguments.output is None and inputs == ["-"] else arguments.output
    if several and "-" in (*inputs, output, arguments.certificate):
        raise InputError("a pipe carries one circuit: give files, and a folder for -o")
    if inputs == ["-"] and any(names_folder(target) for target in (output, arguments.certificate) if target):
        raise InputError("standard input has no name to take in a folder: give the name of a file")
    jobs = [
        Job(
            file,
            _place(output, name, several),
            _place(arguments.certificate, f"{os.path.basename(file)}.cert", several),
        )
        for file, name in zip(inputs, _output_names(inputs, arguments.format), strict=True)
    ]
    for job in jobs:
        format_of("qasm", job.output or "")  # refuses a name such as x.tfc, whatever --format says
    paths, rules = [path for job in jobs for path in job[1:] if path is not None], arguments.rules or []
    check_apart(paths, [*(job.input for job in jobs if job.input != "-" and not _in_place(job)), *rules])
    check_apart([job.certificate for job in jobs if job.certificate], inputs)
    for target in output, arguments.certificate:
        if target and (several or names_folder(target)):
            os.makedirs(target, exist_ok=True)
    for path in paths:
        check_writable(path)
    return jobs


def _output_names(inputs: list[str], suffix: str | None) -> list[str]:
    """In a folder. Where a change of format would give x.tfc and x.real one name, each keeps its suffix in it."""
    names = [os.path.basename(file) for file in inputs]
    wanted = [f"{os.path.splitext(name)[0]}.{suffix}" if suffix else output_name(name) for name in names]
    uses = Counter(wanted)
    return [
        name + os.path.splitext(new)[1] if uses[new] > 1 and new != name else new
        for name, new in zip(names, wanted, strict=True)
    ]


def _in_place(job: Job) -> bool:
    return job.output is not None and os.path.realpath(job.output) == os.path.realpath(job.input)


def _place(target: str | None, name: str, several: bool) -> str | None:
    if not target or not (several or names_folder(target)):
        return target
    return os.path.join(target, name)
