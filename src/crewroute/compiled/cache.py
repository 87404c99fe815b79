"""Where machine code is kept: in a folder that is named by all that went into it."""

import hashlib
import os
import shutil
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numba
import platformdirs
from llvmlite.binding import get_host_cpu_name
from numba.core.caching import FunctionCache, InTreeCacheLocator
from numba.core.codegen import get_host_cpu_features
from numba.core.runtime import rtsys

from crewroute.model.day import FIRST, LAST
from crewroute.model.instance import DEPOT, TOLERANCE

SHARED = Path(__file__).parent
#: A kernel holds the values of the constants that it reads. These come from outside its sources.
FROZEN = {"DEPOT": DEPOT, "TOLERANCE": TOLERANCE, "FIRST": FIRST, "LAST": LAST}


class Locator(InTreeCacheLocator):  # type: ignore[misc]
    """numba's own locators watch one file, and would miss an edit of what a kernel calls."""

    def __init__(self, function: Any, file: str) -> None:
        super().__init__(function, file)
        self._module = function.__module__

    def get_cache_path(self) -> str:
        method, kernels, _ = self._module.partition(".kernels.")
        return str(_writable(folder_of(f"{method}.kernels" if kernels else self._module)))

    def get_disambiguator(self) -> str:
        return f"{self._module}-{super().get_disambiguator()}"


class QuickCache(FunctionCache):  # type: ignore[misc]
    """numba's own first sets its whole compiler up, which takes longer than the loading."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # machine code may name its symbols
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def digest_of(sources: Iterable[Path], processor: str = "") -> str:
    build = numba.__version__, bool(numba.config.BOUNDSCHECK), processor, FROZEN
    contents = sorted(source.read_bytes() for source in sources)
    return hashlib.sha256(repr(build).encode() + b"".join(contents)).hexdigest()[:16]


@cache
def folder_of(name: str) -> Path:
    """For the package or the lone module of that name, wherever it is installed.

    The processor counts too, or a cluster's unlike nodes could load each other's machine code.
    """
    file = Path(str(sys.modules[name].__file__))
    own = file.parent.rglob("*.py") if file.name == "__init__.py" else [file]
    processor = f"{get_host_cpu_name()} {get_host_cpu_features()}"
    root = Path(numba.config.CACHE_DIR or platformdirs.user_cache_dir("crewroute"))
    return root / f"{name}-{digest_of({*SHARED.glob('*.py'), *own}, processor)}"


def _writable(folder: Path) -> Path:
    """numba reads only a folder that it can write to, so it gets a copy of any other."""
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else Path(_copy_of(folder).name)


@cache
def _copy_of(folder: Path) -> TemporaryDirectory[str]:
    copy = TemporaryDirectory(prefix="crewroute-")
    for file in folder.glob("*.nb[ic]"):
        shutil.copyfile(file, Path(copy.name, file.name))
    return copy
