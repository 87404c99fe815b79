"""A copy of the workflow in a folder of its own, and what it writes."""

import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[1]
SMOKE = ["--configfile", "workflow/configs/smoke.yaml"]


def new_project(folder):
    folder.mkdir()
    for name in ("Snakefile", "config.yaml", "workflow", "profiles"):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    return folder


def python(folder, *arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def snakemake(folder, *arguments):
    """What a run that must succeed prints."""
    done = python(folder, "-m", "snakemake", *arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def rules_run(folder, *arguments):
    printed = snakemake(folder, "--cores", "8", *arguments)
    return Counter(re.findall(r"^(?:local)?rule (\w+):", printed, re.MULTILINE))


def tables_without_times(run):
    """Each table of a run as CSV text, less its columns and rows of measured time."""
    tables = {}
    for file in run.glob("tables/*.csv"):
        frame = pd.read_csv(file, dtype=str, index_col=0)
        rows, columns = ~frame.index.str.endswith(" time"), ~frame.columns.str.contains("seconds")
        tables[file.stem] = frame.loc[rows, columns].to_csv()
    assert tables
    return tables
