"""From a day's inputs to its instance, by the readers of the command line."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from typing import Any

from crewroute.model.instance import Instance
from crewroute.model.settings import Settings
from crewroute.reading import sources
from crewroute.reading.planner.amendments import Amendments, Order
from crewroute.service.inputs import Inputs
from crewroute.service.kept import Kept
from crewroute.service.uploads import File, on_disk

#: The instances that are kept at hand have at most so many legs: about 400 MB.
MOST_LEGS_KEPT = 25_000_000
#: What even the smallest counts for.
OVERHEAD_LEGS = 1_000_000

#: Gives a file's content from its digest.
Contents = Callable[[str], bytes]


class Intake:
    def __init__(self, travel: Mapping[str, Any]) -> None:
        """`travel` has the service's own settings for streets and their servers."""
        self._travel = travel
        self._kept = Kept[Instance](MOST_LEGS_KEPT, lambda each: each.distance.size + OVERHEAD_LEGS)

    def instance(self, inputs: Inputs, contents: Contents) -> Instance:
        return self._kept.get(inputs.instance_key, lambda: self._read(inputs, contents))

    def _read(self, inputs: Inputs, contents: Contents) -> Instance:
        stated, vehicles = inputs.for_reading | dict(self._travel), inputs.vehicles
        orders = tuple(Order(each.cells, each.at) for each in inputs.orders)
        amendments = Amendments(orders, inputs.places, inputs.cancelled)
        with ExitStack() as files:
            stops = File(inputs.stops.name, contents(inputs.stops.digest))
            source = files.enter_context(on_disk(stops))
            if vehicles:
                table = File(vehicles.name, contents(vehicles.digest))
                stated["vehicles"] = files.enter_context(on_disk(table))
            instance = sources.read(source, Settings.parse(stated), amendments=amendments)
        if not vehicles:
            return instance
        # A plan records this name, and `check` looks for it beside the stops.
        named = instance.settings.model_copy(update={"vehicles": vehicles.name})
        return instance.changed(settings=named)
