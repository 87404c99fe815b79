"""What a plan records of its streets, and how that is read again."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from crewroute.model.settings import (
    DEFAULT_METRES,
    DEFAULT_TONNES,
    NO_FOOT_SERVER,
    STREETS_REVISION,
    TRUCK,
    Settings,
)
from crewroute.support.errors import InputError
from crewroute.support.wording import as_flag

#: Each group is one way to get the travel.
_SOURCES = ({"streets"}, {"osrm", "osrm_foot"}, {"times", "distances"})


def stated(settings: Settings) -> Settings:
    """With the truck and the revision in full, so that no later default changes a plan's travel."""
    sizes = [key for key in TRUCK if getattr(settings, key)]
    if sizes and not settings.streets:
        cause = "a server routes the vehicle of its own profile"
        raise InputError(
            f"{as_flag(sizes[0])} needs an extract, with --streets FILE: "
            + (cause if settings.osrm else "only a map knows where a truck may not go")
        )
    if not settings.is_on_streets:
        return settings.model_copy(update={"streets_revision": None})
    if settings.streets_revision == 1 and not sizes:
        return settings
    values: dict[str, float] = {"streets_revision": STREETS_REVISION}
    if settings.streets:
        values["truck_weight"] = settings.truck_weight or DEFAULT_TONNES
        values["truck_height"] = settings.truck_height or DEFAULT_METRES
    return settings.model_copy(update=values)


def under(typed: Mapping[str, Any], recorded: Mapping[str, Any]) -> dict[str, Any]:
    """The recorded settings, with the typed ones laid over them.

    A plan may come from anyone, so it cannot by itself send the stops to another machine.
    """
    chosen = [keys for keys in _SOURCES if keys & typed.keys()]
    displaced = {key for keys in _SOURCES if chosen and keys not in chosen for key in keys}
    if "streets" in displaced:
        displaced |= {*TRUCK}
    kept = {key: value for key, value in recorded.items() if key not in {*displaced, *typed}}
    kept.pop("streets_revision", None)
    if _has_same_source(typed, recorded, displaced):
        kept["streets_revision"] = recorded.get("streets_revision") or 1
    if (name := kept.get("streets")) and not Path(name).exists():
        raise InputError(
            f"the plan was made on the streets of {name}, which is not there: say where the "
            "extract is with --streets FILE"
        )
    servers = {key: kept[key] for key in ("osrm", "osrm_foot") if kept.get(key)}
    if servers.get("osrm_foot") == NO_FOOT_SERVER:
        del servers["osrm_foot"]
    if servers:
        from crewroute.streets.server import is_on_this_machine

        if not all(map(is_on_this_machine, servers.values())):
            flags = " ".join(f"{as_flag(key)} {url}" for key, url in servers.items())
            raise InputError(
                "the plan's travel came from a server on another machine. To send it the stops' "
                f"coordinates again, give {flags}"
            )
    return {**kept, **typed}


def _has_same_source(
    typed: Mapping[str, Any], recorded: Mapping[str, Any], displaced: set[str]
) -> bool:
    """Walks that are new to a server's plan are asked for under today's rules."""
    if recorded.get("streets"):
        return "streets" not in displaced
    adds_walks = typed.get("walk") and not recorded.get("walk")
    return bool(recorded.get("osrm")) and "osrm" not in displaced and not adds_walks
