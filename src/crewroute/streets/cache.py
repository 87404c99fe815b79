"""Folders in the user's cache that are whole or absent, whatever other runs do meanwhile."""

import json
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import platformdirs

from crewroute.support.errors import InputError

SIZES = "sizes.json"
PARTIAL = ".partial-"
#: By then, a partial folder is what a killed run left behind.
ABANDONED_SECONDS = 24 * 3600


def folder(name: str, fill: Callable[[Path], None]) -> Path:
    """The folder of this name. If it is missing or damaged, `fill` writes its files first."""
    target = platformdirs.user_cache_path("crewroute") / "streets" / name
    try:
        if not _is_whole(target):
            _make(target, fill)
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"the cache {target.parent} cannot be written: {cause}") from None
    return target


def _make(target: Path, fill: Callable[[Path], None]) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    for partial in target.parent.glob(f"{PARTIAL}*"):
        with suppress(OSError):
            if partial.stat().st_mtime < time.time() - ABANDONED_SECONDS:
                shutil.rmtree(partial)
    with TemporaryDirectory(prefix=PARTIAL, dir=target.parent) as work:
        (new := Path(work, "new")).mkdir()
        fill(new)
        (new / SIZES).write_text(json.dumps({f.name: f.stat().st_size for f in new.iterdir()}))
        if target.exists() and not _is_whole(target):
            with suppress(FileNotFoundError):
                target.rename(Path(work, "damaged"))
        try:
            new.rename(target)
        except OSError:
            if not _is_whole(target):  # else another run was first, and may be reading it
                raise


def _is_whole(target: Path) -> bool:
    try:
        sizes = json.loads((target / SIZES).read_bytes())
        return all((target / name).stat().st_size == size for name, size in sizes.items())
    except (OSError, ValueError):
        return False
