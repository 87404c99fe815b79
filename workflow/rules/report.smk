"""Tables, figures and the report, from the checked results."""

from crewroute.study.report import publish

RESULTS = [study.folder / job.file for job in study.jobs.values()]
TABLES = [study.folder / file for file in publish.table_files(study)]
FIGURES = [study.folder / file for file in publish.figure_files(study)]


rule tables:
    input:
        RESULTS,
    output:
        TABLES,
    log:
        study.folder / "logs/tables.log",
    localrule: True
    params:
        folder=study.folder.as_posix(),
        config=study.config.model_dump_json(),
        # An edit to an imported module, or a return to older results, triggers nothing by itself.
        made_from=publish.fingerprint(study),
    shell:
        "{PYTHON:q} {SCRIPTS:q}/publish.py {params.folder:q} {rule} > {log:q} 2>&1"


use rule tables as figures with:
    output:
        FIGURES,
    log:
        study.folder / "logs/figures.log",
    localrule: True


use rule tables as report with:
    input:
        TABLES,
        FIGURES,
    output:
        study.folder / "report.html",
    log:
        study.folder / "logs/report.log",
    localrule: True
