"""The plans and the lower bounds."""


rule compile:
    """Compile the kernels once, so that the solving jobs only load them."""
    output:
        touch(study.folder / compiled_mark()),
    log:
        study.folder / "logs/compile.log",
    localrule: True
    priority: 1
    resources:
        machine_cores=1,
    conda:
        ENVIRONMENT
    params:
        command=command_for("prepare.py"),
        methods=lambda wildcards, output: sorted({job.method for job in study.jobs.values() if not job.own}),
        day=lambda wildcards, output: ["--day"] if has_a_day() else [],
    shell:
        "{params.command:q} {params.day} {params.methods:q} > {log:q} 2>&1"


rule plan:
    input:
        job_inputs,
    output:
        study.folder / "plans/{job}.json",
    log:
        study.folder / "logs/plans/{job}.log",
    threads: job_threads
    resources:
        machine_cores=job_threads,
        runtime=lambda wildcards, attempt: job_minutes(study.jobs[wildcards.job], attempt),
        mem_mb=lambda wildcards, attempt: job_megabytes(study.jobs[wildcards.job], attempt),
    conda:
        ENVIRONMENT
    params:
        command=command_for("solve.py"),
        order=job_order,
    shell:
        "{params.command:q} {params.order:q} > {log:q} 2>&1"


use rule plan as bound with:
    output:
        study.folder / "bounds/{job}.json",
    log:
        study.folder / "logs/bounds/{job}.log",


# On a cluster, jobs that take under a second stay on the machine that submits.
INSTANT = "|".join(map(re.escape, instant_methods(study)))


ruleorder: instant > plan > bound


use rule plan as instant with:
    output:
        study.folder / "{kind}/{job}.json",
    log:
        study.folder / "logs/{kind}/{job}.log",
    wildcard_constraints:
        kind="plans|bounds",
        job=rf"[^./]+\.(?:{INSTANT})\.\w+",
    localrule: True
