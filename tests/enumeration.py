"""The truth about a small instance, by trying everything. It shares no code with the methods."""

from crewroute.model.instance import TOLERANCE


def all_routes(instance):
    """Every feasible route, as (crew, stops by index, distance)."""
    time, distance = instance.time.tolist(), instance.distance.tolist()
    opens, closes, demand = (a.tolist() for a in (instance.opens, instance.closes, instance.demand))

    def extend(crew, service, path, clock, load, length):
        here = path[-1] if path else 0
        if path and clock + time[here][0] <= min(closes[0] + TOLERANCE, 1e300):
            yield crew, path, length + distance[here][0]
        for stop in range(1, len(demand)):
            start = max(clock + time[here][stop], opens[stop])
            if stop in path or start > min(closes[stop] + TOLERANCE, 1e300):
                continue
            if (loaded := load + demand[stop]) <= instance.capacity + TOLERANCE:
                longer = length + distance[here][stop]
                yield from extend(
                    crew, service, (*path, stop), start + service[stop], loaded, longer
                )

    for crew, service in enumerate(instance.service.tolist(), start=1):
        yield from extend(crew, service, (), opens[0], 0.0, 0.0)


def all_scores(instance):
    """For each (unserved, vehicles, deliverymen) that a plan can have, its least distance."""
    shortest = {}
    for crew, stops, length in all_routes(instance):
        by_crew = shortest.setdefault(sum(1 << (stop - 1) for stop in stops), {})
        by_crew[crew] = min(length, by_crew.get(crew, length))

    plans = [{(0, 0): 0.0}]
    for served in range(1, 1 << instance.stops):
        best = {}
        for route, by_crew in shortest.items():
            # The route that holds the first served stop, and a plan for the rest.
            if route & served == route and route & served & -served:
                for (vehicles, people), rest in plans[served ^ route].items():
                    for crew, length in by_crew.items():
                        key = (vehicles + 1, people + crew)
                        best[key] = min(rest + length, best.get(key, rest + length))
        plans.append(best)

    scores = {}
    for served, best in enumerate(plans):
        for totals, length in best.items():
            key = (instance.stops - served.bit_count(), *totals)
            scores[key] = min(length, scores.get(key, length))
    return scores


def optimum(instance, fleet=None, deliverymen=None, people_first=False):
    """The best (unserved, vehicles, deliverymen, distance) within the limits."""
    allowed = [
        (*totals, length)
        for totals, length in all_scores(instance).items()
        if (fleet is None or totals[1] <= fleet)
        and (deliverymen is None or totals[2] <= deliverymen)
    ]
    return min(allowed, key=lambda s: (s[0], s[2], s[1], s[3]) if people_first else s)
