"""Folders in the user's cache that are whole or absent, whatever other runs do meanwhile."""

import json
import shutil
from collections.abc import Callable
from pathlib import Path

import platformdirs
from filelock import FileLock

from crewroute.support.errors import InputError

SIZES = "sizes.json"


def folder(name: str, fill: Callable[[Path], None]) -> Path:
    """The folder of this name. If it is missing or damaged, `fill` writes its files first."""
    target = platformdirs.user_cache_path("crewroute") / "streets" / name
    try:
        if not _is_whole(target):  # so a cache that is whole may be read-only
            target.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(target.with_name(f"{name}.lock")):
                if not _is_whole(target):  # else another run made it while this one waited
                    _make(target, fill)
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"the cache {target.parent} cannot be written: {cause}") from None
    return target


def _make(target: Path, fill: Callable[[Path], None]) -> None:
    """The list of sizes comes last, so what a killed run leaves counts as damaged."""
    shutil.rmtree(target, ignore_errors=True)
    target.mkdir()
    try:
        fill(target)
        sizes = {file.name: file.stat().st_size for file in target.iterdir()}
        (target / SIZES).write_text(json.dumps(sizes))
    except BaseException:
        shutil.rmtree(target, ignore_errors=True)
        raise


def _is_whole(target: Path) -> bool:
    try:
        sizes = json.loads((target / SIZES).read_bytes())
        return all((target / name).stat().st_size == size for name, size in sizes.items())
    except (OSError, ValueError):
        return False
