"""Who travels on an extract, and the Lua profile that tells OSRM where they may go."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from crewroute.model.settings import Settings
from crewroute.streets.router import Profile

#: They build on OSRM's own. A change to the travel that they give takes a new `streets_revision`.
PROFILES = Path(__file__).with_name("profiles")


@dataclass(frozen=True)
class Traveller:
    profile: Profile
    #: One of `PROFILES`, or None for OSRM's own as it stands.
    script: str | None = None
    #: What the script reads.
    environment: dict[str, str] = field(default_factory=dict)

    @property
    def key(self) -> str:
        """For the cache: it changes with all that the graph depends on."""
        if not self.script:
            return self.profile
        scripts = [path.read_bytes() for path in sorted(PROFILES.glob("*.lua"))]
        digest = hashlib.sha256(repr([self, scripts]).encode()).hexdigest()
        return f"{digest[:12]}-{self.profile}"


def of(settings: Settings) -> tuple[Traveller, Traveller]:
    """The vehicle and its crew, from settings that state the truck."""
    if settings.streets_revision == 1:
        return Traveller("car"), Traveller("foot")
    size = {"TRUCK_WEIGHT": str(settings.truck_weight), "TRUCK_HEIGHT": str(settings.truck_height)}
    return Traveller("car", "truck.lua", size), Traveller("foot", "crew.lua")
