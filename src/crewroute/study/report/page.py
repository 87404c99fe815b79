"""The report: one HTML file that needs nothing else."""

import base64
import gzip
from collections import defaultdict
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from crewroute.model.results import Result
from crewroute.study.analysis import claims, conclusions, readings, standings
from crewroute.study.analysis.attempts import first_jobs, tally_by_label
from crewroute.study.analysis.certificates import certificates_of
from crewroute.study.analysis.protocol import departures, starved_jobs
from crewroute.study.config import Config, as_written
from crewroute.study.estimate import duration
from crewroute.study.jobs import Job
from crewroute.study.report import contents, instances, layout, tables
from crewroute.study.report.charts.chart import loose_pictures
from crewroute.study.run import Run
from crewroute.study.table import ResultTable
from crewroute.views.colours import WAIT_COLOUR, crew_colour

FORM_NAMES = {"csv": "CSV", "tex": "LaTeX", "pdf": "PDF"}


class Download(NamedTuple):
    text: str
    file: str
    url: str


def download(name: str, form: str, content: str | bytes) -> Download:
    """Text is gzipped, which keeps the report small. The page's script unpacks it."""
    data = content.encode() if isinstance(content, str) else content
    file, media = f"{name}.{form}", "application/pdf"
    if form != "pdf":
        data, file, media = gzip.compress(data, mtime=0), f"{file}.gz", "application/gzip"
    return Download(
        FORM_NAMES[form], file, f"data:{media};base64,{base64.b64encode(data).decode()}"
    )


def render(run: Run) -> str:
    sections = {
        title: shown
        for title, items in contents.sections_of(run.study).items()
        if (shown := [block for item in items if (block := _block(run, item))])
    }
    has_claims = bool(sections.pop(contents.VERDICT, None))
    views = instances.views_of(run)
    return (
        _environment()
        .get_template("report.html")
        .render(
            name=run.study.config.run,
            is_experiment=run.study.grid is not None,
            caveats=starved_jobs(run) if run.study.grid else departures(run),
            warnings=run.study.warnings,
            faults=standings.faults_sentence(run) if run.faults else "",
            claims=claims.claims_table(run) if has_claims else None,
            conclusions=conclusions.conclusions_table(run) if has_claims else None,
            verdict=conclusions.headline(run) if has_claims else None,
            tally=claims.tally(run) if has_claims else None,
            findings=contents.findings_of(run),
            jobs_by_label=first_jobs(run.study),
            has_cost_objective=any(case.instance.day.by_cost for case in run.study.cases),
            readings=readings.readings(run.study),
            reading_findings=[] if run.study.grid else list(readings.reading_findings(run)),
            sections=sections,
            shown={block["name"] for blocks in sections.values() for block in blocks},
            views=views,
            certificates=certificates_of(run),
            anchors={view.name: view.anchor for view in views},
            jobs=len(run.study.jobs),
            cpu_time=duration(sum(result.cpu_seconds for result in run.everything)),
            versions=sorted({_code_of(result) for result in run.everything if result.version}),
            revisions=_revisions(run),
            processors=_jobs_by_processor(run),
            config=_config_lines(run.study.config),
        )
    )


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("crewroute.study.report"),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
    )
    environment.globals.update(
        budget=standings.budget,
        crew_colour=crew_colour,
        download=download,
        layouts=layout.layouts,
        table_downloads=_table_downloads,
        MOST_ROWS=layout.MOST_ROWS,
        MOST_VIEWS=instances.MOST_VIEWS,
        PROOFS=contents.PROOFS,
        READINGS=contents.READINGS,
        UNCOUNTED=claims.UNCOUNTED,
        WAIT_COLOUR=WAIT_COLOUR,
    )
    return environment


def _block(run: Run, item: contents.Item) -> dict[str, Any] | None:
    if isinstance(item, contents.TableItem):
        table = item.build(run)
        return None if table.frame.empty else {"name": item.name, "table": table}
    if not item.caption:
        return None
    panels, legend = loose_pictures(item.build(run), item.name)
    pdf = (run.study.folder / "figures" / f"{item.name}.pdf").read_bytes()
    parts = {"panels": panels, "legend": legend, "pdf": download(item.name, "pdf", pdf)}
    return {"name": item.name, "caption": item.caption} | parts


def _table_downloads(table: ResultTable, name: str) -> list[Download]:
    return [download(name, form, tables.spell(table, name, form)) for form in ("csv", "tex")]


def _code_of(result: Result) -> str:
    return f"{result.version} (commit {result.commit})" if result.commit else result.version


def _revisions(run: Run) -> list[str]:
    """Those of each built-in method, as its results record them."""
    found: defaultdict[str, set[int]] = defaultdict(set)
    for name, result in run.by_job.items():
        if not (job := run.study.jobs[name]).own:
            found[job.method].add(result.revision)
    return [f"{method} {' and '.join(map(str, sorted(each)))}" for method, each in found.items()]


def _jobs_by_processor(run: Run) -> dict[str, str]:
    jobs: defaultdict[str, list[Job]] = defaultdict(list)
    for name, result in run.by_job.items():
        if result.processor:
            jobs[result.processor].append(run.study.jobs[name])
    return {processor: ", ".join(tally_by_label(jobs[processor])) for processor in sorted(jobs)}


def _config_lines(config: Config) -> dict[str, list[str]]:
    """The config, under a heading for each of its parts."""

    def lines(values: dict[str, Any]) -> list[str]:
        return [f"{key}: {as_written(value)}" for key, value in values.items()]

    values = config.model_dump(mode="json", exclude_none=True)
    problem = {key: each for key, each in config.problem.as_dict().items() if each is not None}
    parts = {"problem": ["; ".join(lines(problem))]}
    if config.experiment:
        named = {entry.source for entry in config.experiment.instances}
        groups = {group: each for group, each in values["instances"].items() if group in named}
        parts |= {"instances": lines(groups), "experiment": lines(values["experiment"])}
    else:
        parts["instances"] = lines(values["instances"])
        parts |= {name: ["; ".join(lines(values["methods"][name]))] for name in config.active}
    return {heading: part for heading, part in parts.items() if part}
