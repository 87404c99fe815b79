"""The steps of the paper's Figures 1 to 3, on stops along a line: (x, demand, opens, closes, s)."""

import pytest
from builders import on_a_line, random_instance

import crewroute
from crewroute.compiled.problem import Problem
from crewroute.methods.monitor import Monitor
from crewroute.paper.crews import construct
from crewroute.paper.insertion import insert
from crewroute.paper.kernels.insertion import Criteria
from crewroute.paper.kernels.routes import Routes
from crewroute.paper.starts import Start


def begin(instance, tours=(), weights=(1, 1, 1, 0)):
    start = Start(0, Problem.of(instance), Criteria(*map(float, weights)), Monitor())
    return start, Routes.of(start.problem, tours)


def crews_and_stops(routes):
    return [(tour.crew, tour.stops) for tour in routes.tours()]


def inserted(instance, fleet, **given):
    start, routes = begin(instance, **given)
    insert(start, routes, fleet)
    return crews_and_stops(routes)


def constructed(instance, fleet, **given):
    return crews_and_stops(construct(*begin(instance, **given), fleet))


def steps(plan):
    phases = plan.details["starts"][0]["phases"]
    return [(p["phase"], p["step"], p["fleet"], p["unserved"], p["vehicles"]) for p in phases]


class TestFigure3:
    FULL_LOADS = on_a_line((5, 100, 0, 90, 0), (9, 100, 0, 30, 0), (7, 100, 0, 60, 0))

    def test_the_stop_that_closes_first_opens_each_route(self):
        assert inserted(self.FULL_LOADS, 3) == [(1, (2,)), (1, (3,)), (1, (1,))]

    def test_no_more_routes_open_than_the_fleet_allows(self):
        assert inserted(self.FULL_LOADS, 2) == [(1, (2,)), (1, (3,))]

    def test_a_stop_that_cannot_start_a_route_is_passed_over(self):
        assert inserted(on_a_line((50, 1, 0, 10, 0), (5, 1, 0, 90, 0)), 2) == [(1, (2,))]

    def test_no_route_opens_while_a_stop_fits(self):
        assert inserted(on_a_line((5, 1, 0, 5, 0), (-40, 1, 0, 90, 0)), 2) == [(1, (1, 2))]

    def test_all_open_routes_compete_for_a_stop(self):
        line = on_a_line((10, 1, 0, 10, 1), (-10, 1, 0, 10, 1), (-12, 1, 0, 90, 0))
        assert inserted(line, 2, tours=[(1, (1,)), (1, (2,))]) == [(1, (1,)), (1, (2, 3))]

    @pytest.mark.parametrize(("lam", "winner"), [(1, 2), (3, 3)])
    def test_lambda_favours_the_remote_stop(self, lam, winner):
        # There is room for one: stop 2 has c2 = 4λ − 0, and stop 3 has 20λ − 20.
        line = on_a_line((10, 50, 0, 10, 0), (4, 50, 20, 90, 0), (20, 50, 20, 90, 0))
        assert inserted(line, 1, weights=(1, lam, 1, 0)) == [(1, (1, winner))]

    @pytest.mark.parametrize(("alphas", "order"), [((1, 0), (1, 2, 3)), ((0, 1), (3, 1, 2))])
    def test_alpha_weighs_the_detour_against_the_delay(self, alphas, order):
        # Stop 3 first costs 10 of distance but no delay, as stop 1 waits; last costs 4 of both.
        line = on_a_line((10, 1, 50, 50, 0), (-3, 1, 63, 63, 0), (-5, 1, 0, 90, 0))
        assert inserted(line, 1, tours=[(1, (1, 2))], weights=(1, 1, *alphas)) == [(1, order)]

    @pytest.mark.parametrize(("mu", "order"), [(1, (1, 2, 3)), (0, (3, 1, 2))])
    def test_mu_credits_the_leg_that_is_replaced(self, mu, order):
        # Stop 3 first: 2 + 3 − μ. Last: 28 + 2 − 30μ. Between, stop 2 would be late.
        line = on_a_line((-1, 1, 20, 20, 0), (30, 1, 51, 51, 0), (2, 1, 0, 200, 1))
        assert inserted(line, 1, tours=[(1, (1, 2))], weights=(mu, 1, 1, 0)) == [(1, order)]


