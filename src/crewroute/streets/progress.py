"""A bar on the terminal, for what takes long on a large map."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from crewroute.files.text import printable


@contextmanager
def bar(title: str) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with the share that is done."""
    console = Console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as shown:
        task = shown.add_task(printable(title), total=1)
        yield lambda done: shown.update(task, completed=done, refresh=True)
