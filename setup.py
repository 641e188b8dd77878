"""Builds the Cython core, and puts the C decoder inside the package. Everything else is in pyproject.toml."""

import gc
import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_namespace_packages, setup

CORE = Path("vqembed/_core")
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
}
# An optimization level in CFLAGS is the builder's choice, and stays in force.
LEVEL = [] if any(flag.startswith("-O") for flag in os.environ.get("CFLAGS", "").split()) else ["-O3"]
# Most of what Cython writes is glue to Python, outside the codec's loops. It need only be quick to compile.
UNUSED_SHORTCUTS = (
    "USE_PYLONG_INTERNALS",
    "USE_PYLIST_INTERNALS",
    "USE_UNICODE_INTERNALS",
    "USE_DICT_VERSIONS",
    "FAST_THREAD_STATE",
    "UNPACK_METHODS",
)
PLAIN_GLUE = [f"-DCYTHON_{name}=0" for name in UNUSED_SHORTCUTS]
PLAIN_IMPORT = '-DCYTHON_SMALL_CODE=__attribute__((cold, optimize("O0")))'
FLAGS = [] if sys.platform == "win32" else [*LEVEL, "-g0", *PLAIN_GLUE, PLAIN_IMPORT]
SHARED_FLAGS = [] if sys.platform == "win32" else ["-O0", "-g0"]
# Cython's code for memory views goes into this one module and not into each, which halves the build time.
SHARED = "vqembed._core._shared"

extensions = [
    Extension(
        f"vqembed._core.{source.stem}",
        [source.as_posix()],
        include_dirs=[CORE.as_posix()],
        depends=[header.as_posix() for header in sorted(CORE.glob("*.h"))],
        extra_compile_args=FLAGS,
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
        [*extensions, Extension(SHARED, [], extra_compile_args=SHARED_FLAGS)],
        build_dir="build/cython",
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED,
    ),
    options={"build_ext": {"parallel": os.cpu_count() or 1}},
)