class TestFigure2:
    @staticmethod
    def second_stop_closing_at(closes, **options):
        """Stop 2 is reached at 32 by one person, at 26 by two and at 24 by three."""
        return on_a_line((10, 1, 0, 10, 12), (20, 1, 0, closes, 0), **options)

    @pytest.mark.parametrize(("closes", "crew"), [(32, 1), (26, 2)])
    def test_a_crew_grows_only_until_every_stop_is_in(self, closes, crew):
        assert constructed(self.second_stop_closing_at(closes), 1) == [(crew, (1, 2))]

    def test_after_a_failure_one_more_person_is_tried(self):
        assert constructed(self.second_stop_closing_at(24), 1) == [(3, (1, 2))]

    def test_crews_stop_at_the_seats_and_a_useless_helper_is_not_kept(self):
        assert constructed(self.second_stop_closing_at(23), 1) == [(1, (1,))]
        assert constructed(self.second_stop_closing_at(23, max_crew=4), 1) == [(4, (1, 2))]

    def test_a_vehicle_is_used_before_a_helper(self):
        assert constructed(self.second_stop_closing_at(26), 2) == [(1, (1,)), (1, (2,))]

    def test_of_two_trials_that_serve_as_many_the_shorter_wins(self):
        # With a helper, either route can take stop 3; it lies on the second one's side.
        line = on_a_line((10, 1, 0, 10, 40), (-10, 1, 0, 11, 80), (-11, 1, 40, 55, 0))
        assert constructed(line, 2) == [(1, (1,)), (2, (2, 3))]

    def test_existing_routes_keep_their_crews(self):
        line = on_a_line((10, 100, 0, 90, 5), (20, 100, 0, 90, 5))
        assert constructed(line, 2, tours=[(3, (1,))]) == [(3, (1,)), (1, (2,))]


class TestFigure1:
    def test_phase_1_is_all_when_it_serves_every_stop(self):
        plan = crewroute.solve(on_a_line((5, 1, 0, 90, 0)), "hm", tabu_iterations=5)
        assert steps(plan) == [(1, "construction", 1, 0, 1), (1, "reduction", 1, 0, 1)]

    def test_phase_2_fills_the_room_that_the_reduction_made(self):
        # Insertion loads 4 + 4 and 6, and the last 6 fits in neither. Swapping stops 2 and 3
        # saves 2 of distance and loads 4 + 6 and 4, so the last 6 then fits.
        stops = (10, 4, 0, 80, 0), (9, 4, 0, 99, 0), (12, 6, 0, 90, 0), (-30, 6, 0, 95, 0)
        line = on_a_line(*stops, capacity=10)
        plan = crewroute.solve(line, "hm", fleet=2, starts=[(1, 1, 1, 0)], tabu_iterations=20)
        assert steps(plan) == [
            (1, "construction", 2, 1, 2),
            (1, "reduction", 2, 1, 2),
            (2, "construction", 2, 0, 2),
        ]

    def test_phase_3_adds_one_vehicle_at_a_time(self):
        plan = crewroute.solve(TestFigure3.FULL_LOADS, "hm", fleet=1, tabu_iterations=5)
        assert steps(plan)[2:] == [
            (2, "construction", 1, 2, 1),
            (3, "construction", 2, 1, 2),
            (3, "reduction", 2, 1, 2),
            (3, "construction", 3, 0, 3),
            (3, "reduction", 3, 0, 3),
        ]

    def test_it_ends_when_a_stop_can_never_be_served(self):
        line = on_a_line((5, 1, 0, 90, 0), (50, 1, 0, 10, 0), (5, 101, 0, 90, 0))
        plan = crewroute.solve(line, "hm", tabu_iterations=5)
        assert [(u.stop, u.reason) for u in plan.unserved] == [("2", "window"), ("3", "capacity")]

    def test_phase_3_serves_a_stop_that_needs_a_crew_even_alone(self):
        plan = crewroute.solve(on_a_line((10, 1, 0, 90, 120), day=100), "hm", tabu_iterations=5)
        assert plan.routes == (crewroute.Route(2, ("1",)),)

    def test_the_fleet_defaults_to_what_the_demand_needs(self):
        assert steps(crewroute.solve(TestFigure3.FULL_LOADS, "hm", tabu_iterations=0))[0][2] == 3


@pytest.mark.parametrize("method", ["h1", "hm"])
def test_no_stops_give_an_empty_plan(method):
    assert crewroute.solve(on_a_line(), method).score == (0, 0, 0, 0)


@pytest.mark.parametrize("seed", range(60))
def test_plans_for_random_instances_are_valid_and_the_best_of_their_starts(seed):
    instance = random_instance(seed, stops=14)
    h1 = crewroute.solve(instance, "h1", fleet=3)
    hm = crewroute.solve(instance, "hm", fleet=3, tabu_iterations=60)
    assert h1.deliverymen == h1.vehicles <= 3
    assert len(hm.unserved) <= len(h1.unserved)
    for plan in (h1, hm):
        assert crewroute.check(instance, plan).ok
        ends = [start["phases"][-1] for start in plan.details["starts"]]
        assert plan.score == pytest.approx(
            min(tuple(e[k] for k in plan.score._fields) for e in ends)
        )


def test_h1_leaves_about_as_many_unserved_as_in_the_paper():
    plans = [crewroute.solve(crewroute.read(f"R1{number:02}"), "h1") for number in range(1, 13)]
    assert sum(plan.vehicles for plan in plans) == 143
    assert 35 <= sum(len(plan.unserved) for plan in plans) / 12 <= 50


def test_a_seed_and_an_iteration_budget_repeat_exactly():
    instance = crewroute.read("R104_50")
    one, again, other = (
        crewroute.solve(instance, "hm", tabu_iterations=300, seed=seed) for seed in (1, 1, 2)
    )
    assert one.routes == again.routes != other.routes
    assert not one.unserved
