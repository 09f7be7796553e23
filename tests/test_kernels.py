import os
from importlib.machinery import EXTENSION_SUFFIXES

import pytest
from kernels import stale


@pytest.mark.parametrize(("edited", "count"), [("kernel.py", 1), ("bits.pxd", 1), ("other.py", 0)])
def test_a_kernel_is_stale_once_what_it_is_built_from_changes(tmp_path, edited, count):
    package = tmp_path / "mcr_egraph"
    package.mkdir()
    for name in "kernel.py", "bits.pxd", "other.py", f"kernel{EXTENSION_SUFFIXES[0]}":
        (package / name).write_text("from cython.cimports.mcr_egraph.bits import i64\n")
        os.utime(package / name, (2, 2) if name == edited else (1, 1))
    assert len(list(stale(tmp_path))) == count
