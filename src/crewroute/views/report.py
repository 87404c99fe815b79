"""The report: one HTML file that needs nothing else."""

import base64
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from crewroute.study.estimate import duration
from crewroute.study.protocol import departures
from crewroute.study.run import Run
from crewroute.views import contents, tables


def render(run: Run) -> str:
    sections = {
        title: shown
        for title, items in contents.sections_of(run.study).items()
        if (shown := [block for item in items if (block := _block(run, item))])
    }
    environment = Environment(
        loader=PackageLoader("crewroute.views"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html").render(
        name=run.study.config.run,
        departures=departures(run),
        findings=[sentence for finder in contents.FINDINGS for sentence in finder(run)],
        sections=sections,
        jobs=len(run.everything),
        cpu_time=duration(sum(result.cpu_seconds for result in run.everything)),
        versions=sorted({result.version for result in run.everything}),
        processors=sorted({result.processor for result in run.everything}),
        config=run.study.config.model_dump(mode="json", exclude_none=True),
    )


def _block(run: Run, item: contents.Item) -> dict[str, Any] | None:
    if isinstance(item, contents.FigureItem):
        picture = (run.study.folder / "figures" / f"{item.name}.png").read_bytes()
        return {"name": item.name, "png": base64.b64encode(picture).decode(), "text": item.caption}
    table = item.build(run)
    if table.frame.empty:
        return None
    return {"name": item.name, "table": table, "groups": tables.groups(table)}
