"""The schema of config.yaml. Each method's own keys are checked by its parameter class."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from crewroute import methods
from crewroute.model.settings import Settings
from crewroute.reading.benchmarks import builtin
from crewroute.study.recipes import Recipe
from crewroute.support.errors import InputError
from crewroute.support.options import Count, Options
from crewroute.support.wording import first_few, suggest

STORED_RUN, PAPER_RUN = "reference", "paper"

Seeds = Annotated[tuple[Count, ...], Field(min_length=1)]


def check_run_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,99}", name):
        raise ValueError("should be a name of letters, digits, dots, dashes and underscores")
    if name.lower() == STORED_RUN:
        raise ValueError("should be any name but that of the stored run")
    return name


class InstanceEntry(Settings):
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

    def sources(self) -> list[str]:
        """A class stands for its instances."""
        return builtin.names_by_class().get(self.source.upper(), [self.source])

    def exists(self) -> bool:
        return bool(builtin.split_name(self.sources()[0])) or Path(self.source).exists()

    def settings_over(self, shared: Settings) -> Settings:
        own = self.model_fields_set - {"source"}
        return shared.model_copy(update={key: getattr(self, key) for key in own})


class MethodConfig(Recipe):
    """A section of the study: what it runs, and where."""

    instances: tuple[InstanceEntry, ...]
    seeds: Seeds | None = None
    #: The section whose plan this one starts from.
    start_from: str | None = None
    #: The section that gives this one its other keys. This one runs only where that one does.
    follows: str | None = None
    #: If given, each bound's certificate is verified: its fleet, and the rest for so long.
    verify_seconds: Annotated[float, Field(ge=0, allow_inf_nan=False)] | None = None

    def parameter_sets(self, label: str) -> list[dict[str, Any]]:
        """The method's parameters in full, once for each seed."""
        if self.seeds and "seed" not in self.parameter_names(label):
            raise InputError(f"methods.{label}.seeds: this method leaves nothing to chance")
        return [
            self.parameters(label, seed, lambda key: f"methods.{label}.{key}", {})
            for seed in dict.fromkeys(self.seeds or [None])
        ]


def _with_followers(sections: object) -> object:
    """Lay each section that follows another over that one."""
    if not isinstance(sections, dict):
        return sections
    laid = dict(sections)
    for label, section in sections.items():
        if isinstance(section, dict) and isinstance(name := section.get("follows"), str):
            if name not in sections:
                raise ValueError(f"{label} follows {name}, which is not a section")
            if (leader := sections[name]) is None:
                laid[label] = None
            elif isinstance(leader, dict):
                if leader.get("follows"):
                    raise ValueError(f"{label} can follow only a section that follows no other")
                laid[label] = leader | section
    return laid


def _without_nulls(sections: object) -> object:
    if not isinstance(sections, dict):
        return sections
    if not (kept := {name: each for name, each in sections.items() if each is not None}):
        raise ValueError("no method is left to run; write lns: {} for a method's defaults")
    return kept


class Experiment(Options):
    """A grid: each method runs on each instance, with each seed, at each level of `vary`."""

    instances: tuple[InstanceEntry, ...]
    #: Each method's parameters; the others keep their defaults. `None` leaves a method out.
    methods: Annotated[dict[str, Recipe], BeforeValidator(_without_nulls)]
    seeds: Seeds = (1,)
    #: The levels of a key of `problem`, or of a parameter such as `lns.seconds`.
    vary: dict[str, Annotated[tuple[Any, ...], Field(min_length=1)]] = Field(default_factory=dict)


class Config(Options):
    run: Annotated[str, AfterValidator(check_run_name)]
    problem: Settings = Settings()
    instances: dict[str, tuple[InstanceEntry, ...]] = Field(default_factory=dict)
    methods: Annotated[dict[str, MethodConfig | None], BeforeValidator(_with_followers)] = Field(
        default_factory=dict
    )
    #: If given, it runs in place of `methods`.
    experiment: Experiment | None = None
    #: A table of best known values, to which the report gives each method's gap.
    best_known: str | None = None

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> "Config":
        is_experiment = values.get("experiment") is not None
        config = cls.parse({**values, "methods": {}} if is_experiment else values)
        if is_experiment and config.run == PAPER_RUN:
            raise InputError(f"run: an experiment needs a name of its own, and not {PAPER_RUN}")
        if is_experiment and config.best_known is not None:
            raise InputError(
                "best_known: an experiment has no gaps; list the methods under methods"
            )
        for label, section in config.active.items():
            section.check(label, f"methods.{label}")
        for label, section in config.active.items():
            config._check_start(label, section)
            if section.verify_seconds is not None and (
                section.is_own or not methods.load(section.method or label).certifies
            ):
                raise InputError(f"methods.{label}.verify_seconds: this method has no certificate")
            config._check_group_names(section.instances, f"methods.{label}.instances")
        if config.experiment:
            for label, recipe in config.experiment.methods.items():
                recipe.check(label, f"experiment.methods.{label}")
            config._check_group_names(config.experiment.instances, "experiment.instances")
        for group, entries in config.instances.items():
            config._refuse_nesting(group, entries)
        return config

    @property
    def active(self) -> dict[str, MethodConfig]:
        return {name: section for name, section in self.methods.items() if section}

    def listed(self, entries: Iterable[InstanceEntry]) -> Iterator[tuple[str, Settings, str]]:
        """Each source that the entries stand for, with its settings and its group, if any."""
        for entry in entries:
            group = entry.source if entry.source in self.instances else ""
            for member in self.instances[group] if group else [entry]:
                settings = entry.settings_over(member.settings_over(self.problem))
                yield from ((source, settings, group) for source in member.sources())

    def _check_group_names(self, entries: tuple[InstanceEntry, ...], place: str) -> None:
        """A slip in a group's name would be reported as a missing file."""
        groups = list(self.instances)
        for entry in entries:
            if entry.source in groups or entry.exists() or not groups:
                continue
            hint = suggest(entry.source.lower(), groups)
            if hint or not Path(entry.source).suffix:
                raise InputError(
                    f"{place}: {entry.source}: no such group, file or built-in instance"
                    f"{hint or f' (the groups are {first_few(groups)})'}"
                )

    def _refuse_nesting(self, group: str, entries: tuple[InstanceEntry, ...]) -> None:
        for entry in entries:
            if entry.source in self.instances and not entry.exists():
                raise InputError(
                    f"instances.{group}: {entry.source} is a group, which a group cannot hold; "
                    "list both where they are used"
                )

    def _check_start(self, label: str, section: MethodConfig) -> None:
        if (name := section.start_from) is None:
            return
        place, first = f"methods.{label}.start_from", self.active.get(name)
        if section.is_own or not methods.load(section.method or label).takes_start:
            raise InputError(f"{place}: this method takes no start plan")
        if not first or (first.method or name) not in methods.HEURISTICS:
            raise InputError(f"{place}: {name} is not a built-in heuristic of this run")
        if first.start_from:
            raise InputError(f"{place}: {name} starts from a plan itself")


def as_written(value: object) -> str:
    """A checked value, as a config would spell it."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_written, value))}]"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{key}: {as_written(item)}' for key, item in value.items())}}}"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return value if isinstance(value, str) else json.dumps(value)
