"""One component or two? The criteria that Alata and Bernard 2007 compare."""

from dataclasses import dataclass
from math import log

from scipy.special import fdtrc

_PARAMETERS = (4, 7)  # a baseline, and three for each component
_F_TEST_LEVEL = 0.05
_AIC_PENALTY = 2.0


@dataclass(frozen=True)
class OrderChoice:
    """Each criterion for one and for two components. The lower wins."""

    count: int
    bic: tuple[float, float]
    aic: tuple[float, float]
    phi_beta: tuple[float, float]
    beta: float
    f_statistic: float
    f_p_value: float

    @property
    def orders(self) -> dict[str, int]:
        """The order that each criterion picks; the F test at the 5% level."""
        criteria = {"bic": self.bic, "aic": self.aic, "phi_beta": self.phi_beta}
        picks = {name: 2 if two < one else 1 for name, (one, two) in criteria.items()}
        return {**picks, "f_test": 2 if self.f_p_value < _F_TEST_LEVEL else 1}

    @property
    def order(self) -> int:
        return self.orders["bic"]


def choose_order(rss_one: float, rss_two: float, count: int) -> OrderChoice:
    """Compares two fits to the same `count` independent samples. β takes its lowest value, ln ln N / ln N."""
    beta = log(log(count)) / log(count)
    rss = (max(rss_one, 1e-300), max(min(rss_two, rss_one), 1e-300))

    def criterion(penalty: float) -> tuple[float, float]:
        # The noise variance counts as one more parameter.
        one, two = (count * log(each / count) + (k + 1) * penalty for each, k in zip(rss, _PARAMETERS, strict=True))
        return one, two

    added, spare = _PARAMETERS[1] - _PARAMETERS[0], count - _PARAMETERS[1]
    statistic = (rss[0] - rss[1]) / added / max(rss[1] / spare, 1e-12)
    phi_beta = criterion(count**beta * log(log(count)))
    p_value = float(fdtrc(added, spare, statistic))
    return OrderChoice(count, criterion(log(count)), criterion(_AIC_PENALTY), phi_beta, beta, statistic, p_value)
