"""Compile the Cython modules. All other metadata is in pyproject.toml."""

import os

from Cython.Build import cythonize
from setuptools import setup

extensions = cythonize("nx_sourceloc/**/*.pyx")
for extension in extensions:
    # Without a compiler the package still installs, and warns when it is used.
    extension.optional = os.environ.get("NX_SOURCELOC_REQUIRE_KERNEL") != "1"
setup(ext_modules=extensions)
