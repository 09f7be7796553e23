"""``mcr-egraph verify``"""

import json
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

from mcr_egraph._api.verify import verify
from mcr_egraph._checker.collector import uncollected
from mcr_egraph._checker.verdict import DIFFERENT, EQUIVALENT, UNKNOWN, WITHIN
from mcr_egraph._cli.common import reading_options

STATUS = {EQUIVALENT: 0, WITHIN: 0, DIFFERENT: 1, UNKNOWN: 3}


@uncollected()
def run(arguments: Namespace) -> int:
    certificate = Path(arguments.certificate) if arguments.certificate is not None else None
    circuits = Path(arguments.original), Path(arguments.optimized)
    verdict = verify(*circuits, certificate=certificate, within=arguments.within, **reading_options(arguments))
    answer = {key: value for key, value in asdict(verdict).items() if key != "distance" or arguments.within is not None}
    print(json.dumps(answer) if arguments.json else f"{verdict.status}: {verdict.reason}")
    return STATUS[verdict.status]
