"""Each instance, with the service rule applied, as a VRPLIB file for other programs."""

CASES = {case.stem: case for case in study.cases}


rule instance:
    output:
        study.folder / "instances/{case}.vrp",
    log:
        study.folder / "logs/instances/{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        command=command_for("instance.py"),
        source=lambda wildcards, output: CASES[wildcards.case].source,
        settings=lambda wildcards, output: CASES[wildcards.case].settings.model_dump_json(),
    shell:
        "{params.command:q} {params.source:q} {params.settings:q} {output:q}"
        " > {log:q} 2>&1"
