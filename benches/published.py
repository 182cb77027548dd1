"""Costs from Horn (2017), who quotes those of Vidal et al. (2013)."""

from typing import NamedTuple


class Published(NamedTuple):
    """Mean costs, and the mean seconds of the thesis's skewed VNS."""

    vidal: float
    thesis: float
    seconds: int


# Table 7.11.
PUBLISHED = {
    "PR01": Published(1655.42, 1661.04, 15),
    "PR02": Published(2904.13, 2961.58, 66),
    "PR03": Published(3320.44, 3436.24, 162),
    "PR04": Published(4437.19, 4548.63, 608),
    "PR05": Published(5681.48, 5876.16, 1256),
    "PR06": Published(5666.20, 5872.29, 1281),
    "PR07": Published(2166.88, 2233.08, 32),
    "PR08": Published(3880.58, 3980.92, 206),
    "PR09": Published(4797.72, 4931.65, 602),
    "PR10": Published(5876.38, 6086.26, 1221),
    "PR11": Published(1429.35, 1442.76, 15),
    "PR12": Published(2479.56, 2555.37, 91),
    "PR13": Published(2779.09, 2856.85, 231),
    "PR14": Published(3660.66, 3821.25, 654),
    "PR15": Published(4625.79, 4780.21, 787),
    "PR16": Published(4755.59, 4979.94, 1380),
    "PR17": Published(1837.94, 1884.33, 44),
    "PR18": Published(3149.49, 3212.05, 207),
    "PR19": Published(3894.67, 4110.36, 854),
    "PR20": Published(4962.62, 5244.45, 1146),
}

# Vidal et al. and the thesis. PR21 to PR24 have means from Table 7.11, and the thesis left them
# unsolved. The others have Vidal's best from Table 7.2, and the thesis's mean from Table 7.15.
LARGE: dict[str, tuple[float, float | None]] = {
    "PR21": (15198.10, None),
    "PR22": (11475.15, None),
    "PR23": (13226.60, None),
    "PR24": (9857.89, None),
    "PR11A": (9924.11, 10351.34),
    "PR12A": (12251.66, 12849.86),
    "PR13A": (14491.25, 15118.54),
    "PR14A": (16547.89, 17103.68),
    "PR15A": (19090.19, 19843.28),
    "PR16A": (21413.65, 22260.72),
    "PR17A": (10547.07, 11245.36),
    "PR18A": (13963.49, 14415.82),
    "PR19A": (18855.51, 19407.30),
    "PR20A": (22513.44, 23163.76),
}
