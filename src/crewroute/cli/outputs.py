"""The files that a command was asked to write."""

from dataclasses import dataclass
from pathlib import Path

from crewroute.formats import results
from crewroute.formats.files import require_writable
from crewroute.model.errors import InputError
from crewroute.model.instance import Instance
from crewroute.model.results import Bound, Plan

PICTURE_SUFFIXES = (".png", ".pdf", ".svg")


@dataclass(frozen=True)
class Outputs:
    out: Path | None = None
    plot: Path | None = None

    def validate(self, source: str) -> None:
        """Refuse a hopeless path now, and not after the solving."""
        paths = [path for path in (self.out, self.plot) if path]
        for path in paths:
            require_writable(path)
            if path.resolve() == Path(source).resolve():
                raise InputError(f"{path}: this would overwrite the instance")
        if len({path.resolve() for path in paths}) < len(paths):
            raise InputError(f"{paths[0]}: two outputs cannot share one file")
        if self.plot and self.plot.suffix.lower() not in PICTURE_SUFFIXES:
            raise InputError(f"{self.plot}: a plot must end in {', '.join(PICTURE_SUFFIXES)}")

    def write(self, instance: Instance, result: Plan | Bound, *, interrupted: bool) -> None:
        """After Ctrl-C only the result is written, as a picture would keep the user waiting."""
        if self.out:
            results.write(result, self.out)
        if self.plot and not interrupted:
            from crewroute.views import pictures

            pictures.save(pictures.of_result(instance, result), self.plot)
