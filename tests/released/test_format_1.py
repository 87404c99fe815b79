"""Version 0.1.0 wrote the files in format-1/. Never edit them, nor loosen what is asked here."""

import json
import shutil
import sys
from dataclasses import asdict
from pathlib import Path

import pytest
import yaml

import crewroute
from crewroute.cli.app import main
from crewroute.methods import running
from crewroute.reading.plans import plan_file
from crewroute.study import manifest
from crewroute.study.planning import Study
from crewroute.study.run import Run

FILES = Path(__file__).with_name("format-1")
SETTINGS = {"stops": 3, "service": "given", "max_crew": 2, "capacity": 30, "round": "tenth"}
GLOBE = "id,lat,lon,demand,capacity\ndepot,60.17,24.94,0,9\na,60.18,24.95,5,\n"
MATRIX = ",depot,a\ndepot,0,7\na,8,0\n"
PROBLEM = "--stops 3 --service given --max-crew 2 --capacity 30 --round tenth"


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(FILES, tmp_path / "files"))
    Path("globe.csv").write_text(GLOBE)
    Path("legs.csv").write_text(MATRIX)


def holds(new, old):
    """Whether all that was stored is still there. A later version may know more."""
    if isinstance(old, dict):
        return all(holds(new[key], value) for key, value in old.items() if key != "format")
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize(
    "file",
    [FILES / "plan.json", FILES / "bound.json", *FILES.glob("run/*/*.json")],
    ids=lambda f: f.name,
)
def test_a_result_opens_whole(file):
    assert holds(asdict(crewroute.load(file)), json.loads(file.read_text("utf-8")))


@pytest.mark.parametrize("file", ["plan.json", "plan.sol", "routes.csv", "routes.xlsx"])
def test_each_form_of_a_plan_gives_its_routes(file):
    day, stored = crewroute.read("day.csv"), crewroute.load("plan.json")
    plan = crewroute.load(file, day)
    assert day.digest == stored.problem["digest"]
    assert plan.routes == stored.routes
    assert [(entry.stop, entry.reason) for entry in plan.unserved] == [("too big", "capacity")]
    assert plan.distance == pytest.approx(stored.distance)
    assert crewroute.check(day, plan).ok


def test_a_written_instance_is_the_one_that_it_was_written_from():
    digest = crewroute.load("bound.json").problem["digest"]
    assert crewroute.read("R101_8.vrp").digest == crewroute.read("R101_8").digest == digest


def test_a_run_opens_whole_and_means_what_it_meant():
    run = Run.load(manifest.study_in(Path("run")))
    assert run.by_job.keys() == {file.stem for file in FILES.glob("run/*/*.json")}
    for name, job in run.study.jobs.items():
        assert holds(job.parameters, run.by_job[name].parameters)
        assert job.parameters.get("tabu_crews") == ("frozen" if job.method == "hm" else None)
        assert job.revision == run.by_job[name].revision


def test_hm_with_frozen_crews_gives_the_released_plan():
    (file,) = FILES.glob("run/plans/*.hm.*")
    stored = crewroute.load(file)
    plan = crewroute.solve(crewroute.read("R101_8"), "hm", tabu_crews="frozen", **stored.parameters)
    assert plan.routes == stored.routes


def test_the_config_and_an_experiment_are_still_valid():
    values = yaml.safe_load(Path("config.yaml").read_text("utf-8"))
    assert len(Study.of(values).jobs) == 174
    entry = {"source": "globe.csv", "times": "legs.csv", "distances": "legs.csv"}
    experiment = {
        "instances": [entry, {"source": "day.csv", **SETTINGS}],
        "methods": {"lns": {"seconds": 1}, "hm": None},
        "seeds": [1, 2],
        "vary": {"lns.threads": [1, 2]},
    }
    assert len(Study.of(values | {"run": "grid", "experiment": experiment}).jobs) == 8


