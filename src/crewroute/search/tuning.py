"""How each stage is steered. Prices are in mean legs of the best plan, so units do not matter."""

from typing import NamedTuple

from crewroute.search.kernels.foot.state import Effort
from crewroute.search.kernels.goal import Goal, Moves

#: The figures below are for an instance of this size.
USUAL_STOPS = 100
#: A classic plan is short up to so many stops, and long from so many.
SHORT_PLAN, LONG_PLAN = 200, 400


class Scale(NamedTuple):
    """What a leg of the best plan costs on average: in all, and without the fixed costs."""

    whole: float
    running: float
    #: Below 1 where stops lie closer than that, as when the legs to the depot make most of it.
    fineness: float


class Regime(NamedTuple):
    """The prices of a `Goal`, and how they fall while a stage cools."""

    #: The temperatures that a cooling begins and ends at.
    hot: float
    cold: float
    #: The weight that every stop starts with.
    weight: float
    growth: float = 0.0
    fade: float = 0.0
    fade_when_complete: float = 0.0
    #: Shifting weights stir a plan as heat does, so they too slow down, to this share.
    calm: float = 1.0
    #: Prizes are so many times as high at first. A route for optional stops pays only once it is
    #: well planned, so without that it would be given up too soon, and never be opened again.
    lure: float = 1.0
    moves: Moves = Moves()

    def for_stops(self, stops: int) -> "Regime":
        """For a long plan to be complete at times, each of its stops must wait more seldom."""
        scale = max(stops / USUAL_STOPS, 1.0)
        return self._replace(
            weight=self.weight * scale, fade_when_complete=self.fade_when_complete / scale
        )

    def for_a_day(self) -> "Regime":
        """Each test of a place costs more there, so more and smaller steps go further."""
        return self._replace(moves=self.moves._replace(removed=8.0, string=8.0, nearest=14))

    def on_foot(self) -> "Regime":
        """A halt holds several customers, who also crowd each other's neighbourhoods."""
        return self._replace(moves=self.moves._replace(removed=5.0, string=5.0, nearest=30))

    def lure_when(self, cooled: float) -> float:
        return float(self.lure ** max(1 - cooled / LURE_ENDS, 0.0))

    def steer(self, goal: Goal, scale: Scale, cooled: float = 0.0) -> Goal:
        leg = scale.whole * (scale.running / scale.whole) ** cooled
        heat = self.cold + (self.hot - self.cold) * (1 - cooled) ** COOLING_CURVE
        return goal._replace(
            temperature=leg * heat * (scale.fineness if self.hot > self.cold else 1.0),
            growth=scale.whole * self.growth * self.calm**cooled,
            fade=self.fade,
            fade_when_complete=self.fade_when_complete * self.calm**cooled,
            moves=self.moves,
        )


#: To fit the last few stops in: the weights learn which stops are hard to place.
SQUEEZE = Regime(hot=0.15, cold=0.15, weight=3.0, growth=0.18, fade=5e-5)
#: The last people of a `SHORT_PLAN` are saved sooner by smaller and colder steps.
LAST_PEOPLE = SQUEEZE._replace(
    hot=0.06,
    cold=0.06,
    growth=0.18,
    fade=2e-4,
    moves=Moves(
        removed=7.5, focus=0.6, tails=0.65, dismiss=0.14, join=0.3, by_weight=0.75, by_chance=0.1
    ),
)
#: While a `LONG_PLAN` slides, it is stirred more, and its weights do not fade.
SLIDING = SQUEEZE._replace(hot=0.5, cold=0.5, growth=0.3, fade=0.0)
LANDING = SLIDING._replace(growth=0.09)
#: When many stops cannot fit, the hard ones are the ones to leave out, so all weigh the same.
CROWDED = Regime(hot=2.0, cold=2.0, weight=40.0, moves=Moves(focus=0.5, recall=4, by_weight=0.2))
#: Stops may wait for a while, which lets the search cross between tight plans.
SHORTEN = Regime(
    hot=1.5,
    cold=0.025,
    weight=10.0,
    growth=0.045,
    fade_when_complete=0.0018,
    calm=0.5,
    moves=Moves(
        removed=11.0,
        string=9.0,
        focus=0.5,
        tails=0.6,
        join=0.8,
        by_weight=0.3,
        blink=0.01,
        eject=0.3,
    ),
)
#: Under `cost` a further route is mostly at hand, so a stop need seldom wait.
CHEAPEN = SHORTEN._replace(
    weight=50.0, lure=4.5, moves=SHORTEN.moves._replace(recall=10, nearest=16)
)
SHORTEN_CROWDED = Regime(hot=1.5, cold=0.05, weight=40.0, moves=CROWDED.moves)
#: The best plan may have been found while hot, so the last steps are a descent from it.
POLISH = Regime(hot=0.1, cold=0.02, weight=100.0, moves=SHORTEN.moves)


