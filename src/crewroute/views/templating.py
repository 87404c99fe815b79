"""Jinja, set up so that users' text stays text and sentences are in the language that is spoken."""

from typing import Any

from jinja2 import Environment, StrictUndefined

from crewroute.files.text import printable
from crewroute.support.language import _, ngettext, tag


def environment(**options: Any) -> Environment:
    options = {"finalize": as_text, "trim_blocks": True, "lstrip_blocks": True, **options}
    made = Environment(autoescape=True, undefined=StrictUndefined, **options)
    made.globals.update({"_": _, "ngettext": ngettext, "locale": tag})
    return made


def as_text(value: object) -> object:
    return printable(value) if type(value) is str else value
