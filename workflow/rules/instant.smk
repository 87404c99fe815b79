"""On a cluster, jobs that take under a second stay on the machine that submits."""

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
