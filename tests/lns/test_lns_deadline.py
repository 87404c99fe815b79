"""How the stages share a budget."""

import pytest

from crewroute.search.stages import Deadline
from crewroute.search.tuning import Shares


class Steps:
    """A clock with a budget of 1,000 steps."""

    steps = 0

    @property
    def progress(self):
        return self.steps / 1000


@pytest.mark.parametrize(
    ("excesses", "fewest_steps", "end"),
    [
        ({}, 0, 400),
        ({50: 2}, 0, 250),
        ({50: 2, 100: 2}, 0, 250),
        ({50: 2}, 300, 350),
        ({50: 2, 140: 1}, 0, 540),
        ({390: 1}, 0, 600),
    ],
)
def test_a_stage_ends_the_sooner_the_further_it_is_from_its_goal(excesses, fewest_steps, end):
    budget = Steps()
    deadline = Deadline(budget, Shares(stall=0.4, most=0.6), fewest_steps)
    while not deadline.has_passed:
        budget.steps += 1
        if budget.steps in excesses:
            deadline.note(excesses[budget.steps])
    assert budget.steps == pytest.approx(end, abs=1)
