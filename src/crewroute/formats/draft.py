"""What a reader finds in a source, and how the settings turn it into an instance."""

from dataclasses import dataclass

import numpy as np

from crewroute.model.errors import InputError
from crewroute.model.geometry import euclidean
from crewroute.model.instance import Floats, Instance, refuse_too_many_stops
from crewroute.model.service import DEFAULT_SEATS, shared_by_crew, with_paper_service
from crewroute.model.settings import ServiceRule, Settings


@dataclass(frozen=True, kw_only=True)
class Draft:
    """A source's own data, depot first, before any setting is applied."""

    name: str
    ids: tuple[str, ...]
    capacity: float | None
    demand: Floats
    opens: Floats
    closes: Floats
    #: One time a stop for a lone driver, or a row of times for each crew size.
    service: Floats
    default_service: ServiceRule
    coordinates: Floats | None = None
    distance: Floats | None = None
    time: Floats | None = None
    vehicles: int | None = None


def build(draft: Draft, settings: Settings) -> Instance:
    """Apply `settings`. The instance records them, with each default that the source chose."""
    available = len(draft.ids) - 1
    if settings.stops is not None and settings.stops > available:
        raise InputError(f"{settings.stops} stops were asked for, but it has only {available}")
    refuse_too_many_stops(settings.stops or available)
    kept = slice((settings.stops or available) + 1)

    capacity = settings.capacity or draft.capacity
    if capacity is None:
        raise InputError("it states no vehicle capacity: give one with --capacity")
    rule = settings.service or draft.default_service
    seats = settings.max_crew or (len(draft.service) if draft.service.ndim == 2 else DEFAULT_SEATS)
    distance, time = _travel(draft, settings, kept)
    instance = Instance(
        name=draft.name
        if settings.stops in (None, available)
        else f"{draft.name}_{settings.stops}",
        ids=draft.ids[kept],
        capacity=capacity,
        demand=draft.demand[kept],
        opens=draft.opens[kept],
        closes=draft.closes[kept],
        service=_service(draft.service[..., kept], rule, seats),
        distance=distance,
        time=time,
        coordinates=None if draft.coordinates is None else draft.coordinates[kept],
        settings=settings.model_copy(update={"service": rule, "max_crew": seats}),
        notes=_notes(draft),
    )
    return with_paper_service(instance, settings.service_rate) if rule == "paper" else instance


def _travel(draft: Draft, settings: Settings, kept: slice) -> tuple[Floats, Floats]:
    if draft.distance is not None:
        distance = draft.distance[kept, kept]
    elif draft.coordinates is not None:
        distance = euclidean(draft.coordinates[kept], settings.round or "none")
    else:
        raise InputError("it has neither coordinates nor a matrix")
    return distance, distance if draft.time is None else draft.time[kept, kept]


def _service(given: Floats, rule: ServiceRule, seats: int) -> Floats:
    if rule == "paper":
        return np.zeros((seats, given.shape[-1]))  # the rule fills it in
    if given.ndim == 1:
        return shared_by_crew(given, seats)
    if seats > len(given):
        raise InputError(f"it gives service times for crews of up to {len(given)}, not {seats}")
    return given[:seats]


def _notes(draft: Draft) -> tuple[str, ...]:
    if draft.vehicles is None:
        return ()
    return (f"The file counts {draft.vehicles} vehicles, which limits nothing.",)
