"""Write a run's tables, figures and report under its folder."""

import hashlib
from itertools import product
from pathlib import Path

from crewroute.files.disk import write_atomically
from crewroute.study.planning import Study
from crewroute.study.report import contents, page, tables
from crewroute.study.report.charts.chart import sheet
from crewroute.study.run import Run
from crewroute.views import pictures

FIGURE_FORMS = ("png", "pdf")


def table_files(study: Study) -> list[Path]:
    items = contents.tables_of(study)
    return [Path("tables", f"{item.name}.{form}") for item in items for form in tables.FORMS]


def figure_files(study: Study) -> list[Path]:
    items = contents.figures_of(study)
    return [Path("figures", f"{item.name}.{form}") for item in items for form in FIGURE_FORMS]


def fingerprint(study: Study) -> str:
    """A digest of the jobs that the report shows, and of the code that shows them."""
    digest = hashlib.sha256(" ".join(study.jobs).encode())
    package = Path(__file__).parents[2]
    patterns = ("study/**/*.*", "views/**/*.*")
    for source in sorted(file for pattern in patterns for file in package.glob(pattern)):
        if source.suffix != ".pyc":
            digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def write_tables(run: Run) -> None:
    _clear(run.study.folder / "tables", tables.FORMS, contents.TableItem)
    for item in contents.tables_of(run.study):
        table = item.build(run)
        for form in tables.FORMS:
            file = run.study.folder / "tables" / f"{item.name}.{form}"
            write_atomically(file, tables.spell(table, item.name, form))


def write_figures(run: Run) -> None:
    _clear(run.study.folder / "figures", FIGURE_FORMS, contents.FigureItem)
    for item in contents.figures_of(run.study):
        figure = sheet(item.build(run))
        for form in FIGURE_FORMS:
            pictures.save(figure, run.study.folder / "figures" / f"{item.name}.{form}")


def write_report(run: Run) -> None:
    write_atomically(run.study.folder / "report.html", page.render(run))


PARTS = {"tables": write_tables, "figures": write_figures, "report": write_report}


def _clear(folder: Path, forms: tuple[str, ...], kind: type[contents.Item]) -> None:
    """Remove what an earlier config showed, so that it cannot pass for this run's."""
    for name, form in product(contents.all_names(kind), forms):
        for file in folder.glob(f"{name}.{form}"):
            file.unlink()