def test_a_program_of_the_python_api():
    day = crewroute.read("day.csv", **SETTINGS, service_rate=2, crew_exponent=1)
    first = crewroute.solve(day, "h1", fleet=3, starts=[[1, 1, 1, 0]])
    limits = {"fleet": 3, "deliverymen": 6, "people_first": True}
    plan = crewroute.solve(day, method="lns", start=first, iterations=99, seed=2, **limits)
    verdict = crewroute.check(day, plan)
    assert (verdict.ok, verdict.violations) == (True, ())
    assert verdict.score == pytest.approx(plan.score)
    assert len(verdict.schedules) == plan.vehicles == len(plan.routes)
    bound = crewroute.bound(day, "clique", seconds=9)
    assert isinstance(bound, crewroute.Bound)
    assert 1 <= bound.lower.vehicles <= plan.vehicles
    assert all(
        isinstance(p, crewroute.Plan) for p in crewroute.tradeoff(day, iterations=9).values()
    )
    crewroute.save(plan, path="new.json", instance=day)
    assert crewroute.load(path="new.json") == plan

    legs = [[0, 5], [5, 0]]
    times = {"opens": [0, 0], "closes": [99, 4], "service": [[0, 1]], "time": legs}
    own = crewroute.Instance(
        name="own", ids=("d", "a"), capacity=9, demand=[0, 1], distance=legs, **times
    )
    late = crewroute.Plan(
        vehicles=1, deliverymen=1, distance=10, routes=(crewroute.Route(1, ("a",)),)
    )
    (violation,) = crewroute.check(own, late).violations
    assert (violation.stop, violation.amount) == ("a", 1)
    assert {"rule", "message", "route"} <= set(dir(violation))
    with pytest.raises(crewroute.InputError):
        crewroute.read("R113")
    assert issubclass(crewroute.Interrupted, KeyboardInterrupt)
    assert issubclass(crewroute.SolverError, RuntimeError)


@pytest.mark.parametrize(
    ("line", "written"),
    [
        ("--version", None),
        ("check day.csv plan.json --sheets new.html", "new.html"),
        ("check R101_8.vrp bound.json", None),
        ("solve globe.csv --method h1 --speed 20 --detour 1.5 --out new.sol", "new.sol"),
        ("solve globe.csv --method h1 --times legs.csv --distances legs.csv", None),
        (f"solve day.csv {PROBLEM} --method hm --tabu-seconds 0 --plot new.svg", "new.svg"),
        ("solve day.csv --method hm --tabu-iterations 9 --fleet 2 --sheets new.xlsx", "new.xlsx"),
        ("solve day.csv --start routes.csv --iterations 9 --seed 2 --threads 2", None),
        ("solve day.csv --seconds 0.01 --fleet 3 --deliverymen 5 --people-first", None),
        ("bound R101_8 --method clique --seconds 9 --out new.json --plot new.svg", "new.json"),
        ("tradeoff day.csv --iterations 9 --threads 1 --seed 2 --out new", "new/tradeoff.csv"),
        (
            "tradeoff day.csv --seconds 0.01 --vehicle-cost 9 --person-cost 1 --distance-cost 1",
            None,
        ),
    ],
)
def test_a_command_line(line, written, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["crewroute", *line.split()])
    with pytest.raises(SystemExit) as leaving:
        main()
    assert leaving.value.code == 0
    assert written is None or Path(written).stat().st_size


@pytest.mark.parametrize("file", ["plan.json", "plan.sol", "routes.csv", "routes.xlsx"])
def test_a_plan_for_a_table_whose_own_columns_are_now_rules(file, monkeypatch, capsys):
    monkeypatch.chdir("own-columns")
    with pytest.warns(UserWarning, match="territories"):
        day = crewroute.read("stops.csv", capacity=15, column={"vehicles": None})
    assert crewroute.load(file, day).routes[0].stops == ("A", "B", "C")
    start = plan_file.read(Path(file)).start(day).plan
    assert [tour[:2] for tour in running.tours_of(day, start)] == [(1, (1, 2, 3))]

    monkeypatch.setattr(sys, "argv", ["crewroute", "check", "stops.csv", file])
    with pytest.raises(SystemExit) as leaving:
        main()
    out, errors = capsys.readouterr()
    assert (leaving.value.code, "broken: " in out) == (1, True)  # parking now takes 25 minutes
    assert "made without these rules: pickup, further windows, setup, priority" in errors
