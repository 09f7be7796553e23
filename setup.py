"""Compile the kernels: every module of the package that imports ``cython``."""

import os
import platform
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

HEADERS = sorted({str(path.parent) for path in Path("mcr_egraph").rglob("*.h")})
VECTORIZED = ("squares",)  # kernels whose loops are long enough to gain from -O3


class BuildKernels(build_ext):
    """Build on every core, and leave a copy in the checkout, which shadows an install when run from there."""

    def run(self) -> None:
        self.parallel = self.parallel or os.cpu_count()
        super().run()
        if not self.inplace:
            self.copy_extensions_to_source()


def compiler_flags(path: Path) -> list[str]:
    if platform.system() == "Windows":
        return ["/O2"]
    # No fused multiply-add: every machine must round the angles and scores alike.
    flags = ["-O3" if path.stem in VECTORIZED else "-O2", "-g0", "-ffp-contract=off"]
    return [*flags, "-mpopcnt"] if platform.machine() == "x86_64" else flags


kernels = [
    Extension(
        ".".join(path.with_suffix("").parts), [str(path)], include_dirs=HEADERS, extra_compile_args=compiler_flags(path)
    )
    for path in sorted(Path("mcr_egraph").rglob("*.py"))
    if "\nimport cython\n" in path.read_text(encoding="utf-8")
]
directives = {"language_level": 3, "boundscheck": False, "wraparound": False, "cdivision": True}
setup(
    packages=[*find_packages(include=["mcr_egraph*"]), "mcr_egraph.rules"],
    package_dir={"mcr_egraph": "mcr_egraph", "mcr_egraph.rules": "rules"},
    ext_modules=cythonize(kernels, build_dir="build/cython", compiler_directives=directives),
    cmdclass={"build_ext": BuildKernels},
)
