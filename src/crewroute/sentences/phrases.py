"""Figures inside a sentence about a plan. What is lacking is rounded up, so that it is enough."""

import math

from crewroute.model.instance import TOLERANCE, Instance
from crewroute.support.language import _, decimal, ngettext
from crewroute.support.wording import plain


def figure(value: float, decimals: int = 6) -> str:
    return decimal(plain(value, decimals))


def measure(name: str, *, is_one: bool = False) -> str:
    """The reader of tables names a measure in English, whatever its heading's language."""
    names = {
        "weight": _("weight"),
        "cases": _("case") if is_one else _("cases"),
        "pallets": _("pallet") if is_one else _("pallets"),
    }
    return names.get(name, name)


def unit(instance: Instance, name: str, *, is_one: bool = False) -> str:
    """What follows an amount of this measure: its unit if that is known, and else its name."""
    display = instance.display
    return measure(display.further_units.get(name, name) or display.load_unit, is_one=is_one)


def load(instance: Instance, value: float, name: str = "") -> str:
    if name and name not in instance.display.further_units:
        return _("{amount} of {measure}", amount=figure(value), measure=measure(name))
    return f"{figure(value)} {unit(instance, name, is_one=value == 1)}".strip()


def length(instance: Instance, value: float) -> str:
    return f"{figure(_up(value * 100) / 100)} {instance.display.distance_unit}".strip()


def minutes(value: float) -> str:
    return ngettext("{number} minute", "{number} minutes", max(_up(value), 1))


def time(instance: Instance, value: float) -> str:
    if instance.display.clock:
        return clock(_up(value))
    return _("minute {number}", number=_up(value))


def moment(instance: Instance, value: float) -> str:
    """A time of day for the terminal, which speaks English. It is not rounded up."""
    return clock(value) if instance.display.clock else f"minute {value:g}"


def clock(value: float) -> str:
    hours, rest = divmod(math.floor(value + 0.5), 60)
    return f"{hours:02}:{rest:02}"


def _up(value: float) -> int:
    return math.ceil(value - TOLERANCE)
