"""What a batch of steps works toward, and how."""

from typing import NamedTuple


class Moves(NamedTuple):
    """The sizes of a step's parts, and the chances that it has them."""

    #: The mean number of stops removed, and the most in one string.
    removed: float = 9.5
    string: float = 7.0
    #: A string spares a run of stops in its middle; the run ends at its next stop.
    split: float = 0.8
    split_end: float = 0.1
    #: The ruin is around an unplaced stop, and not around any stop.
    focus: float = 0.7
    #: The most unplaced stops that are tried again.
    recall: int = 8
    #: Two ruined routes swap their tails.
    tails: float = 0.5
    #: A ruined route hands its later trips to any other.
    trips: float = 0.3
    #: The ruined routes give up whom they can spare; one gives up a person that it needs.
    trim: float = 0.5
    dismiss: float = 0.2
    #: A lone driver takes all the stops along, so one with more than these goes more seldom.
    lone_stops: float = 8.0
    #: A spare person joins a ruined route before any stop asks for one.
    join: float = 0.45
    #: Stops go back in heaviest first; in random order. Otherwise by demand, distance or window.
    by_weight: float = 0.55
    by_chance: float = 0.2
    #: A long plan is searched for a place only around so many of a stop's neighbours.
    nearest: int = 30
    #: A place is passed over.
    blink: float = 0.005
    #: A stop that fits nowhere takes the place of a neighbour.
    eject: float = 0.5
    #: A new route is tried before a larger crew or another vehicle.
    vehicle_first: float = 0.5
    #: A ruined route changes its vehicle; for that of another ruined route.
    refit: float = 0.2
    exchange: float = 0.5
    #: A new route's vehicle is chosen by its cost for what it carries, and not by its cost alone.
    think_big: float = 0.5
    #: The share of their cost that the touched routes are hoped to save by trimming.
    leeway: float = 0.02
    #: A step puts off the timing of its routes.
    hasty: float = 0.6
    #: Optional stops go in whatever they cost; at up to `overpay` prizes more than their prize.
    reckless: float = 0.04
    bold: float = 0.4
    overpay: float = 1.5
    #: A ruined halt on foot breaks up, or loses a plucked customer: at a door, and at a parking.
    scatter: float = 0.25
    scatter_parked: float = 0.05
    #: Customers near the seed are plucked from halts that the ruin has spared.
    pluck: float = 0.5


class Goal(NamedTuple):
    """The limits that a search keeps to, and the prices that steer it, in units of cost."""

    vehicles: int
    people: int
    #: A plan with no more stops unplaced than this counts as complete.
    unplaced: int
    people_first: bool
    #: Whether the cost alone counts, and not the vehicles and people as such.
    by_cost: bool = False
    #: With people enough for every seat, there is no need to search for the crews.
    full_crews: bool = False
    #: Remove nothing, and offer the stops a place one by one.
    constructing: bool = False
    temperature: float = 0.0
    #: What a stop's weight gains in a step that fails to place it.
    growth: float = 0.0
    #: The share of its weight that a stop loses when placed, in an incomplete or a complete plan.
    fade: float = 0.0
    fade_when_complete: float = 0.0
    moves: Moves = Moves()
    #: If the day is planned again: the most stops that may change vehicle, and the price of each.
    moved: int = 0
    move_price: float = 0.0
