"""Where the truck may drive and stand, with OSRM itself. One map holds a strip for each case."""

import numpy as np
import pytest
import towns

from crewroute import InputError

pytestmark = pytest.mark.osrm

ROAD = {"highway": "residential"}
MALL = {"highway": "pedestrian"}
#: Strips lie so many metres apart, along a road that runs north from the depot.
APART = 1000

#: The tags of a short cut, and who takes it.
SHORT_CUTS = [
    ({}, "van truck lorry"),
    ({"hgv": "no"}, "van"),
    ({"goods": "no"}, ""),
    ({"motor_vehicle": "no", "hgv": "yes"}, "truck lorry"),
    ({"hgv": "delivery"}, "van"),
    ({"hgv:forward": "no"}, "van"),
    ({"maxheight": "2.4"}, "van"),
    ({"maxheight": "3.2"}, "van truck"),
    ({"maxheight": "10'0\""}, "van"),
    ({"maxheight": "default"}, "van truck lorry"),
    ({"maxheight": "3", "maxheight:physical": "4.2"}, "van"),
    ({"maxweight": "3.5"}, "van"),
    ({"maxweight": "7.5"}, "van truck"),
    ({"maxweight": "5", "maxweightrating": "30"}, "van"),
    ({"maxweightrating:hgv": "12"}, "van truck"),
    ({"maxweight": "3.5", "maxweight:conditional": "none @ delivery"}, "van"),
    ({"maxwidth": "2.1"}, "van"),
    ({"tunnel": "yes"}, "van truck lorry"),
    ({"highway": "motorway"}, "van truck lorry"),
    (MALL | {"motor_vehicle": "delivery"}, ""),
    ({"highway": "footway", "access": "yes"}, ""),
]
SIZES = {
    "van": {"truck_weight": 3.5, "truck_height": 2.1},
    "truck": {},
    "lorry": {"truck_weight": 18, "truck_height": 4},
}
#: The tags of the only way to a shop, and whether the truck gets there.
DEAD_ENDS = [
    (MALL, False),
    (MALL | {"motor_vehicle": "delivery"}, True),
    (MALL | {"vehicle": "destination"}, True),
    (MALL | {"access": "delivery"}, True),
    (MALL | {"motor_vehicle": "no", "goods": "delivery"}, True),
    (MALL | {"motor_vehicle": "private;delivery"}, True),
    (MALL | {"motor_vehicle": "delivery", "hgv": "no"}, False),
    (MALL | {"motor_vehicle": "delivery", "maxweight": "3.5"}, False),
    (MALL | {"motor_vehicle": "private"}, False),
    (MALL | {"access": "permissive"}, False),
    (MALL | {"motor_vehicle:conditional": "delivery @ (06:00-11:00)"}, False),
    ({"highway": "footway", "access": "destination"}, False),
    ({"highway": "steps", "access": "delivery"}, False),
    ({"highway": "track", "access": "permissive"}, True),
    (ROAD | {"hgv": "delivery"}, True),
    (ROAD | {"hgv": "no"}, False),
    (ROAD | {"maxweight": "3.5"}, False),
    (ROAD | {"maxweight": "3.5", "maxweight:conditional": "none @ (destination)"}, True),
]
NO_DOORS = [
    ROAD | {"tunnel": "yes"},
    ROAD | {"bridge": "viaduct"},
    ROAD | {"location": "underground"},
    {"highway": "service", "layer": "-2"},
    {"highway": "service", "level": "-1"},
    {"highway": "motorway"},
    {"highway": "motorway_link"},
    {"highway": "trunk", "motorroad": "yes"},
]


def strips(cases, ways_of, shop):
    """A map and its stops. The ways and the shop of each case lie east of the road north."""
    norths = APART * np.arange(len(cases))
    ways = [(ROAD, [(0, -500), *((0, north) for north in norths)])]
    for case, north in zip(cases, norths, strict=True):
        ways += [(tags, [(x, y + north) for x, y in line]) for tags, line in ways_of(case)]
    shops = {f"shop-{north}": (shop[0], shop[1] + north) for north in norths}
    return towns.write_stops({"depot": (0, -500)} | shops), towns.write_map("strips.osm", ways)


