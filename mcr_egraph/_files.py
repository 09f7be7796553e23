"""The one place where input is decoded and output is written."""

import codecs
import os
import select
import stat
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from mcr_egraph._errors import InputError, located
from mcr_egraph._limits import MAX_FILE_BYTES

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PIECE = 1 << 22  # bytes
_ODD_SPACES = {0xA0: " ", 0x202F: " ", 0x3000: " ", 0x200B: None, 0xFEFF: None}


def read_text(path: PathLike) -> str:
    """A file's text, or for ``-`` that of standard input."""
    return normalize(read_verbatim(path), _name_of(path))


def read_verbatim(path: PathLike) -> str:
    """The same, with its line ends and spaces as they are."""
    name = _name_of(path)
    try:
        if os.fspath(path) == "-":
            if sys.stdin is None or sys.stdin.closed:
                raise InputError(f"{name}: cannot read: standard input is closed")
            return _decoded(_bounded(sys.stdin.buffer), name)
        with open(name, "rb") as file:
            large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            if not large:
                return _decoded(_bounded(file), name)
    except OSError as error:
        raise InputError(f"{name}: cannot read: {error.strerror}") from None
    raise _too_large(name)


def _bounded(file: BinaryIO) -> bytes:
    """All of it, or a little over the limit. One read of that size would reserve as much memory, for any file."""
    pieces = [file.read(_PIECE)]
    while len(pieces[-1]) == _PIECE and len(pieces) * _PIECE <= MAX_FILE_BYTES:
        pieces.append(file.read(_PIECE))
    return b"".join(pieces)


def _name_of(path: PathLike) -> str:
    return "<stdin>" if os.fspath(path) == "-" else os.fspath(path)


def _too_large(name: str) -> InputError:
    return InputError(f"{name}: the file is larger than the limit of {MAX_FILE_BYTES >> 30} GiB")


def decode(data: bytes, source: str) -> str:
    return normalize(_decoded(data, source), source)


def _decoded(data: bytes, source: str) -> str:
    """UTF-8, or what a byte-order mark or zero bytes show. Other code pages can only matter in comments."""
    if len(data) > MAX_FILE_BYTES:
        raise _too_large(source)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and len(data) >= 4 and (data[0] == data[2] == 0) != (data[1] == data[3] == 0):
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{source}: the file is not valid {encoding}: {error.reason}") from None
        text = data.decode("latin-1")
    return text


def normalize(text: str, source: str) -> str:
    """Unify line ends and spaces, and drop a byte-order mark and the end-of-file mark of DOS."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        text = text.translate(_ODD_SPACES).encode(errors="replace").decode()
    if "\0" in text:
        raise located(source, text.count("\n", 0, text.index("\0")) + 1, "a zero byte: this is not a text file")
    return text.removesuffix("\x1a")


def write_atomically(path: PathLike, data: str | bytes) -> None:
    """Write a whole file or leave it as it was. ``-`` is standard output."""
    write_together({os.fspath(path): data})


def write_together(files: Mapping[str, str | bytes]) -> None:
    """Replace no file before all are written, so that a full disk cannot part a circuit from its certificate."""
    drafts: dict[str, Path] = {}
    try:
        for path, data in files.items():
            content = data.encode(errors="backslashreplace") if isinstance(data, str) else data
            check_writable(path)
            if is_replaceable(path):
                drafts[path] = Path(os.path.realpath(path)).with_name(f".{os.urandom(8).hex()}.tmp")
                _write_draft(drafts[path], content, Path(path))
            elif path == "-":
                _write_out(content)
            else:
                Path(path).write_bytes(content)
        for path, draft in drafts.items():
            draft.replace(os.path.realpath(path))
    except OSError as error:
        if path == "-" and isinstance(error, BrokenPipeError):
            raise
        raise InputError(f"{'<stdout>' if path == '-' else path}: cannot write: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def is_replaceable(path: PathLike) -> bool:
    """Whether it is or will be a regular file. A pipe or a device is not ours to replace."""
    return os.fspath(path) != "-" and (os.path.isfile(path) or not os.path.exists(path))


def _write_draft(draft: Path, content: bytes, target: Path) -> None:
    with open(draft, "xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    if target.exists():
        draft.chmod(stat.S_IMODE(target.stat().st_mode))


def _write_out(content: bytes) -> None:
    """An unbuffered stream may take only a part, and one that does not block may take nothing for now."""
    if not hasattr(sys.stdout, "buffer"):  # as in a notebook
        sys.stdout.write(content.decode())
        return
    sys.stdout.flush()
    stream, left = getattr(sys.stdout.buffer, "raw", sys.stdout.buffer), memoryview(content)
    while left:
        written = stream.write(left)
        if written is None:
            select.select([], [stream], [])
        left = left[written or 0 :]
    stream.flush()


def names_folder(path: PathLike) -> bool:
    """Whether it is a folder, or is spelled as only a folder can be, such as ``new/``."""
    name = os.fspath(path)
    return name != "-" and (os.path.isdir(name) or (name != "" and os.path.basename(name) in ("", ".", "..")))


def check_writable(path: PathLike) -> None:
    """Refuse an output path before the search, where it is plain that writing will fail."""
    name = os.fspath(path)
    if not name:
        raise InputError("cannot write: the name of the output is empty")
    if name == "-" and (sys.stdout is None or sys.stdout.closed):
        raise InputError("<stdout>: cannot write: standard output is closed")
    if names_folder(name):
        raise InputError(f"{name}: cannot write: it names a folder, where a file is needed")
    if not os.path.isdir(Path(name).parent):
        raise InputError(f"{name}: cannot write: there is no folder {Path(name).parent}")


def check_apart(outputs: Iterable[PathLike], inputs: Iterable[PathLike]) -> None:
    """Refuse to write over an input, under whatever name, or to write one place twice."""
    read, written = {_identity(path) for path in inputs} - {None}, set()
    for path in (os.fspath(output) for output in outputs):
        place = path if path == "-" else os.path.realpath(path)
        if place in written or (path != "-" and _identity(path) in read):
            raise InputError(f"{path} would be written over another input or output of this run")
        written.add(place)


def _identity(path: PathLike) -> tuple[int, int] | None:
    """Of a regular file, or of the one that standard input comes from."""
    try:
        found = os.stat(0 if os.fspath(path) == "-" else path)
    except (OSError, ValueError):
        return None
    return (found.st_dev, found.st_ino) if stat.S_ISREG(found.st_mode) else None
