"""Builds the extension module from the core, the binding's helpers and what SWIG generates."""

import re
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

INTERFACE = "bindings/python/posixre.i"


def files(*patterns: str) -> list[str]:
    return sorted(path.as_posix() for pattern in patterns for path in Path().glob(pattern))


def version() -> str:
    header = Path("core/include/posixre.h").read_text(encoding="utf-8")
    return str(re.findall(r'#define POSIXRE_VERSION "(.*)"', header)[0])


class BuildWithSwig(build_ext):
    """Keeps SWIG's output in the build folder. By default it would land beside the interface."""

    def build_extension(self, ext: Extension) -> None:
        wrapper = Path(self.build_temp, "posixre_wrap.c")
        wrapper.parent.mkdir(parents=True, exist_ok=True)
        self.spawn(["swig", "-python", "-builtin", "-O", "-o", str(wrapper), INTERFACE])
        ext.sources = [*ext.sources, str(wrapper)]
        super().build_extension(ext)


setup(
    version=version(),
    cmdclass={"build_ext": BuildWithSwig},
    ext_modules=[
        Extension(
            "posixre._native",
            sources=files("core/*/*.c", "bindings/python/*.c"),
            depends=files("core/*/*.h", "core/*/*.inc", "bindings/python/*.[hi]"),
            include_dirs=["core", "core/include", "bindings/python"],
            # The module exports nothing of the core, and calls it directly.
            define_macros=[("POSIXRE_API", "")],
            extra_compile_args=["-fvisibility=hidden", "-g0"],
        )
    ],
)
