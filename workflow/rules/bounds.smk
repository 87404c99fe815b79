"""The lower bounds."""


use rule plan as bound with:
    output:
        study.folder / "bounds/{job}.json",
    log:
        study.folder / "logs/bounds/{job}.log",
