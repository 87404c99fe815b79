"""The test, its effect size and its correction. With ties, SciPy's is either slow or inexact."""

import math

import numpy as np
import pandas as pd

from crewroute.model.instance import Floats

#: Past this many differences, the normal curve stands in for the exact distribution.
MOST_EXACT = 200


def signed_rank(gains: Floats) -> tuple[float, float]:
    """Wilcoxon's two-sided p, and the rank-biserial correlation. Zeros are left out.

    On gains of ±1 alone, this is the sign test.
    """
    gains = gains[gains != 0]
    if not len(gains):
        return 1.0, 0.0
    # Tied ranks end in a half, so doubled they are whole.
    ranks = (2 * pd.Series(np.abs(gains)).rank()).to_numpy(np.int64)
    balance, total = int(ranks @ np.sign(gains)), int(ranks.sum())
    if len(gains) > MOST_EXACT:
        return math.erfc(abs(balance) / math.sqrt(2 * (ranks @ ranks))), balance / total
    # The chance of each sum of the ranks on one side, up to the smaller sum that was seen.
    chances = np.zeros((total - abs(balance)) // 2 + 1)
    chances[0] = 1
    for rank in ranks:
        chances[rank:] += chances[:-rank].copy()
        chances /= 2
    return min(1.0, 2 * float(chances.sum())), balance / total


def holm(p_values: Floats) -> Floats:
    """Adjusted so that the chance of any false finding among them is at most the level chosen."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)
