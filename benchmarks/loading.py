"""How long a table of stops with two matrices takes to load, and how that grows with the cells.

    python benchmarks/loading.py [--stops 316 1000 3162] [--forms square pairs …]

Each load runs in a process of its own. Imports are not timed. The memory is the rise in the
process's peak, which only Linux tells exactly.
"""

import argparse
import json
import re
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from openpyxl import Workbook

from crewroute import read

REPEATS = 3

Matrix = list[list[float]]


def square_lines(ids: list[str], matrix: Matrix) -> Iterator[str]:
    yield ",".join(["", *ids]) + "\n"
    for name, row in zip(ids, matrix, strict=True):
        yield ",".join([name, *map(str, row)]) + "\n"


def write_square(path: Path, ids: list[str], matrix: Matrix) -> None:
    path.write_text("".join(square_lines(ids, matrix)))


def write_semicolons(path: Path, ids: list[str], matrix: Matrix) -> None:
    path.write_text("".join(square_lines(ids, matrix)).replace(",", ";").replace(".", ","))


def write_pairs(path: Path, ids: list[str], matrix: Matrix) -> None:
    with path.open("w") as file:
        file.write("from,to,value\n")
        for start, row in zip(ids, matrix, strict=True):
            file.writelines(f"{start},{end},{value}\n" for end, value in zip(ids, row, strict=True))


def write_osrm(path: Path, _: list[str], matrix: Matrix) -> None:
    key = "durations" if path.name == "times" else "distances"
    path.write_text(json.dumps({"code": "Ok", key: matrix}))


def write_workbook(path: Path, ids: list[str], matrix: Matrix) -> None:
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(["", *ids])
    for name, row in zip(ids, matrix, strict=True):
        sheet.append([name, *row])
    book.save(path)


FORMS: dict[str, Callable[[Path, list[str], Matrix], None]] = {
    "square": write_square,
    "semicolons": write_semicolons,
    "pairs": write_pairs,
    "osrm": write_osrm,
    "xlsx": write_workbook,
}


def write_day(folder: Path, stops: int, form: str) -> None:
    rng = np.random.default_rng(stops)
    ids = ["depot", *(f"C{number}" for number in range(stops))]
    rows = (f"{name},{rng.integers(1, 30)},8:00,16:00,20\n" for name in ids[1:])
    header = "id,demand,opens,closes,service\ndepot,0,7:00,18:00,0\n"
    (folder / "stops.csv").write_text(header + "".join(rows))
    for name in ("times", "distances"):
        FORMS[form](folder / name, ids, rng.uniform(1, 90, (len(ids),) * 2).round(2).tolist())


def peak_megabytes() -> float:
    status = Path("/proc/self/status")
    peak = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return int(peak[1]) / 1024 if peak else float("nan")


def load(folder: Path) -> tuple[float, float, float]:
    """CPU seconds, wall seconds and megabytes."""
    memory, cpu, wall = peak_megabytes(), time.process_time(), time.perf_counter()
    read(folder / "stops.csv", capacity=200, times=folder / "times", distances=folder / "distances")
    return time.process_time() - cpu, time.perf_counter() - wall, peak_megabytes() - memory


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stops", type=int, nargs="+", default=[316, 1000, 3162])
    parser.add_argument("--forms", nargs="+", choices=FORMS, default=[*FORMS][:-1])
    parser.add_argument("--repeats", type=int, default=REPEATS, help="the quickest one counts")
    options = parser.parse_args()
    print("| form | stops | CPU s | wall s | MB |\n| --- | ---: | ---: | ---: | ---: |")
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        for form in options.forms:
            for stops in options.stops:
                with TemporaryDirectory() as name:
                    write_day(Path(name), stops, form)
                    cpu, wall, memory = min(fresh.map(load, [Path(name)] * options.repeats))
                print(f"| {form} | {stops} | {cpu:.2f} | {wall:.2f} | {memory:.0f} |", flush=True)


if __name__ == "__main__":
    main()
