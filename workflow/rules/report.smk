"""Tables, figures and the report, from the checked results."""

from crewroute.study.report import publish

RESULTS = [study.folder / job.file for job in study.jobs.values()]
TABLES = [study.folder / file for file in publish.table_files(study)]
FIGURES = [study.folder / file for file in publish.figure_files(study)]


rule tables:
    input:
        RESULTS,
        study.config.best_known or [],
    output:
        [in_snakemakes_report(file, ".csv", "Tables") for file in TABLES],
    log:
        study.folder / "logs/tables.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        command=command_for("publish.py"),
        folder=lambda wildcards, output: study.folder.as_posix(),
        part="tables",
        config=study.config.model_dump_json(),
        # An edit to an imported module, or a return to older results, triggers nothing by itself.
        made_from=publish.fingerprint(study),
    shell:
        "{params.command:q} {params.folder:q} {params.part} > {log:q} 2>&1"


use rule tables as figures with:
    output:
        [in_snakemakes_report(file, ".png", "Figures") for file in FIGURES],
    log:
        study.folder / "logs/figures.log",
    localrule: True
    params:
        part="figures",


use rule tables as report with:
    input:
        TABLES,
        FIGURES,
    output:
        report(study.folder / "report.html", category="Report"),
    log:
        study.folder / "logs/report.log",
    localrule: True
    params:
        part="report",
