"""An instance's features as its user knows them: in plain words, with their columns and flags."""

from collections.abc import Iterable

from crewroute.model.instance import Instance
from crewroute.model.rules import COSTS, FEATURES


def in_words(instance: Instance, features: Iterable[str]) -> list[str]:
    vehicles = instance.vehicles or ()
    columns = {
        "demands": ", ".join(f"demand_{name}" for name in instance.further_demand or ()),
        "pickups": ", ".join(f"pickup_{name}" for name in instance.further_pickup or ()),
        "costs": ", ".join(cost for cost in COSTS if any(getattr(v, cost) for v in vehicles)),
    }
    return [FEATURES[n].words.format_map(columns) if n in FEATURES else n for n in features]
