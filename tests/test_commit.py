"""A result names the commit of crewroute's own code, and never that of another repository."""

import json
import subprocess

import pytest

import crewroute
from crewroute.support.commit import commit

commit_of = commit.__wrapped__


def git(folder, *arguments):
    who = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=no"]
    return subprocess.check_output(["git", *who, *arguments], cwd=folder, text=True).strip()


def committed(folder):
    git(folder, "init", "--quiet")
    git(folder, "add", ".")
    git(folder, "commit", "--quiet", "--message", "First")
    return git(folder, "rev-parse", "HEAD")


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "project/src/crewroute"
    folder.mkdir(parents=True)
    (folder / "__init__.py").write_text("")
    (tmp_path / "project/pyproject.toml").write_text('[project]\nname = "crewroute"\n')
    return folder


@pytest.mark.parametrize(
    ("edited", "mark"),
    [
        ("config.yaml", ""),
        ("src/crewroute/__init__.py", "-dirty"),
        ("src/crewroute/b.py", "-dirty"),
    ],
)
def test_a_checkout_says_whether_its_code_had_changes(package, edited, mark):
    head = committed(package.parents[1])
    assert commit_of(package) == head
    (package.parents[1] / edited).write_text("# edited")
    assert commit_of(package) == head + mark


def test_a_copy_inside_another_repository_has_none(package, tmp_path, monkeypatch):
    committed(tmp_path)
    monkeypatch.setenv("GIT_DIR", str(tmp_path / ".git"))
    assert commit_of(package) is None


def test_a_copy_among_another_projects_sources_has_none(package):
    (package.parents[1] / "pyproject.toml").write_text('[project]\nname = "theirs"\n')
    committed(package.parents[1])
    assert commit_of(package) is None


def test_there_is_none_before_the_first_commit_nor_without_git(package, monkeypatch):
    git(package.parents[1], "init", "--quiet")
    assert commit_of(package) is None
    committed(package.parents[1])
    monkeypatch.setenv("PATH", "")
    assert commit_of(package) is None


@pytest.mark.parametrize(
    ("origin", "expected"),
    [({"vcs_info": {"vcs": "git", "commit_id": "abc"}}, "abc"), ({"dir_info": {}}, None)],
)
def test_an_install_has_the_commit_that_its_installer_recorded(tmp_path, origin, expected):
    record = tmp_path / "site-packages/crewroute-0.2.0.dist-info/direct_url.json"
    record.parent.mkdir(parents=True)
    record.write_text(json.dumps(origin))
    assert commit_of(tmp_path / "site-packages/crewroute") == expected


def test_a_result_keeps_it(tmp_path, monkeypatch):
    monkeypatch.setattr("crewroute.methods.running.commit", lambda: "abc-dirty")
    crewroute.save(crewroute.bound(crewroute.read("R101_5"), "clique"), tmp_path / "bound.json")
    assert crewroute.load(tmp_path / "bound.json").commit == "abc-dirty"
