"""The entry point: parses the arguments, runs a command, and turns errors into messages."""

import gc
import importlib
import os
import sys
from collections.abc import Sequence

from mcr_egraph._checker.collector import uncollected
from mcr_egraph._cli import streams
from mcr_egraph._cli.arguments import parse
from mcr_egraph._errors import CheckError, InputError

BAD_INPUT, FAILED_CHECK, INTERRUPTED, BROKEN_PIPE = 2, 70, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    streams.prepare()
    arguments = parse(sys.argv[1:] if argv is None else argv)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no matrix here is worth the start of a thread
    os.environ.setdefault("RAYON_NUM_THREADS", "1")  # nor is any e-graph
    from concurrent.futures import BrokenExecutor

    try:
        with uncollected():
            command = importlib.import_module(f"mcr_egraph._cli.{arguments.command}")
            if argv is None:  # the process is ours, so its modules stay: no collection, not even at exit, need see them
                gc.freeze()
        status = command.run(arguments)
        streams.flush()
        return status
    except (InputError, CheckError) as error:
        return report(error)
    except BrokenPipeError:
        return BROKEN_PIPE
    except MemoryError:
        return report(InputError("out of memory"))
    except BrokenExecutor as error:
        return report(InputError(f"a part of the search failed: {error}"))
    except OSError as error:
        return report(InputError(f"{error.filename}: {error.strerror}" if error.filename else str(error)))
    except KeyboardInterrupt:
        streams.say("interrupted")
        return INTERRUPTED
    finally:
        streams.abandon_unwritten()


def report(error: Exception) -> int:
    """Print an error, and return its exit status."""
    if isinstance(error, CheckError):
        streams.say(f"internal check failed, so nothing was written: {error}")
        return FAILED_CHECK
    streams.say(f"error: {error}")
    return BAD_INPUT
