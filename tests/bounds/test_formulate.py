"""The models that a researcher builds on: against enumeration, through files, and back to plans."""

import re
from dataclasses import replace
from pathlib import Path

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest
from builders import on_a_line, random_instance
from enumeration import all_scores

import crewroute
from crewroute.proofs.mip import crews

LITERATURE = (1, 0.1, 0.0001)
#: The last makes a helper dearer than a vehicle, and counts no distance.
COSTS = [LITERATURE, (30, 10, 1), (0, 0, 1), (1, 5, 0)]


def priced(instance, costs):
    stated = dict(zip(("vehicle_cost", "person_cost", "distance_cost"), costs, strict=True))
    return replace(instance, vehicles=[crewroute.Vehicle(count=np.inf, **stated)])


def solve(model):
    """The optimum, or `None` if there is no solution."""
    options = {"mip_rel_gap": 0, "mip_abs_gap": 0, "threads": 1}
    result = pyo.SolverFactory("appsi_highs").solve(model, options=options, load_solutions=False)
    if result.solver.termination_condition == pyo.TerminationCondition.infeasible:
        return None
    model.solutions.load_from(result)
    return pyo.value(next(model.component_data_objects(pyo.Objective)))


def whole_plans(instance):
    return [(v, p, d) for (unserved, v, p), d in all_scores(instance).items() if not unserved]


def assert_has_no_solution(instance, name):
    try:
        assert solve(crewroute.formulate(instance, name)) is None
    except crewroute.InputError as refusal:
        refused = str(refusal)
    else:
        return
    assert refused.startswith("no plan")


@pytest.mark.parametrize("seed", range(96))
def test_the_crew_model_agrees_with_enumeration(seed):
    instance, costs = random_instance(seed, stops=1 + seed % 7), COSTS[seed % 4]
    plans = whole_plans(instance)
    if costs != LITERATURE:
        instance = priced(instance, costs)
    if not plans:
        assert_has_no_solution(instance, "crews")
        return
    model, least = crewroute.formulate(instance, "crews"), min(np.dot(plans, costs))
    assert solve(model) == pytest.approx(least, abs=1e-5)
    verdict = crewroute.check(instance, model.to_plan())
    assert verdict.ok
    assert np.dot(verdict.score, (0, *costs)) == pytest.approx(least, abs=1e-5)
    assert verdict.cost == (None if costs == LITERATURE else pytest.approx(least))


@pytest.mark.parametrize("seed", range(24))
def test_the_papers_model_has_the_fewest_vehicles(seed):
    instance = random_instance(seed, stops=1 + seed % 7)
    if not (plans := whole_plans(instance)):
        assert_has_no_solution(instance, "bky02")
        return
    model, fewest = crewroute.formulate(instance, "bky02"), min(plans)[0]
    assert solve(model) == pytest.approx(fewest)
    assert model.to_plan().score[:3] == (0, fewest, fewest * instance.max_crew)


@pytest.mark.parametrize("name", ["crews", "bky02"])
@pytest.mark.parametrize(
    ("line", "vehicles"),
    [
        (on_a_line((10, 1, 10, 10, 0), (-10, 0, 10, 10, 0), (-10, 0, 10, 10, 0)), 2),
        (on_a_line(*[(x, 1, 0, np.inf, 5) for x in (1, 2, 3)], day=np.inf, capacity=np.inf), 1),
        (on_a_line((0.1, 0.1, 0, 0.1, 0), (0.3, 0.2, 0, 0.3, 0), capacity=0.3), 1),
    ],
    ids=["stops that take nothing", "no limits", "limits met to the last digit"],
)
def test_awkward_numbers(name, line, vehicles):
    model = crewroute.formulate(line, name)
    solve(model)
    assert model.to_plan().vehicles == vehicles


def test_a_constraint_of_ones_own_holds_in_the_plan():
    line = on_a_line((10, 1, 0, 10, 60), (20, 1, 0, 45, 60))
    model = crewroute.formulate(line, "crews")
    solve(model)
    assert model.to_plan().routes == (crewroute.Route(3, ("1", "2")),)
    changed = model.clone()
    changed.no_full_cab = pyo.Constraint(expr=changed.routes[3] == 0)
    solve(changed)
    assert changed.to_plan().score == (0, 2, 2, 60)


@pytest.mark.parametrize("file", ["model.lp", "model.mps", "MODEL.LP"])
@pytest.mark.parametrize(
    ("flags", "costs"),
    [
        ("", LITERATURE),
        ("--vehicle-cost 50 --distance-cost 2", (50, 0, 2)),
        ("--model bky02", None),
    ],
)
def test_the_commands_file_has_the_optimum_and_leads_back_to_a_plan(command, file, flags, costs):
    assert command(f"formulate R105_6 --out {file} {flags}")[0] == 0
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    highs.setOptionValue("threads", 1)
    highs.readModel(str(Path(file).rename(file.lower())))
    highs.run()
    instance = crewroute.read("R105_6")
    least = min(np.dot(whole_plans(instance), costs or (1, 0, 0)))
    assert highs.getObjectiveValue() == pytest.approx(least)

    values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
    plan = crewroute.formulate(instance, "crews" if costs else "bky02").to_plan(values)
    assert np.dot(plan.score[1:], costs or (1, 0, 0)) == pytest.approx(least)
    crewroute.save(plan, "plan.json")
    assert command("check R105_6 plan.json")[0] == 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("R101_5 --out m.txt", "must end in .lp or .mps"),
        ("R101_5 --out m.lp --model bky", "there is no model 'bky': choose crews or bky02"),
        ("R101_5 --out m.lp --shift 200", "does not cover what R101_5 has: a shift"),
        ("R101_5 --out m.lp --time-cost 1", "and not time"),
        ("R101_5 --out m.lp --person-cost 0", "every cost is 0"),
        ("R101_5 --out m.lp --capacity 20", "no plan can serve stop 5. Its demand of 26"),
        ("R101 --out m.lp --max-crew 50", "the limit is 500,000"),
    ],
)
def test_bad_input_gets_its_cause_and_no_file(command, tmp_path, words, cause):
    status, _, errors = command(f"formulate {words}")
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert cause in errors


@pytest.mark.parametrize(
    ("values", "error", "cause"),
    [
        (None, crewroute.InputError, "solve it first"),
        ({"x_0_1_1": 1}, crewroute.InputError, "name them as the saved file does"),
        ({"x(0_1_1)": 0.5}, crewroute.InputError, r"x\[0, 1, 1\] is 0.5"),
        ({"x(0_1_1)": 1, "x(1_0_1)": 1}, crewroute.SolverError, "stop 2 is in no route"),
        ({"x(0_1_3)": 1, "x(1_2_3)": 1, "x(2_3_3)": 1}, crewroute.SolverError, "capacity"),
    ],
)
def test_what_is_no_plan_is_refused(values, error, cause):
    line = on_a_line(*[(x, 40, 0, 900, 5) for x in (1, 2, 3)])
    with pytest.raises(error, match=cause):
        crewroute.formulate(line, "crews").to_plan(values)


def test_the_manual_shows_the_models_own_code():
    page = (Path(__file__).parents[2] / "docs/models.md").read_text("utf-8")
    section = page[page.index("## crews") : page.index("## bky02")]
    shown = "".join(re.findall(r"^```python\n(.*?)^```", section, re.MULTILINE | re.DOTALL))
    source = Path(crews.__file__).read_text("utf-8")
    built = source[source.index("    x = model.x") : source.index("    forbid_idle_cycles(")]
    assert shown.split() == built.split()
