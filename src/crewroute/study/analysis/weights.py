"""How H1's unserved stops vary with the insertion weights, which the paper does not print."""

from functools import lru_cache
from itertools import product

import pandas as pd

from crewroute.methods import running
from crewroute.study.analysis import published
from crewroute.study.config import as_written
from crewroute.study.jobs import Job
from crewroute.study.planning import Study
from crewroute.study.run import Run
from crewroute.study.table import Column, ResultTable
from crewroute.support.wording import counted

#: (μ, λ, α1, α2), around Solomon's four sets and with them. Where α1 is 0, μ has no effect.
WEIGHTS = [
    (mu, lambda_, alpha, 1 - alpha)
    for alpha, lambda_, mu in product((1, 0.5, 0), (0.5, 1, 2), (0.5, 1, 2))
    if alpha or mu == 1
]


def varied_jobs(study: Study) -> list[Job]:
    """Those of H1 for which the paper prints the stops unserved."""
    jobs = (job for job in study.jobs.values() if job.label == "h1")
    return [job for job in jobs if published.is_published(job.case) and not job.case.is_subset]


@lru_cache(maxsize=1)
def unserved_by_weights(run: Run) -> pd.DataFrame:
    """A row for each set of weights, and a column for each instance. H1 takes a millisecond."""

    def unserved(job: Job, weights: tuple[float, ...]) -> int:
        parameters = running.parameters_for("h1", job.parameters | {"starts": [weights]})
        return len(running.solve(job.case.instance, "h1", parameters).unserved)

    columns = {j.case.name: [unserved(j, each) for each in WEIGHTS] for j in varied_jobs(run.study)}
    return pd.DataFrame(columns, pd.Index([as_written(each) for each in WEIGHTS], name="weights"))


def weights_table(run: Run) -> ResultTable:
    frame = unserved_by_weights(run)
    return ResultTable(
        title="H1's unserved stops, by its insertion weights",
        note="Each row is one start of H1, with Solomon's weights μ, λ, α1 and α2. The CSV file "
        f"has each instance. {range_in_words(run)}",
        frame=frame.assign(mean=frame.mean(axis=1)),
        columns=[Column("mean", "Mean stops unserved", decimals=1)],
    )


def range_in_words(run: Run) -> str:
    frame = unserved_by_weights(run)
    printed = published.paper().h1_unserved[frame.columns]
    means, theirs = frame.mean(axis=1), printed.mean()
    inside = printed.between(frame.min(), frame.max()).sum()
    place = "inside" if means.min() <= theirs <= means.max() else "outside"
    return (
        f"Over {len(WEIGHTS)} sets of weights, H1 leaves from {means.min():.1f} to "
        f"{means.max():.1f} stops unserved, as a mean of {counted(frame.shape[1], 'instance')}. "
        f"The paper's {theirs:.1f} lies {place} that range. Instance by instance, its figure lies "
        f"inside on {inside}."
    )


def weight_findings(run: Run) -> list[str]:
    if not varied_jobs(run.study):
        return []
    return [f"The paper does not print its insertion weights. {range_in_words(run)}"]
