"""Compile the Cython modules. All other metadata is in pyproject.toml."""

import os

from Cython.Build import cythonize
from setuptools import Extension, setup

# Cython's support code for memoryviews, which each module would otherwise carry.
SHARED = "nx_sourceloc._cython_support"

extensions = cythonize(
    [
        Extension(SHARED, ["nx_sourceloc/_cython_support.c"]),
        Extension("*", ["nx_sourceloc/**/*.pyx"]),
    ],
    shared_utility_qualified_name=SHARED,
    # The shared module has no source file in which it could declare this.
    compiler_directives={"freethreading_compatible": True},
)
for extension in extensions:
    # Without a compiler the package still installs, and warns when it is used.
    extension.optional = os.environ.get("NX_SOURCELOC_REQUIRE_KERNEL") != "1"
    if os.name == "posix" and "-g" not in os.environ.get("CFLAGS", ""):
        extension.extra_compile_args = ["-g0"]  # Debug information triples the size.
setup(ext_modules=extensions, options={"build_ext": {"parallel": os.cpu_count()}})
