"""The whole study: `snakemake --cores 8` runs it as config.yaml states it."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"


with refusing_bad_input():
    refuse_repeated_flags()
    check_yaml(LAYERS)


configfile: BASE_CONFIG


report: "workflow/report.rst"


with refusing_bad_input():
    study = manifest.resumed(Study.of(config))
    refuse_mistyped_nulls()
    study = replace(study, warnings=idle_keys.warnings(study, OVERLAY))
announce(study)


onstart:
    manifest.write(study)


onsuccess:
    warn(study)


rule all:
    input:
        study.folder / "report.html",
        [study.folder / case.file for case in study.cases],


include: "workflow/rules/instances.smk"
include: "workflow/rules/solving.smk"
include: "workflow/rules/report.smk"
