"""The `crewroute` command, and its exit statuses."""

import io
import os
import re
import sys
from argparse import SUPPRESS, ArgumentParser
from importlib import import_module

from crewroute.cli.flags import COMMANDS, Flags, instance_flags
from crewroute.cli.streams import outlasting_standard_error, outlasting_standard_output
from crewroute.files.disk import blaming_full_scratch, is_for_lack_of_room
from crewroute.files.text import printable
from crewroute.support.errors import InputError, SolverError
from crewroute.support.exiting import leaving_promptly
from crewroute.support.version import __version__
from crewroute.support.wording import as_flag, suggest

READER_LEFT, BAD_INPUT, METHOD_FAILED = 1, 2, 3
PURPOSE = "Plan vehicle routes with time windows, and the crew of each vehicle."


def _parse() -> Flags:
    parser = ArgumentParser("crewroute", description=PURPOSE, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"crewroute {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, title="Commands")
    for name, (usage, purpose, tables) in COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        command.usage = f"%(prog)s {usage} [flags]"
        for heading, table in (tables | instance_flags(name)).items():
            group = command.add_argument_group(heading)
            for key, (kind, placeholder, text) in table.items():
                how = kind if isinstance(kind, dict) else {"type": kind}
                how = {"default": SUPPRESS, "help": text, **how}
                how |= {"metavar": placeholder} if placeholder else {}
                group.add_argument(key if heading == "Arguments" else as_flag(key), **how)
    words = sys.argv[1:] or ["--help"]
    # argparse would take the -22.01,-47.89 of a southern depot for a flag.
    for at in reversed(range(len(words) - 1)):
        if words[at] == "--depot" and re.match(r"-\d", words[at + 1]):
            words[at : at + 2] = ["=".join(words[at : at + 2])]
    typed, unknown = parser.parse_known_args(words)
    if unknown:
        tables = COMMANDS[typed.command][-1] | instance_flags(typed.command)
        hint = suggest(unknown[0], [as_flag(key) for table in tables.values() for key in table])
        raise InputError(f"{typed.command} does not take {unknown[0]}{hint}")
    return vars(typed)


def _run(typed: Flags) -> None:
    command = typed.pop("command")
    tables = instance_flags(command).values()
    flags = {key: typed.pop(key) for table in tables for key in table if key in typed}
    if "settings" in flags:
        flags, typed = import_module("crewroute.cli.inputs").with_file(command, flags, typed)
    import_module("crewroute.cli.overwriting").guard(command, flags, typed)
    import_module(f"crewroute.cli.{command}").run(flags=flags, **typed)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A stop's name must not end the run on a terminal that lacks its letters.
        sys.stdout.reconfigure(errors="backslashreplace")
    with outlasting_standard_error():
        try:
            with outlasting_standard_output(), blaming_full_scratch():
                _run(_parse())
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
    with leaving_promptly():
        main()
