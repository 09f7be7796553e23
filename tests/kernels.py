"""Finds compiled kernels that would shadow an edit of their source."""

import re
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

_DECLARATIONS = re.compile(r"^from (?:cython\.cimports\.(mcr_egraph\S*) import|(mcr_egraph\S*) cimport)", re.MULTILINE)


def sources(root, path):
    """A kernel's file, and the declarations that are compiled into it."""
    found = [file for file in (path, path.with_suffix(".pxd")) if file.exists()]
    for file in found:
        for names in _DECLARATIONS.findall(file.read_text(encoding="utf-8")):
            other = Path(root, *"".join(names).split(".")).with_suffix(".pxd")
            found += [other] * (other not in found)
    return found


def stale(root):
    """The kernels under a checkout that are older than a source, or have none."""
    for built in sorted(Path(root, "mcr_egraph").rglob(f"*{EXTENSION_SUFFIXES[0]}")):
        source = built.with_name(built.name.partition(".")[0] + ".py")
        if not source.exists() or any(file.stat().st_mtime > built.stat().st_mtime for file in sources(root, source)):
            yield built.relative_to(root)
