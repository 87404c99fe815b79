"""The cache of machine code, and what the user is told while it fills."""

import os
import subprocess
import sys

import pytest

from crewroute.compiled import jit

ONE_KERNEL = "from crewroute.compiled.random import *; uniform(new_stream(1))"
THEIR_OWN = "import numba; numba.njit(lambda: 1)()"


def test_compiling_is_announced_once_and_a_warm_cache_is_silent(tmp_path):
    def errors_of(program):
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        command = [sys.executable, "-c", program]
        return subprocess.run(command, env=env, capture_output=True, text=True, check=True).stderr

    (notice,) = errors_of(ONE_KERNEL).splitlines()
    assert "compiling" in notice
    assert "minute" in notice
    assert errors_of(f"{ONE_KERNEL}; {THEIR_OWN}") == ""


@pytest.mark.parametrize("trait", ["get_host_cpu_name", "get_host_cpu_features"])
def test_another_processor_has_another_cache_folder(trait, tmp_path, monkeypatch):
    monkeypatch.setattr(jit.numba.config, "CACHE_DIR", str(tmp_path))
    folder_of = jit._cache_folder.__wrapped__
    ours = folder_of(jit.SHARED)
    assert folder_of(jit.SHARED) == ours
    monkeypatch.setattr(jit, trait, lambda: "other")
    assert folder_of(jit.SHARED) != ours
