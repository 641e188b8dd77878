"""Builds the Cython core, and puts the C decoder inside the package. Everything else is in pyproject.toml."""

import gc
import os
import subprocess
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_namespace_packages, setup
from setuptools.command.build_ext import build_ext

CORE = Path("vqembed/_core")
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
    "freethreading_compatible": True,  # The modules' own tables are filled on import, and then only read.
}
# Cython's code for memory views goes into this one module and not into each, which halves the build time.
SHARED = "vqembed._core._shared"

# Half of what Cython writes is glue to Python, outside the codec's loops. It need only be quick to compile.
UNUSED_SHORTCUTS = (
    "USE_PYLONG_INTERNALS",
    "USE_PYLIST_INTERNALS",
    "USE_UNICODE_INTERNALS",
    "USE_DICT_VERSIONS",
    "FAST_THREAD_STATE",
    "UNPACK_METHODS",
)
GCC_PLAIN_IMPORT = '-DCYTHON_SMALL_CODE=__attribute__((cold, optimize("O0")))'
GCC_SLOW_PASSES = (
    *("thread-jumps", "crossjumping", "tree-tail-merge", "split-paths", "code-hoisting", "schedule-insns2"),
    *("gcse", "gcse-after-reload", "tree-pre", "tree-partial-pre", "ipa-cp-clone", "ipa-icf"),
)
# The modules that GCC compiles sooner with these flags, and that were measured to run as fast as with -O3.
GCC_LEVELS = {
    "_shared": ("-O0",),
    **dict.fromkeys(("diffusion", "huffman"), ("-O1",)),
    **dict.fromkeys(
        ("exact", "font", "hybrid", "mrvq", "msvq", "multilevel"),
        ("-O2", "-ftree-vectorize", "-fvect-cost-model=dynamic", "-fpeel-loops"),
    ),
    "msvq_encoder": ("-O3", *(f"-fno-{name}" for name in GCC_SLOW_PASSES)),
}


class BuildCore(build_ext):
    def build_extensions(self) -> None:
        if self.compiler.compiler_type != "msvc":
            version = subprocess.run([*self.compiler.compiler_so, "--version"], capture_output=True).stdout
            for extension in self.extensions:
                module = extension.name.rpartition(".")[2]
                extension.extra_compile_args = flags_for(module, b"Free Software Foundation" in version)
        super().build_extensions()


def flags_for(module: str, is_gcc: bool) -> list[str]:
    # An optimization level in CFLAGS is the builder's choice, and stays in force.
    if any(flag.startswith("-O") for flag in os.environ.get("CFLAGS", "").split()):
        return ["-g0"]
    return ["-g0", *GCC_LEVELS.get(module, ["-O3"]), GCC_PLAIN_IMPORT] if is_gcc else ["-g0", "-O3"]


extensions = [
    Extension(
        f"vqembed._core.{source.stem}",
        [source.as_posix()],
        include_dirs=[CORE.as_posix()],
        depends=[header.as_posix() for header in sorted(CORE.glob("*.h"))],
        define_macros=[(f"CYTHON_{name}", "0") for name in UNUSED_SHORTCUTS],
    )
    for source in sorted(CORE.glob("*.pyx"))
]

FIRMWARE = "vqembed.firmware_ref"
firmware_folders = [FIRMWARE, *(f"{FIRMWARE}.{name}" for name in find_namespace_packages("firmware_ref"))]

gc.disable()  # Searching Cython's syntax trees for garbage takes a quarter of its time.

setup(
    packages=[*find_namespace_packages(include=["vqembed*"]), *firmware_folders],
    package_dir={FIRMWARE: "firmware_ref"},
    ext_modules=cythonize(
        [*extensions, Extension(SHARED, [])],
        build_dir="build/cython",
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED,
    ),
    cmdclass={"build_ext": BuildCore},
    options={"build_ext": {"parallel": os.cpu_count() or 1}},
)
