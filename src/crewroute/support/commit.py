"""The commit of the code that is running, which every result records where there is one."""

import json
import os
import subprocess
import tomllib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
#: After the commit of a checkout whose package differs from it.
CHANGED = "-dirty"
GIT_SECONDS = 5


@cache
def commit(package: Path = PACKAGE) -> str | None:
    """That of the project's own checkout, or of an install from a git URL."""
    try:
        return _of_install(package) or _of_checkout(package)
    except (OSError, ValueError, subprocess.SubprocessError):
        return None  # no git, say; a result is worth having without its commit


def _of_install(package: Path) -> str | None:
    """An installer records where it took a package from, beside that package (PEP 610)."""
    for record in package.parent.glob(f"{package.name}-*.dist-info/direct_url.json"):
        source = json.loads(record.read_bytes()).get("vcs_info", {})
        if source.get("vcs") == "git":
            return str(source["commit_id"])
    return None


def _of_checkout(package: Path) -> str | None:
    root = package.parents[1]
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8")).get("project", {})
    if project.get("name") != package.name:
        return None
    # Git must neither look in the folders above, nor follow the variables that a hook is given.
    environment = {key: value for key, value in os.environ.items() if not key.startswith("GIT_")}
    environment["GIT_CEILING_DIRECTORIES"] = str(root.parent)
    command = ["git", "--no-optional-locks", "status", "--porcelain=v2", "--branch"]
    status = subprocess.run(
        [*command, "--no-ahead-behind", "--untracked-files=normal", "--", package],
        cwd=root,
        env=environment,
        capture_output=True,
        check=True,
        timeout=GIT_SECONDS,
    )
    lines = status.stdout.decode(errors="replace").splitlines()
    head = next(line.split()[-1] for line in lines if line.startswith("# branch.oid"))
    if head == "(initial)":
        return None
    has_changes = any(not line.startswith("#") for line in lines)
    return head + CHANGED if has_changes else head
