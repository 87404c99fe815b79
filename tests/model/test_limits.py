"""A stop that is left out is told the limit that binds, and lifting it serves the stop."""

from dataclasses import replace

import pytest
from builders import on_a_line

import crewroute
from crewroute import Route, Vehicle
from crewroute.checker.reasons import NO_ROOM, explain_unserved, with_binding_limits
from crewroute.methods.interface import Tour
from crewroute.methods.running import plan_of
from crewroute.model.results import inheriting
from crewroute.sentences.unserved import detail
from crewroute.support.language import speaking

# Each stop fills a vehicle, and a lone driver is too slow at the second.
LINE = on_a_line((10, 99, 0, 99, 0), (10, 99, 0, 99, 120), day=100)
FLEET = replace(LINE, vehicles=[Vehicle(id="truck"), Vehicle(id="bike", capacity=5, count=9)])


@pytest.mark.parametrize(
    ("instance", "parameters", "limit"),
    [
        (LINE, {"fleet": 1, "deliverymen": 3}, "The plan uses all that --fleet 1 allows."),
        (
            LINE,
            {"fleet": 2, "deliverymen": 2},
            "--deliverymen 2 leaves too few people for a further route.",
        ),
        (FLEET, {}, "Every vehicle that could serve it is in use: truck."),
        (replace(LINE, fleet=1), {}, "The plan uses the paper's fleet of 1."),
        (LINE, {"fleet": 2}, "No limit keeps it out: the method did not place it."),
    ],
)
def test_the_limit_that_binds_is_named(instance, parameters, limit):
    plan = replace(plan_of(instance, [Tour(1, (1,), 0)]), parameters=parameters)
    plan = with_binding_limits(instance, plan)
    assert plan.unserved[0].detail == f"{limit} One more vehicle, with a crew of 2, would serve it."
    with speaking("pt"):
        assert detail(instance, plan.unserved[0]).endswith("com equipe de 2, faria o atendimento.")


def test_solving_names_it():
    (entry,) = crewroute.solve(on_a_line(*[(10, 99, 0, 99, 0)] * 2), "h1", fleet=1).unserved
    assert "--fleet 1" in entry.detail


@pytest.mark.parametrize("setup", [None, [0, 1e-3]], ids=["classic", "day"])
@pytest.mark.parametrize(
    ("closes", "day", "words", "lifted"),
    [
        (
            10,
            99,
            "29 minutes after it closes. It would have to stay open until minute 39",
            (39, 99),
        ),
        (50, 70, "ends at minute 78|end 8 minutes later", (50, 78)),
    ],
)
def test_what_is_said_to_lift_a_limit_does(setup, closes, day, words, lifted):
    def reason(closes, day):
        instance = replace(on_a_line((38.8256, 1, 0, closes, 0), day=day), setup=setup)
        return explain_unserved(instance, [1], NO_ROOM)[0].detail

    assert any(each in reason(closes, day) for each in words.split("|"))
    assert "no room" in reason(*lifted)


def test_a_search_from_a_table_keeps_its_names_and_drivers():
    def plan(*routes):
        return crewroute.Plan(vehicles=0, deliverymen=0, distance=0, routes=routes)

    north = Route(1, tuple("abc"), name="North", columns={"driver": "Ana"})
    found = plan(Route(1, tuple("e")), Route(1, tuple("a")), Route(1, tuple("cbd")))
    heir = inheriting(found, plan(north, Route(1, tuple("de"))))
    assert heir.route_names == ("2", "3", "North")
    assert [route.columns for route in heir.routes] == [{}, {}, north.columns]
