"""No input is overwritten, the drivers' folder shows one plan, and a full disk is no crash."""

import errno
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import crewroute

STOPS = "id,x,y,demand\nD,0,0,0\nA,1,0,6\nB,0,1,6\nC,2,2,6\n"
ONE_ROUTE = "route,stop,note\n1,A,ring\n1,B,twice\n1,C,\n"
THREE_ROUTES = "route,stop\n1,A\n2,B\n3,C\n"
RELEASED_PAGE = Path(__file__).parent / "released" / "drivers-page.html"
NO_ROOM = OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@pytest.fixture
def run(command):
    for name, text in {"s.csv": STOPS, "one.csv": ONE_ROUTE, "three.csv": THREE_ROUTES}.items():
        Path(name).write_text(text)
    return lambda line: command(f"{line} --capacity 20")


def files_in(folder="."):
    return {
        str(p.relative_to(folder)): p.is_file() and p.read_bytes() for p in Path(folder).rglob("*")
    }


@pytest.mark.parametrize(
    "line",
    [
        "solve s.csv --start one.csv --sheets one.csv",
        "solve s.csv --start p.sol --out p.sol",
        "check s.csv one.csv --sheets ./one.csv",
        "check s.csv one.csv --sheets link.csv",
        "check s.csv p.sol --out p.sol",
        "check s.csv table --out table",
        "check s.csv b.json --out b.json",
        "replan s.csv one.csv --sheets one.csv",
        "compare s.csv one.csv table.html --out table.html",
        "bound s.json --method exact --certificate s.json",
        "tradeoff rows/fleet-1.json --out rows",
    ],
)
def test_no_input_is_overwritten(run, line):
    run("check s.csv one.csv --out p.sol")
    run("bound s.csv --method clique --out b.json")
    Path("link.csv").symlink_to("one.csv")
    Path("rows").mkdir()
    for copy in ("table", "table.html"):
        shutil.copy("one.csv", copy)
    for copy in ("s.json", "rows/fleet-1.json"):
        shutil.copy("s.csv", copy)
    before = files_in()
    status, _, errors = run(line)
    assert (status, "would overwrite the" in errors) == (2, True), errors
    assert files_in() == before


def test_out_may_replace_a_json_plan(run):
    Path("p.json").write_text('{"routes": [{"crew": 1, "stops": ["A", "B", "C"]}]}')
    assert run("check s.csv p.json --out p.json")[0] == 0
    assert '"distance"' in Path("p.json").read_text()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (
            "bound s.csv --method clique --out m.lp",
            "a bound cannot be written as .lp, but as .json\n",
        ),
        ("bound s.csv --method exact --certificate p.vipr", "a certificate cannot be written as"),
        ("solve s.csv --out p.vrp", "as .vrp, but as .json, .sol, .geojson, .gpx\n"),
        ("check s.csv one.csv --out p.json.gz", "a plan cannot be written as .gz"),
        ("replan s.csv one.csv --out p.txt", "a plan cannot be written as .txt"),
    ],
)
def test_an_ending_that_cannot_be_written_is_refused(run, line, message):
    before = files_in()
    status, _, errors = run(line)
    assert (status, message in errors, files_in()) == (2, True, before), errors


def test_save_refuses_such_an_ending_too(tmp_path):
    with pytest.raises(crewroute.InputError, match=r"a bound cannot be written as \.lp"):
        crewroute.save(crewroute.bound(crewroute.read("R101_5"), "clique"), tmp_path / "m.lp")


def test_pages_of_routes_that_are_gone_are_removed_and_other_files_stay(run):
    run("check s.csv three.csv --sheets d/ --sheets d/route-all.html --language pt")
    shutil.copy(RELEASED_PAGE, "d/route-9.html")
    shutil.copy(RELEASED_PAGE, "d/kept.html")
    Path("d/route-notes.html").write_text("<p>Mine</p>")
    assert run("check s.csv one.csv --sheets d/")[0] == 0
    assert set(files_in("d")) == {"route-1.html", "route-all.html", "route-notes.html", "kept.html"}


def test_a_file_that_is_not_ours_keeps_a_pages_name(run):
    run("check s.csv one.csv --sheets d/")
    shutil.copy("three.csv", "d/route-3.html")
    before = files_in("d")
    status, _, errors = run("check s.csv d/route-3.html --sheets d/")
    assert (status, "route-3.html: this is no driver's page" in errors) == (2, True)
    assert files_in("d") == before


@pytest.mark.parametrize("trouble", [KeyboardInterrupt(), NO_ROOM])
@pytest.mark.parametrize(("step", "steps"), [("write_bytes", 3), ("replace", 4)])
def test_the_folder_keeps_the_old_plan_whole_wherever_the_new_one_fails(run, trouble, step, steps):
    run("check s.csv one.csv --sheets d/")
    before, real = files_in("d"), getattr(Path, step)
    instance = crewroute.read("s.csv", capacity=20)
    plan = crewroute.load("three.csv", instance)
    for last in range(steps):
        calls = iter(range(last, -99, -1))

        def failing(*arguments, calls=calls):
            real(*arguments)
            if next(calls) == 0:
                raise trouble

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(Path, step, failing)
            with pytest.raises((KeyboardInterrupt, crewroute.InputError)):
                crewroute.save(plan, "d/", instance)
        assert files_in("d") == before


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_full_standard_output_gets_one_message_and_costs_no_file(run, unbuffered):
    line = "-m crewroute check s.csv one.csv --capacity 20 --out p.json"
    with Path("/dev/full").open("w") as full:
        ended = subprocess.run(
            [sys.executable, *line.split()],
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
        )
    assert ended.stderr.endswith("error: standard output: no space left on device\n")
    assert (ended.returncode, "Traceback" in ended.stderr) == (2, False)
    assert crewroute.load("p.json").vehicles == 1


def test_a_workbook_that_fills_the_temporary_folder_leaves_no_traceback(run):
    resource = pytest.importorskip("resource")
    line = "-B -m crewroute check s.csv one.csv --capacity 20 --sheets t.xlsx"
    ended = subprocess.run(
        [sys.executable, *line.split()],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99)),
    )
    assert "no room for working files" in ended.stderr
    assert (ended.returncode, "Traceback" in ended.stderr) == (2, False)


@pytest.mark.parametrize(
    ("line", "written"),
    [
        ("check s.csv one.csv --sheets t.xlsx --sheets t.csv", True),
        ("bound s.csv --method bky02", False),
    ],
)
def test_a_full_temporary_folder_gets_one_message(run, monkeypatch, line, written):
    def full():
        raise NO_ROOM

    monkeypatch.setattr(tempfile, "gettempdir", full)
    status, _, errors = run(line)
    assert (status, errors.count("no room for working files")) == (2, 1), errors
    assert Path("t.csv").exists() == written
