"""The entry point: parses the arguments, runs a command, and turns errors into messages."""

import importlib
import os
import sys
from collections.abc import Sequence

from mcr_egraph._cli.arguments import parser
from mcr_egraph._errors import CheckError, InputError

BAD_INPUT, FAILED_CHECK, INTERRUPTED = 2, 70, 130


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parser().parse_args(argv)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no matrix here is worth the start of a thread
    os.environ.setdefault("RAYON_NUM_THREADS", "1")  # nor is any e-graph
    from concurrent.futures import BrokenExecutor

    try:
        status = importlib.import_module(f"mcr_egraph._cli.{arguments.command}").run(arguments)
        sys.stdout.flush()
        return status
    except (InputError, CheckError) as error:
        return report(error)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (MemoryError, BrokenExecutor):
        return report(InputError("out of memory, or a worker process was killed"))
    except OSError as error:
        return report(InputError(f"{error.filename}: {error.strerror}" if error.filename else str(error)))
    except KeyboardInterrupt:
        print("mcr-egraph: interrupted", file=sys.stderr)
        return INTERRUPTED


def report(error: Exception) -> int:
    """Print an error, and return its exit status."""
    if isinstance(error, CheckError):
        print(f"mcr-egraph: internal check failed, so nothing was written: {error}", file=sys.stderr)
        return FAILED_CHECK
    print(f"mcr-egraph: error: {error}", file=sys.stderr)
    return BAD_INPUT