class Shares(NamedTuple):
    """Parts of the budget that is left when a stage begins."""

    #: How long the stage goes on with one stop too many unplaced and no progress.
    stall: float
    most: float

    def for_stops(self, stops: int) -> "Shares":
        """A small instance's counts are soon settled, so its stalls are cut by up to a half."""
        return self._replace(stall=self.stall * min(max(stops / USUAL_STOPS, 0.5), 1.0))


#: The counts are unserved stops, and then vehicles and people in the order asked for.
SERVE = Shares(stall=0.6, most=0.8)
FIRST_COUNT = Shares(stall=0.25, most=0.7)
LAST_COUNT = Shares(stall=0.8, most=0.85)
#: With one seat, the fleet is the only count, and is settled long before the distance is.
ONLY_COUNT = Shares(stall=0.45, most=0.8)
PEOPLE_FIRST = Shares(stall=0.6, most=0.7)
POLISH_SHARE = 0.03
#: A slide sends people home within the first of these parts, and is complete within the second.
SLIDE_SHARES = 0.3, 0.8
#: The share of the stops that may wait in it; its steps a stop that make a lull; those of a batch.
WAITING_SHARE, SLIDE_LULL, SLIDE_BATCH = 0.007, 10, 200
#: Under `cost`, vehicles and people are also ranked first if they are this share of the cost; on
#: up to this part of their usual budget; and each of the two rival plans is annealed on this share.
FIXED_COSTS_MATTER, RANKING_PART, RIVALS_SHARE = 0.5, 0.35, 0.1
#: The stall is divided by the number of stops too many, counted up to this.
HOPELESS = 8
#: With n stops, a lull of fewer steps than n² times this is no stall.
SHORTEST_STALL = 0.12
#: A plan is crowded with more stops unserved than a step tries again, and than this share.
FEW_UNSERVED = SQUEEZE.moves.recall
FEW_UNSERVED_SHARE = 0.02

#: An attempt starts again from the best plan after this many steps, and waits longer each time.
PATIENCE = 10_000
#: The last person is often saved only by a long attempt, so every other thread begins with this.
LONG_PATIENCE = 150_000
#: And every thread with this, for the `LAST_PEOPLE`.
PEOPLE_PATIENCE = 80_000
PATIENCE_GROWTH = 1.2
#: An attempt looks at its progress after so many steps at most.
SQUEEZE_BATCH = 1000
#: The first cooling of n stops takes n³ times this many steps, so a long instance has only one.
COOLING = 0.03
SHORTEST_COOLING = 200
COOLING_GROWTH = 1.1
#: The heat falls as what is left of a cooling, to this power. A plan sets at about a fifth of the
#: first heat, so a fall by equal ratios would waste half of the steps.
COOLING_CURVE = 1.4
#: The least `fineness`. Stops that share an address are no way from their nearest.
FINEST = 0.4
#: The share of a cooling after which the prizes are the true ones.
LURE_ENDS = 0.6
#: A cooling passes through at least this many.
TEMPERATURES = 8
#: While stops go unserved, each priority weighs this much more than the next, within a total span.
PRIORITY_RATIO, PRIORITY_SPAN = 30.0, 1e9

#: How thoroughly walks are laid out: at given parking places, or with few customers; where the
#: search forms the halts; and for the plan that is returned.
AT_PARKINGS = Effort(listed=5, listed_if_whole=10, modes=24, labels=12, passes=1)
AT_DOORS = Effort(listed=3, listed_if_whole=8, modes=4, labels=3, passes=0)
AT_THE_END = Effort(listed=6, listed_if_whole=6, modes=32, labels=24, passes=2)
FEW_ON_FOOT = 15
#: Listing k customers takes work in proportion to 3^k. All the parking places may take this much.
LISTING_WORK = 300_000
#: With seconds as the budget, the search from door to door gets at least, and at most, this share.
DOOR_SHARES = 0.15, 0.85

#: When a day is planned again, a move costs so many short legs; and these are the stages' shares.
MOVE_PRICE = 6.0
EXTRA_COUNT, MOVES = Shares(stall=0.3, most=0.5), Shares(stall=0.45, most=0.6)

#: The share of the risk allowed that the search takes, as it knows the odds only nearly; and less
#: well where a delay can run into a rush hour.
RISK_TAKEN, RISK_TAKEN_IN_TRAFFIC = 0.9, 0.8
#: Where not every stop can be safe, this share of the budget goes into safety, and its first
#: cooling has so many steps a stop. What still falls short is allowed so many minutes more.
SAFETY_SHARE, SAFETY_COOLING, EASED_FURTHER = 0.4, 1, 0.5
#: The minutes of a long day, for an idea of what a route may cost.
LONG_DAY = 600
#: In a ranking, a minute late costs so many short legs.
LATE_PRICE = 1000.0
#: With up to so many stops, the search follows each change of pace that leaving later brings.
FEW_IN_TRAFFIC = 15