def metres_in_strips(instance):
    from_depot = 1000 * instance.distance[0, 1:]
    return np.round(from_depot - 500 - APART * np.arange(instance.stops), -2).tolist()


def with_a_way_round(tags):
    return [
        (ROAD, [(0, 0), (100, 0), (100, 400), (300, 400), (300, 0), (500, 0)]),
        (ROAD | tags, [(100, 0), (200, 0), (300, 0)]),
    ]


@pytest.mark.parametrize("vehicle", SIZES)
def test_each_vehicle_takes_only_the_short_cuts_that_are_open_to_it(read, vehicle):
    stops, town = strips([tags for tags, _ in SHORT_CUTS], with_a_way_round, (400, 5))
    metres = metres_in_strips(read(stops, streets=town, **SIZES[vehicle]))
    for (tags, takers), found in zip(SHORT_CUTS, metres, strict=True):
        assert found == (400 if vehicle in takers else 1200), tags


@pytest.mark.parametrize("tags", [{"maxheight": "2.5"}, {"hgv": "no"}])
def test_a_point_may_bar_the_truck_too(read, tags):
    ways = with_a_way_round({})
    town = towns.write_map("town.osm", ways, {(200, 0): tags})
    stops = towns.write_stops({"depot": (0, 0), "shop": (400, 5)})
    km = [read(stops, streets=town, **SIZES[each]).distance[0, 1] for each in ("van", "truck")]
    assert km == pytest.approx([0.4, 1.2], abs=0.005)


def test_the_truck_enters_the_streets_that_are_open_for_deliveries(read):
    stops, town = strips(DEAD_ENDS, lambda case: [(case[0], [(0, 0), (300, 0)])], (200, 5))
    metres = metres_in_strips(read(stops, streets=town))
    for (tags, is_open), found in zip(DEAD_ENDS, metres, strict=True):
        assert found == (200 if is_open else np.inf), tags


def test_a_door_is_on_its_street_and_not_on_a_nearer_way_that_has_no_doors(read):
    def ways(tags):
        past_the_door = [(900, 0), (900, 20), (100, 20), (100, 300), (0, 0)]
        return [(ROAD, [(0, 0), (900, 0)]), (tags | {"oneway": "yes"}, past_the_door)]

    stops, town = strips(NO_DOORS, ways, (200, 15))
    assert metres_in_strips(read(stops, streets=town)) == [200] * len(NO_DOORS)


def test_a_door_with_only_a_tunnel_near_it_is_not_reached(read):
    ways = [
        (ROAD, [(0, 0), (100, 0)]),
        (ROAD | {"tunnel": "yes"}, [(100, 0), (900, 0)]),
        (ROAD, [(900, 0), (1000, 0)]),
    ]
    stops = towns.write_stops({"depot": (0, 0), "above": (400, 5), "beyond": (950, 5)})
    instance = read(stops, streets=towns.write_map("town.osm", ways))
    assert instance.distance[0].tolist() == pytest.approx([0, np.inf, 0.95], abs=0.005)

    with pytest.raises(InputError, match="it has no road that the truck may stand in"):
        read(stops, streets=towns.write_map("tunnel.osm", ways[1:2]))


def test_a_walk_starts_in_the_street_and_not_in_the_subway_beneath(read):
    subway = {"highway": "footway", "tunnel": "yes"}, [(0, 0), (0, 20), (600, 20)]
    town = towns.write_map("town.osm", [(ROAD, [(0, 0), (600, 0)]), subway])
    stops = towns.write_stops({"depot": (0, 0), "a": (400, 0), "b": (460, 15)})
    walks = read(stops, streets=town, walk=100).walking.distance
    assert walks[1, 2] == pytest.approx(0.062, abs=0.002)


def test_a_page_may_hold_one_place_and_a_day_one_kerb(read):
    town = towns.write_map("town.osm")
    places = {f"s{k}": (0, k / 4 - 500) for k in range(1501)}
    distance = read(towns.write_stops(places), streets=town).distance
    assert distance[[0, -1, -1], [-1, 0, -1]] == pytest.approx([0.375, 0.375, 0], abs=0.002)

    stops = towns.write_stops({"depot": (5, -400), "opposite": (-5, -400)})
    assert not read(stops, streets=town, walk=100).distance.any()
