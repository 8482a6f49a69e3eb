"""Comparing rates between populations whose age structures differ."""

import pandas as pd

from ..core import Schedule, checks, guards, tr

#: A death rate can pass 1 at the oldest ages, but no real one comes near this.
_HIGHEST_RATE = 10


def direct(rates: Schedule, standard: Schedule) -> float:
    """The crude rate that ``rates`` would give in the ``standard`` population.

    This is the mean of the rates, weighted by the standard, which may be in any unit. A
    population's own person-years, as the standard, give its crude rate.

    >>> round(direct({"0-59": 0.002, "60+": 0.04}, {"0-59": 900, "60+": 100}), 4)
    0.0058
    """
    mx, weights = _same_groups(rates=rates, standard=standard)
    return float(mx @ _shares(weights, "standard"))


def smr(deaths: float, exposure: Schedule, standard_rates: Schedule) -> float:
    """The standardised mortality ratio: observed deaths over those expected.

    Parameters
    ----------
    deaths : number
        The deaths observed, at all ages together.
    exposure : Series
        The person-years in which they occurred, by age group.
    standard_rates : Series
        Deaths per person-year in the population that serves as the standard.

    Examples
    --------
    >>> smr(90, {"0-59": 10_000, "60+": 1000}, {"0-59": 0.002, "60+": 0.04})
    1.5
    """
    checks.not_negative(deaths=deaths)
    years, mx = _same_groups(exposure=exposure, standard_rates=standard_rates)
    if (expected := years @ mx) == 0:
        raise tr(
            "No deaths are expected: at every age, exposure or standard_rates is 0. Check the rows "
            "that you selected."
        ).error()
    guards.same_unit(deaths / expected, "SMR")
    return float(deaths / expected)


def kitagawa(
    rates_a: Schedule, population_a: Schedule, rates_b: Schedule, population_b: Schedule
) -> pd.DataFrame:
    """Split the crude rate of A less that of B into two parts, by Kitagawa's method.

    Returns a table by age. Its column ``structure`` is the difference in shares times the
    mean of the two rates, and ``rates`` is the difference in rates times the mean of the two
    shares. The whole table adds up to the gap. The ages at which ``structure`` is large do
    not mean much on their own, since one share cannot rise unless another falls.

    >>> a, b = {0: 0.001, 60: 0.03}, {0: 0.003, 60: 0.05}
    >>> kitagawa(a, {0: 70, 60: 30}, b, {0: 90, 60: 10}).sum().round(4).to_dict()
    {'structure': 0.0076, 'rates': -0.0056}
    """
    m_a, people_a, m_b, people_b = _same_groups(
        rates_a=rates_a, population_a=population_a, rates_b=rates_b, population_b=population_b
    )
    c_a, c_b = _shares(people_a, "population_a"), _shares(people_b, "population_b")
    return pd.DataFrame(
        {"structure": (c_a - c_b) * (m_a + m_b) / 2, "rates": (m_a - m_b) * (c_a + c_b) / 2}
    )


def _same_groups(**schedules: Schedule) -> list[pd.Series]:
    """Read schedules that must cover the same ages, which need not be all ages."""
    read = {name: checks.schedule(data, name, open_ended=False) for name, data in schedules.items()}
    checks.same_groups(**read)
    checks.same_end(**schedules)
    for name, values in read.items():
        if "rates" in name and (values > _HIGHEST_RATE).any():
            raise tr(
                "{name} is {value:g} at age {age:g}, too high for a rate per person-year. If it is "
                "per thousand, divide by 1000. If it counts people, check the order of the "
                "arguments."
            ).error(name=name, value=values.max(), age=values.idxmax())
        if "rates" in name:
            guards.column_name(schedules[name], values, "mx")
            guards.high_rates(values, name)
    return list(read.values())


def _shares(people: pd.Series, name: str) -> pd.Series:
    checks.not_all_zero(**{name: people})
    return people / people.sum()
