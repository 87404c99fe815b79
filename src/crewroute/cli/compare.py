"""`crewroute compare`."""

from collections.abc import Sequence
from pathlib import Path

from tabulate import tabulate

from crewroute.cli import inputs, summary
from crewroute.cli.flags import Flags
from crewroute.cli.outputs import refuse_clashes
from crewroute.files.disk import write_atomically
from crewroute.files.text import printable
from crewroute.model.instance import Instance
from crewroute.reading.plans import plan_file
from crewroute.reading.plans.plan_file import PlanFile
from crewroute.support import language as languages
from crewroute.support.errors import InputError
from crewroute.support.language import _
from crewroute.support.wording import counted
from crewroute.views.comparison import figures
from crewroute.views.comparison.figures import Entrant

MOST_PLANS, FAULTS_SHOWN = 12, 10
UNPRICED = "To price the plans, give --vehicle-cost, --person-cost or --distance-cost."


def run(
    source: str, flags: Flags, paths: Sequence[Path], out: Path | None = None, language: str = "en"
) -> None:
    if not 2 <= len(paths) <= MOST_PLANS:
        raise InputError(f"give from 2 to {MOST_PLANS} plans; check tests a single one")
    if out and out.suffix.lower() != ".html":
        raise InputError(f"{out}: --out writes a page, which must end in .html")
    language = languages.named(language)
    files = list(map(plan_file.read, paths))
    leading = next((file for file in files if file.problem), files[0])
    recorded = inputs.recorded_flags(leading.problem, leading.path, source)
    refuse_clashes([out] if out else [], source, recorded | flags)
    instance = inputs.instance_of(source, recorded, flags, leading.problem.get("digest"))
    entrants, notes = _entrants(instance, files)
    try:
        if out:
            from crewroute.views.comparison import page  # Jinja is slow to load

            with languages.speaking(language):
                shown = entrants if language == "en" else _entrants(instance, files)[0]
                write_atomically(out, page.render(instance, shown))
    finally:
        summary.print_instance(instance)
        for note in notes:
            summary.say(note)
        _print(instance, entrants)


def _entrants(instance: Instance, files: list[PlanFile]) -> tuple[list[Entrant], list[str]]:
    """And how their files were read."""
    entrants, notes = [], []
    for name, file in zip(_names([file.path for file in files]), files, strict=True):
        listing = file.listing(instance)
        remarks = list(listing.warnings)
        if file.problem.get("digest", instance.digest) != instance.digest:
            remarks.append(_("it was made with other data or settings, and is judged by these"))
        entrants.append(Entrant.of(instance, name, listing.plan, remarks))
        notes += [f"{name}: {note}" for note in listing.notes]
    return entrants, notes


def _names(paths: list[Path]) -> list[str]:
    """As short as will tell them apart."""
    for names in ([path.stem for path in paths], [path.name for path in paths]):
        if len(set(names)) == len(set(paths)):
            return names
    return list(map(str, paths))


def _print(instance: Instance, entrants: list[Entrant]) -> None:
    header = ["", printable(entrants[0].name)]
    for entrant in entrants[1:]:
        header += [printable(entrant.name), "change"]
    lines = []
    for row in figures.rows(instance, entrants):
        later = (cell for at in range(1, len(entrants)) for cell in (row.text(at), row.change(at)))
        lines.append([row.label, row.text(0), *later])
    align = ["left", "right", *["right", "left"] * (len(entrants) - 1)]
    print(f"\n{tabulate(lines, header, 'plain', disable_numparse=True, colalign=align)}\n")
    for caution in figures.cautions(instance, entrants):
        summary.say(caution)
    if not instance.day.is_priced:
        summary.say(UNPRICED)
    for entrant in entrants:
        for remark in entrant.remarks:
            summary.warn(f"{entrant.name}: {remark}")
        if faults := entrant.faults:
            summary.say(f"{entrant.name} has {counted(len(faults), 'fault')}:")
        for fault in faults[:FAULTS_SHOWN]:
            summary.say(f"  {fault.message}")
        if more := len(faults[FAULTS_SHOWN:]):
            summary.say(f"  and {more:,} more, which check and the page list")
