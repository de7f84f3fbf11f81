"""Builds the extension module from the core, the binding's helpers and what SWIG generates.

An sdist carries SWIG's output, so only a checkout needs SWIG.
"""

import re
import subprocess
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist
from setuptools.errors import ExecError

INTERFACE = "bindings/python/posixre.i"
SHIPPED_WRAPPER = Path("bindings/python/generated/posixre_wrap.inc")

# Those that `make test-swigs` tries. bindings/python/wrappers.c says what it takes from them.
SWIG_SERIES = ["4.1", "4.2", "4.3", "4.4", "4.5"]


def files(*patterns: str) -> list[str]:
    return sorted(path.as_posix() for pattern in patterns for path in Path().glob(pattern))


def version() -> str:
    header = Path("core/include/posixre.h").read_text(encoding="utf-8")
    return str(re.findall(r'#define POSIXRE_VERSION "(.*)"', header)[0])


def swig_series() -> str | None:
    """Return the series of the SWIG on the PATH, or None if none runs."""
    try:
        banner = subprocess.run(["swig", "-version"], capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return None
    found = re.search(rb"SWIG Version (\d+\.\d+)", banner)
    return found[1].decode() if found else None


def build_requirements() -> list[str]:
    """Ask for PyPI's SWIG only if there is neither a wrapper nor a SWIG that can write one."""
    if SHIPPED_WRAPPER.exists() or swig_series() in SWIG_SERIES:
        return []
    return [f"swig=={SWIG_SERIES[-1]}.*"]


def generate_wrapper(wrapper: Path) -> None:
    if (series := swig_series()) not in SWIG_SERIES:
        raise ExecError(
            f"building posixre from a checkout needs SWIG {SWIG_SERIES[0]} to {SWIG_SERIES[-1]}, "
            f"but the PATH has {f'SWIG {series}' if series else 'none'}. Install one of those, "
            "or build from the sdist, which needs no SWIG."
        )
    wrapper.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as unwanted:  # for the Python module that SWIG also writes
        options = ["-python", "-builtin", "-O", "-outdir", unwanted]
        subprocess.run(["swig", *options, "-o", str(wrapper), INTERFACE], check=True)


class BuildExtension(build_ext):
    def build_extension(self, ext: Extension) -> None:
        wrapper = SHIPPED_WRAPPER
        if not wrapper.exists():
            wrapper = Path(self.build_temp, wrapper.name)
            generate_wrapper(wrapper)
        ext.include_dirs = [*ext.include_dirs, str(wrapper.parent)]
        if self.compiler.compiler_type == "msvc":
            ext.extra_compile_args = ["/std:c11", "/utf-8"]
        else:
            # A wide load of fields that were just stored one by one stalls, in every short call.
            ext.extra_compile_args = ["-fvisibility=hidden", "-g0", "-fno-tree-slp-vectorize"]
        super().build_extension(ext)


class SourcesWithWrapper(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        if not SHIPPED_WRAPPER.exists():
            generate_wrapper(base_dir / SHIPPED_WRAPPER)


setup(
    version=version(),
    setup_requires=build_requirements(),
    cmdclass={"build_ext": BuildExtension, "sdist": SourcesWithWrapper},
    ext_modules=[
        Extension(
            "posixre._native",
            sources=files("core/posixre.c", "bindings/python/*.c"),
            depends=files("core/**/*.[ch]", "core/**/*.inc", "bindings/python/*.[hi]"),
            include_dirs=["core", "core/include", "bindings/python"],
            # The module exports nothing of the core, and calls it directly.
            define_macros=[("POSIXRE_PRIVATE", None), ("POSIXRE_OMIT_REGEX_H", None)],
        )
    ],
)
