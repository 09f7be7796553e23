"""Makes the standard streams safe to print to, whatever the shell handed over."""

import codecs
import io
import os
import sys
from contextlib import suppress


def prepare() -> None:
    """A closed standard output stays None, so that figures are dropped and only a circuit for it is an error."""
    for descriptor in 0, 1, 2:
        try:
            os.fstat(descriptor)
        except OSError:
            os.set_inheritable(os.open(os.devnull, os.O_RDWR), True)  # or the next file would take its number
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115 (print would take None for standard output)
    out = sys.__stdout__
    if out is not None and out is sys.stdout and isinstance(out.buffer, io.FileIO):
        # Unbuffered text loses the rest of a short write.
        sys.stdout = open(out.fileno(), "w", 1, out.encoding, closefd=False)  # noqa: SIM115
    codecs.register_error("mcr-egraph", _escaped)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="mcr-egraph")


def _escaped(error: UnicodeError) -> tuple[str, int]:
    """Show a byte of a file name that is in another encoding, or a letter that the terminal lacks, as an escape."""
    assert isinstance(error, UnicodeEncodeError)
    text = error.object[error.start : error.end].encode("ascii", "backslashreplace").decode()
    return text.replace("\\udc", "\\x"), error.end


def say(message: str) -> None:
    """Print to standard error. If that fails there is nobody to tell, and the run goes on."""
    with suppress(OSError):
        print(f"mcr-egraph: {message}", file=sys.stderr, flush=True)


def flush() -> None:
    if sys.stdout is not None:
        sys.stdout.flush()


def abandon_unwritten() -> None:
    """Drop what a failed stream still holds, or Python would complain of it as it exits."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
