"""The one place where input is decoded and output is written."""

import codecs
import os
import stat
import sys
from pathlib import Path

from mcr_egraph._errors import InputError, located
from mcr_egraph._limits import MAX_FILE_BYTES

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ODD_SPACES = {0xA0: " ", 0x202F: " ", 0x3000: " ", 0x200B: None, 0xFEFF: None}


def read_text(path: PathLike) -> str:
    """A file's text, or for ``-`` that of standard input."""
    name = os.fspath(path)
    try:
        if name == "-":
            return decode(sys.stdin.buffer.read(MAX_FILE_BYTES + 1), "<stdin>")
        with open(name, "rb") as file:
            large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            if not large:
                return decode(file.read(MAX_FILE_BYTES + 1), name)
    except OSError as error:
        raise InputError(f"{name}: cannot read: {error.strerror}") from None
    raise _too_large(name)


def _too_large(name: str) -> InputError:
    return InputError(f"{name}: the file is larger than the limit of {MAX_FILE_BYTES >> 30} GiB")


def decode(data: bytes, source: str) -> str:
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
    return normalize(text, source)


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
    content = data.encode() if isinstance(data, str) else data
    if os.fspath(path) == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(content)
        sys.stdout.flush()
        return
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device is not ours to replace
            Path(path).write_bytes(content)
        else:
            _replace(Path(os.path.realpath(path)), content)
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot write: {error.strerror}") from None


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def check_writable(path: PathLike) -> None:
    """Refuse an output path before the search, where it is plain that writing will fail."""
    target = Path(path)
    if target.is_dir() and os.fspath(path) != "-":
        raise InputError(f"{target}: cannot write: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"{target}: cannot write: there is no folder {target.parent}")
