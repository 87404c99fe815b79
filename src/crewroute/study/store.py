"""The stored run: finished jobs, kept in results/reference, where no rule writes."""

from pathlib import Path

from crewroute.files.disk import blaming, write_atomically
from crewroute.model.results import Bound, Plan
from crewroute.study import manifest, steps
from crewroute.study.config import STORED_RUN, check_run_name
from crewroute.study.listing import JobEntry
from crewroute.study.planning import RESULTS
from crewroute.support.errors import InputError

STORE = RESULTS / STORED_RUN
#: A job that ran out of wall time with less of a core than this did not get its whole budget.
FAIR_SHARE = 0.9


def store(run: str) -> list[str]:
    """Add the run's finished jobs to the store. Returns the lines to print."""
    source = _folder(run)
    return _copy(source, STORE, manifest.finished_in(source))


def restore(run: str) -> list[str]:
    """Put back the stored jobs that the run lacks. Returns the lines to print."""
    stored = [entry.kept_for_today() for entry in manifest.finished_in(STORE)]
    return _copy(STORE, _folder(run), stored)


def was_starved(result: Plan | Bound | str) -> bool:
    if not isinstance(result, Bound) or result.status != "time_limit":
        return False
    return result.cpu_seconds < FAIR_SHARE * result.wall_seconds


def _folder(run: str) -> Path:
    try:
        return RESULTS / check_run_name(run)
    except ValueError as error:
        raise InputError(f"RUN {error}, not {run!r}") from None


def _copy(source: Path, target: Path, entries: list[JobEntry]) -> list[str]:
    """No result is overwritten, and nothing is copied unless every file can be read."""
    # A folder keeps its own run. One that has none takes the other's.
    runs = [folder for folder in (target, source) if (folder / manifest.NAME).exists()]
    listing = manifest.read(runs[0]) if runs else None
    files = steps.result_files(source)
    if not files:
        raise InputError(f"{source} holds no finished job")
    missing = {
        file: steps.read_result(file)
        for file in files
        if not (target / file.relative_to(source)).exists()
    }
    starved = [file for file, result in missing.items() if was_starved(result)]
    copied = [file for file in missing if file not in starved]
    for file in copied:
        if (certificate := steps.certificate_of(file)).exists():
            with blaming(certificate):
                write_atomically(target / certificate.relative_to(source), certificate.read_bytes())
        with blaming(file):
            write_atomically(target / file.relative_to(source), file.read_bytes())
    if listing:
        arrived = [entry for entry in entries if (target / entry.file).exists()]
        manifest.save(listing.including(arrived), target)
    why = f"as it got less than {FAIR_SHARE:.0%} of a core; delete it and run again"
    return [
        f"Copied {len(copied)} jobs to {target}; {len(files) - len(missing)} were there already.",
        *(f"warning: {file} is left out, {why}" for file in starved),
    ]
