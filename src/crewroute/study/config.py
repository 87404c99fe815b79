"""The schema of config.yaml. Each method's own keys are checked by its parameter class."""

import re
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    ConfigDict,
    Field,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from crewroute import methods
from crewroute.model.errors import InputError
from crewroute.model.settings import Settings
from crewroute.model.validation import Count, Options, suggest

STORED_RUN = "reference"


def check_run_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,99}", name):
        raise ValueError("should be a name of letters, digits, dots, dashes and underscores")
    if name.lower() == STORED_RUN:
        raise ValueError("should be any name but that of the stored run")
    return name


class Entry(Settings):
    """An instance: a built-in name, a class or a file, with any settings of its own."""

    source: str

    @model_validator(mode="before")
    @classmethod
    def _from_a_bare_name(cls, value: object) -> object:
        return value if isinstance(value, dict | cls) else {"source": value}

    @model_serializer(mode="wrap")
    def _as_written(self, dump: SerializerFunctionWrapHandler) -> object:
        own = {key: value for key, value in dump(self).items() if key in self.model_fields_set}
        return own if len(own) > 1 else self.source

    def settings_over(self, shared: Settings) -> Settings:
        own = self.model_fields_set - {"source"}
        return shared.model_copy(update={key: getattr(self, key) for key in own})


class MethodConfig(Options):
    """Where a method runs. Its other keys are the method's parameters."""

    model_config = ConfigDict(extra="allow")

    instances: tuple[Entry, ...]
    seeds: Annotated[tuple[Count, ...], Field(min_length=1)] | None = None
    #: The method whose plan this one starts from.
    start_from: str | None = None

    def parameter_sets(self, name: str) -> list[dict[str, Any]]:
        """The method's parameters in full, once for each seed."""
        schema: type[Options] = methods.load(name).parameters
        values = dict(self.model_extra or {})
        known = [*MethodConfig.model_fields, *(key for key in schema.model_fields if key != "seed")]
        for key in values:
            if key not in known:
                raise InputError(f"methods.{name}.{key}: unknown key{suggest(key, known)}")
        if self.seeds and "seed" not in schema.model_fields:
            raise InputError(f"methods.{name}.seeds: this method leaves nothing to chance")
        seeded = [{"seed": seed} for seed in dict.fromkeys(self.seeds or ())] or [{}]
        return [
            schema.parse(values | seed, lambda key: f"methods.{name}.{key}").as_dict()
            for seed in seeded
        ]


class Config(Options):
    run: Annotated[str, AfterValidator(check_run_name)]
    problem: Settings = Settings()
    instances: dict[str, tuple[Entry, ...]] = Field(default_factory=dict)
    methods: dict[str, MethodConfig | None]

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> "Config":
        config = cls.parse(values)
        for name in config.methods:
            try:
                methods.load(name)
            except InputError as error:
                raise InputError(f"methods.{name}: {error}") from None
        for name, section in config.active.items():
            config._check_start(name, section.start_from)
        return config

    @property
    def active(self) -> dict[str, MethodConfig]:
        return {name: section for name, section in self.methods.items() if section}

    def _check_start(self, name: str, start_from: str | None) -> None:
        if start_from is None:
            return
        place = f"methods.{name}.start_from"
        if not methods.load(name).takes_start:
            raise InputError(f"{place}: this method takes no start plan")
        if start_from not in methods.HEURISTICS or start_from not in self.active:
            raise InputError(f"{place}: {start_from} is not a heuristic of this run")
        if self.active[start_from].start_from:
            raise InputError(f"{place}: {start_from} starts from a plan itself")
