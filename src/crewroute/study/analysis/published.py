"""Published figures, for comparison only. No method reads them.

Tables 1 and 2 are those of V. Pureza and R. Morabito, "Designando entregadores extras no
roteamento de veículos com janelas de tempo", as printed, errors included.
"""

from collections.abc import Mapping
from functools import cache

import pandas as pd

from crewroute.model.results import Score
from crewroute.model.settings import Settings
from crewroute.reading import sources
from crewroute.study.cases import Case

PAPER, SENARCLENS = "paper", "senarclens"
#: The sources of published plans, by the prefix of their columns.
PLANS = {PAPER: "The paper's Hm", SENARCLENS: "Senarclens's list"}
#: Published distances are rounded, so closer ones count as equal.
PRINTED_WITHIN = {PAPER: 0.05, SENARCLENS: 0.005}

H1_COLUMNS = ["h1_vehicles", "h1_unserved", "h1_distance", "h1_seconds"]
HM_COLUMNS = ["hm_vehicles", "hm_deliverymen", "hm_distance", "hm_seconds"]
BKY02_COLUMNS = ["bky02_upper", "bky02_lower", "bky02_seconds"]

_TABLE_1 = {
    "R101": (19, 32, 1978.7, 0.5, 19, 50, 2130.9, 180.6, 19, 19, 5.0),
    "R102": (17, 27, 1627.1, 0.4, 18, 39, 2068.0, 240.5, 19, 1, 3600),
    "R103": (13, 36, 1546.0, 0.4, 13, 36, 1592.5, 240.7, 18, 1, 3600),
    "R104": (9, 51, 1072.9, 0.4, 11, 30, 1321.1, 240.4, 23, 1, 3600),
    "R105": (14, 42, 1718.5, 0.5, 14, 39, 1765.1, 180.6, 16, 10, 3600),
    "R106": (12, 46, 1526.7, 0.5, 12, 31, 1493.2, 240.6, None, None, None),
    "R107": (10, 49, 1332.2, 0.4, 10, 30, 1228.9, 240.5, None, None, None),
    "R108": (9, 60, 1089.7, 0.5, 10, 28, 1181.5, 240.5, None, None, None),
    "R109": (11, 44, 1360.0, 0.4, 12, 34, 1486.9, 300.5, None, None, None),
    "R110": (10, 50, 1106.9, 0.4, 11, 32, 1366.7, 240.5, None, None, None),
    "R111": (10, 54, 1252.6, 0.4, 11, 30, 1298.6, 240.5, None, None, None),
    "R112": (9, 51, 1166.7, 0.4, 10, 30, 1213.3, 240.5, None, None, None),
}
_TABLE_2 = {
    "R101_25": (8, 16, 739.0, 120.0, 8, 8, 0.03),
    "R102_25": (7, 11, 689.0, 120.0, 5, 1, 3600),
    "R103_25": (4, 10, 556.8, 120.0, 4, 2, 3600),
    "R104_25": (4, 8, 508.9, 120.0, 4, 1, 3600),
    "R105_25": (5, 12, 959.4, 120.0, 5, 5, 3.4),
    "R101_50": (11, 25, 1236.2, 180.1, 11, 11, 0.2),
    "R102_50": (10, 21, 1182.5, 120.1, 8, 1, 3600),
    "R103_50": (7, 18, 1562.1, 180.1, 9, 6, 3600),
    "R104_50": (6, 16, 1302.1, 180.1, 10, 1, 3600),
    "R105_50": (9, 19, 1849.1, 122.5, 8, 8, 2007.5),
}
# The best plans that Gerald Senarclens de Grancy lists for this problem, in vrptwms_bks.csv at
# https://github.com/senarclens/cvrptwms: vehicles, deliverymen, distance and seconds.
_SENARCLENS = {
    "R101": (19, 45, 1720.11, 2591),
    "R102": (17, 38, 1530.92, 3297),
    "R103": (13, 28, 1346.21, 543),
    "R104": (10, 26, 1037.22, 591),
    "R105": (14, 35, 1412.52, 421),
    "R106": (12, 29, 1328.75, 761),
    "R107": (10, 27, 1108.92, 248),
    "R108": (9, 26, 960.11, 317),
    "R109": (11, 31, 1277.49, 888),
    "R110": (10, 29, 1137.48, 573),
    "R111": (10, 27, 1144.97, 876),
    "R112": (9, 26, 981.69, 711),
}


@cache
def paper() -> pd.DataFrame:
    """Both tables, a row for each instance. The frame is shared: do not change it."""
    first = _frame(_TABLE_1, H1_COLUMNS + HM_COLUMNS + BKY02_COLUMNS)
    second = _frame(_TABLE_2, HM_COLUMNS + BKY02_COLUMNS)
    return pd.concat([first, second])


def scores(case: Case) -> dict[str, Score]:
    """The published plans for this instance, by source."""
    return {source: Score(0, *row[:3]) for source, row in _plans(case).items()}


def seconds(case: Case) -> dict[str, float]:
    """The time that each of them took, on its author's machine."""
    return {source: row[3] for source, row in _plans(case).items()}


def _plans(case: Case) -> dict[str, tuple[int, int, float, float]]:
    if not is_published(case):
        return {}
    if case.is_subset:
        return {PAPER: _TABLE_2[case.name][:4]}
    return {PAPER: _TABLE_1[case.name][4:8], SENARCLENS: _SENARCLENS[case.name]}


def is_published(case: Case) -> bool:
    """Whether this is one of the paper's instances, in its data and not only in its name."""
    return case.name in _TABLE_1 | _TABLE_2 and case.instance.digest == _digest(case.name)


@cache
def _digest(name: str) -> str:
    return sources.read(name, Settings()).digest


def _frame(rows: Mapping[str, tuple[float | None, ...]], columns: list[str]) -> pd.DataFrame:
    names = pd.Index(list(rows), name="instance")
    return pd.DataFrame(list(rows.values()), index=names, columns=columns, dtype=float)
