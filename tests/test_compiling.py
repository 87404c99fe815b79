"""The cache of machine code, and the hooks into numba's internals."""

import importlib
import os
import re
import shutil
import subprocess
import sys
from typing import NamedTuple

import numba
import numpy as np
import pytest

from crewroute.compiled import cache
from crewroute.compiled.jit import by_presence, inner, inner_inline
from crewroute.compiled.reference import by_reference

PACKAGE = cache.SHARED.parent
ONE_KERNEL = "from crewroute.compiled.random import *; uniform(new_stream(1))"
THEIR_OWN = "import numba; numba.njit(lambda: 1)()"
# Root may write anywhere, so permissions would not do.
READ_ONLY = """
import os
os.access = lambda path, mode: not str(path).startswith(os.environ["NUMBA_CACHE_DIR"])
"""


def errors_of(program, folder, **environment):
    env = os.environ | {"NUMBA_CACHE_DIR": str(folder)} | environment
    command = [sys.executable, "-c", program]
    return subprocess.run(command, env=env, capture_output=True, text=True, check=True).stderr


@pytest.fixture(scope="module")
def warm(tmp_path_factory):
    """A cache with one kernel, and what was said while it filled."""
    folder = tmp_path_factory.mktemp("cache")
    return folder, errors_of(ONE_KERNEL, folder)


def test_compiling_is_announced_once_and_a_warm_cache_is_silent(warm):
    folder, said = warm
    (notice,) = said.splitlines()
    assert "compiling" in notice
    assert "minute" in notice
    assert errors_of(f"{ONE_KERNEL}; {THEIR_OWN}", folder) == ""


def test_a_warm_cache_is_loaded_without_setting_the_compiler_up(warm):
    errors_of(f"{ONE_KERNEL}; import sys; assert 'numba.np.linalg' not in sys.modules", warm[0])


def test_a_read_only_cache_is_used_and_what_it_lacks_is_compiled(warm):
    folder, _ = warm
    before = sorted(folder.rglob("*"))
    assert errors_of(READ_ONLY + ONE_KERNEL, folder) == ""
    assert "compiling" in errors_of(
        f"{READ_ONLY}{ONE_KERNEL}; between(new_stream(1), 1, 2)", folder
    )
    assert sorted(folder.rglob("*")) == before


def test_a_copy_of_the_package_shares_the_cache_even_in_a_folder_named_kernels(warm, tmp_path):
    home = tmp_path / "kernels"
    shutil.copytree(PACKAGE, home / "crewroute")
    (home / "stranger.py").touch()
    program = f"{ONE_KERNEL}; assert uniform.py_func.__code__.co_filename.startswith({str(home)!r})"
    assert errors_of(program, warm[0], PYTHONPATH=str(home)) == ""


@pytest.mark.parametrize(
    ("holder", "name", "other"),
    [
        (cache, "get_host_cpu_name", lambda: "other"),
        (cache, "get_host_cpu_features", lambda: "other"),
        (cache, "FROZEN", cache.FROZEN | {"TOLERANCE": 1e-3}),
        (numba, "__version__", "other"),
        (numba.config, "BOUNDSCHECK", not numba.config.BOUNDSCHECK),
    ],
)
def test_another_build_has_another_folder(holder, name, other, monkeypatch):
    ours = cache.folder_of.__wrapped__(__name__)
    assert cache.folder_of.__wrapped__(__name__) == ours
    monkeypatch.setattr(holder, name, other)
    assert cache.folder_of.__wrapped__(__name__) != ours


def test_an_edit_anywhere_in_a_package_of_kernels_gives_another_folder(tmp_path, monkeypatch):
    helper = tmp_path / "edited/kernels/deep/helper.py"
    helper.parent.mkdir(parents=True)
    (tmp_path / "edited/kernels/__init__.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    importlib.import_module("edited.kernels")
    folders = set()
    for text in ("LIMIT = 1", "LIMIT = 2"):
        helper.write_text(text)
        folders.add(cache.folder_of.__wrapped__("edited.kernels"))
    assert len(folders) == 2


def test_the_key_holds_each_constant_that_kernels_import_from_elsewhere():
    outside = r"^from crewroute\.(?!compiled|[\w.]*kernels)[\w.]+ import (\([^)]*\)|.*)"
    constants = {
        name
        for file in [*cache.SHARED.glob("*.py"), *PACKAGE.rglob("kernels/**/*.py")]
        for names in re.findall(outside, file.read_text(encoding="utf-8"), re.MULTILINE)
        for name in re.findall(r"\b[A-Z_]{2,}\b", names)
    }
    assert constants == cache.FROZEN.keys()


def test_an_inner_kernel_gets_machine_code_only_within_its_caller():
    def triple(number):
        return 3 * number

    def has_machine_code(called):
        assert numba.njit(lambda number: called(number) + 1)(2) == 7
        (compiled,) = called.overloads.values()
        return bool(compiled.library.get_pointer_to_function(compiled.fndesc.mangled_name))

    assert has_machine_code(numba.njit(triple))
    assert not has_machine_code(inner(triple))


class Cargo(NamedTuple):
    loads: np.ndarray
    tare: float


class Truck(NamedTuple):
    wheels: int
    cargo: Cargo | None


def test_a_reference_is_one_pointer_and_sees_what_is_written_to_its_arrays():
    @inner
    def add(truck):
        truck.cargo.loads[0] += truck.wheels

    @numba.njit(_nrt=False)
    def gain(truck):
        truck = by_reference(truck)
        before = truck.cargo.loads[0]
        add(truck)
        return truck.cargo.loads[0] - before + truck.cargo.tare

    loads = np.array([10.0])
    assert gain(Truck(4, Cargo(loads, 0.5))) == 4.5
    assert gain(Truck(6, Cargo(loads, 0.25))) == 6.25
    assert loads[0] == 20
    ((argument,),) = add.signatures
    assert numba.core.datamodel.default_manager[argument].get_argument_type().is_pointer


def test_of_two_variants_only_the_one_that_is_needed_is_compiled():
    empty, laden = inner_inline(lambda truck: 0.0), inner_inline(lambda truck: truck.cargo.tare)
    chosen = by_presence("cargo", empty, laden)
    tare = numba.njit(lambda truck: chosen(by_reference(truck)), _nrt=False)
    assert tare(Truck(4, None)) == 0
    assert not laden.signatures
    assert tare(Truck(4, Cargo(np.zeros(1), 2.0))) == 2
