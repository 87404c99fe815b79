"""The `crewroute` command, and its exit statuses."""

import gc
import io
import os
import sys

import click

from crewroute.cli.streams import outlasting_standard_error, outlasting_standard_output
from crewroute.files.disk import blaming_full_scratch, is_for_lack_of_room
from crewroute.files.text import printable
from crewroute.support.errors import InputError, SolverError
from crewroute.support.exiting import leaving_promptly
from crewroute.support.wording import suggest

READER_LEFT, BAD_INPUT, METHOD_FAILED = 1, 2, 3


def _run() -> None:
    from crewroute.cli.commands import CREWROUTE  # once `program` has put the collecting off

    try:
        CREWROUTE.main(sys.argv[1:] or ["--help"], "crewroute", standalone_mode=False)
    except click.NoSuchOption as error:
        hint = suggest(error.option_name, list(error.possibilities or ()))
        command = error.ctx.info_name if error.ctx else "crewroute"
        raise InputError(f"{command} does not take {error.option_name}{hint}") from None
    except click.UsageError as error:
        raise InputError(error.format_message()) from None
    except click.Abort:
        raise KeyboardInterrupt from None


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A stop's name must not end the run on a terminal that lacks its letters.
        sys.stdout.reconfigure(errors="backslashreplace")
    with outlasting_standard_error():
        try:
            with outlasting_standard_output(), blaming_full_scratch():
                _run()
        except (InputError, SolverError) as error:
            print(*map(printable, f"error: {error}".split("\n")), sep="\n", file=sys.stderr)
            sys.exit(BAD_INPUT if isinstance(error, InputError) else METHOD_FAILED)
        except BrokenPipeError:
            os._exit(READER_LEFT)  # as after `| head`; a last flush would only fail again
    sys.exit(0)


def _unless_told(unraisable: "sys.UnraisableHookArgs") -> None:
    """A writer that met a full disk meets it again as it is cleared away."""
    if not is_for_lack_of_room(unraisable.exc_value):
        sys.__unraisablehook__(unraisable)


def program() -> None:
    sys.unraisablehook = _unless_told
    gc.set_threshold(500_000)  # importing makes many objects and no garbage
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin as NumPy loads
    with leaving_promptly():
        main()
