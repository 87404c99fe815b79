"""Frozen, self-checking groups of options, and plain messages when they are wrong."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from crewroute.support.errors import InputError

PROBLEMS_SHOWN = 5


def _refuse_truth_value(value: object) -> object:
    # Python counts True as 1, and YAML reads `yes` and `on` as True.
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


Whole = Annotated[int, BeforeValidator(_refuse_truth_value), Field(lt=2**63)]
Real = Annotated[float, BeforeValidator(_refuse_truth_value), Field(allow_inf_nan=False)]
Count = Annotated[Whole, Field(ge=0)]
PositiveCount = Annotated[Whole, Field(ge=1)]
Amount = Annotated[Real, Field(ge=0)]
PositiveAmount = Annotated[Real, Field(gt=0)]


def flag(placeholder: str, meaning: str, default: Any = None) -> Any:
    """A field that the command line takes too. A switch has no `placeholder`."""
    return Field(default, title=placeholder, description=meaning)


class Options(BaseModel):
    """The base of every parameter class. Unknown keys are refused."""

    model_config = ConfigDict(frozen=True, extra="forbid", validate_default=True)

    @classmethod
    def parse(cls, values: Mapping[str, Any], spell: Callable[[str], str] = str) -> Self:
        """Validate `values`. `spell` turns a key into the name that the user knows it by."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise InputError(explain(error, spell)) from None

    def as_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json")


def explain(error: ValidationError, spell: Callable[[str], str] = str) -> str:
    """One message for the first few problems that pydantic found."""
    problems = []
    for problem in error.errors()[:PROBLEMS_SHOWN]:
        place = "".join(
            f"[{part}]" if isinstance(part, int) else f".{part}" for part in problem["loc"]
        ).lstrip(".")
        cause = problem["msg"].removeprefix("Value error, ").removeprefix("Input ")
        if problem["type"] == "extra_forbidden":
            cause = "unknown key"
        elif problem["type"] == "missing":
            cause = "is missing"
        elif problem["type"] in ("model_type", "dataclass_type", "dict_type"):
            cause = f"should be a group of keys, not {problem['input']!r:.40}"
        elif problem["type"] in ("tuple_type", "list_type"):
            cause = f"should be a list, not {problem['input']!r:.40}"
        elif not isinstance(problem["input"], dict):
            cause += f", not {problem['input']!r:.40}"
        problems.append(f"{spell(place)}: {cause}" if place else cause)
    return "; ".join(problems)
