"""One honest call of every public method, on real data, with the kind of each argument."""

from functools import cache

import numpy as np
import pandas as pd

from demolib import datasets, structure
from demolib.core import growth, lifetable
from demolib.dynamics import convergence, projection, reproduction, stable, subpopulations
from demolib.fertility import henry, marital_fertility, marriage, parity, schedules, tempo
from demolib.mortality import (
    annuities,
    causes,
    cohorts,
    forecasting,
    infants,
    laws,
    model_tables,
    moments,
    stationary,
    survival,
    un_tables,
)
from demolib.species import competition, harvesting, logistic, predation, two_species
from demolib.structure import heaping, standardisation

load = cache(datasets.load)


@cache
def of(country):
    """A country's death rates, people and fertility, by year."""
    rows = {
        name: load(f"wpp_{name}").query(f"country == {country!r}")
        for name in ("mortality", "population", "fertility")
    }
    return (
        rows["mortality"].query("sex == 'female'").pivot(index="age", columns="year", values="mx"),
        rows["population"].query("year == 2020").pivot_table("population", "age", "sex"),
        rows["fertility"].pivot(index="age", columns="year", values="asfr").loc[15:45, :2020],
    )


@cache
def calls(country):
    """A list of (method, arguments). An argument's name tells which mistakes apply to it."""
    surface, people, fertility = of(country)
    mx, asfr, women = surface[2020].rename("mx"), fertility[2020].rename("asfr"), people.female
    table, old = lifetable.life_table(mx), lifetable.life_table(surface[1990])
    Lx = table.Lx.rename(index={1: 0}).groupby("age").sum()
    rates = (table.dx.rename(index={1: 0}).groupby("age").sum() / Lx).rename("mx")
    deaths, danes = rates * women, load("denmark_mortality").query("sex == 'female'")
    single = danes.query("year == 2012").set_index("age")
    dead, lived = (
        danes.pivot_table(c, "age", "year").loc[60:64, :1979] for c in ("deaths", "exposure")
    )
    qx = lifetable.life_table(deaths=single.deaths, exposure=single.exposure).qx
    by_cause = pd.DataFrame({"illness": 0.8 * mx, "injury": 0.2 * mx})
    tables = model_tables.probabilities(surface)
    q18, model = tables[2020].rename("qx"), un_tables.analyse(tables)
    alive, standard = (model_tables.survivors(tables[year]).rename("lx") for year in (2020, 1990))
    un = {"pattern": model.pattern, "vectors": model.vectors}
    entries = model_tables.entries(q18).to_dict()
    old_ages = danes.query("80 <= age and year < 1980").assign(mx=lambda d: d.deaths / d.exposure)
    lee = forecasting.lee_carter(old_ages.pivot(index="age", columns="year", values="mx").loc[:95])
    k = forecasting.forecast_index(lee, 2000).central
    law = laws.fit_counts("gompertz", deaths, women, (40, 79))
    counted = {"deaths": deaths, "exposure": women, "ages": (40, 79)}
    lives = {"time": np.array([2, 3, 3.5, 5, 8]), "event": np.array([1, 1, 0, 1, 0])}
    renewal, both = {"asfr": asfr, "Lx": Lx}, pd.DataFrame({"female": Lx, "male": 0.95 * Lx})
    years = pd.Series({2000: 1000.0, 2001: 1100.0, 2002: 1050.0})
    never = pd.Series([0.9, 0.5, 0.2, 0.12, 0.1, 0.09, 0.085], asfr.index)
    by_parity = pd.Series([10.0, 20, 30, 25, 15]).rename_axis("parity")
    married, simulated = asfr.loc[20:40], henry.simulate(5, seed=1)
    t = np.arange(0.0, 9)
    sizes = pd.Series(logistic.from_start(t, 5, 0.9, 375), t)
    rivals = competition.model((0.6, 0.4), (200, 300), (0.5, 1.2))
    hunt = predation.model(1, 0.01, 0.5, 0.002)
    fished = pd.Series([10.0, 15, 25, 40, 45, 40, 30, 20, 15, 12], range(2000, 2010))
    stock = [400.0]
    for catch in fished[:-1]:
        stock.append(stock[-1] + 0.3 * stock[-1] * (1 - stock[-1] / 400) - catch)
    return [
        (growth.growth_rate, {"start": 100, "end": 150, "years": 10}),
        (growth.doubling_time, {"rate": 0.02}),
        (growth.person_years, {"counts": years}),
        (lifetable.life_table, {"mx": mx}),
        (lifetable.life_table, {"qx": table.qx}),
        (lifetable.life_table, {"lx": table.lx}),
        (lifetable.life_table, {"deaths": deaths, "exposure": women}),
        (lifetable.life_expectancy, {"mx": mx, "age": 0}),
        (lifetable.life_expectancy, {"mx": surface[[2010, 2020]]}),
        (structure.regroup, {"population": women, "starts": [0, 15, 65]}),
        (structure.mean_age, {"population": women, "open_age": 102}),
        (structure.median_age, {"population": women}),
        (structure.indices, {"male": people.male, "female": women, "working": (15, 65)}),
        (structure.compare, {"population": women, "reference": people.male}),
        *[
            (index, {"pop": single.exposure})
            for index in (heaping.whipple, heaping.myers, heaping.bachi)
        ],
        (heaping.myers_shares, {"pop": single.exposure, "ages": (10, 89)}),
        (heaping.bachi_shares, {"pop": single.exposure, "ages": (23, 77)}),
        (heaping.un_accuracy, {"male": people.male, "female": women}),
        (heaping.un_scores, {"male": people.male, "female": women}),
        (standardisation.direct, {"rates": rates, "standard": people.male}),
        (standardisation.smr, {"deaths": deaths.sum(), "exposure": women, "standard_rates": rates}),
        (
            standardisation.kitagawa,
            {"rates_a": rates, "population_a": women, "rates_b": 1.1 * rates, "population_b": Lx},
        ),
        (annuities.annuity_certain, {"term": 10, "interest": 0.05}),
        *[
            (value, {"qx": qx, "age": 65, "interest": 0.03})
            for value in (annuities.life_annuity, annuities.life_insurance, annuities.premium)
        ],
        (causes.decrements, {"rates": by_cause}),
        (causes.deleted_table, {"rates": by_cause, "cause": "injury", "cut": 0.5}),
        (causes.arriaga, {"first": old, "second": table}),
        (causes.decompose, {"first": by_cause, "second": by_cause * [0.9, 1.2]}),
        (cohorts.diagonal, {"values": dead, "born": 1914}),
        (cohorts.by_cohort, {"values": dead}),
        (cohorts.fit_apc, {"events": dead, "exposure": lived, "model": "AP"}),
        (forecasting.lee_carter, {"mx": surface.loc[:, :2020]}),
        (forecasting.forecast_index, {"fit": lee, "until": 1990}),
        (forecasting.simulate_index, {"fit": lee, "until": 1990, "paths": 3, "seed": 1}),
        (forecasting.rates, {"fit": lee, "k": k}),
        (forecasting.forecast_expectancy, {"fit": lee, "until": 1981, "age": 80}),
        (forecasting.cohort_expectancy, {"fit": lee, "k": k, "born": 1902}),
        (infants.from_triangles, {"births": years, "lower": years / 20, "upper": years[1:] / 50}),
        (
            infants.from_weighted_births,
            {"births": years, "deaths": years[1:] / 9, "separation": 0.3},
        ),
        (
            infants.components,
            dict(births=980, stillbirths=20, under_7_days=10, under_28_days=15, under_1=40),
        ),
        (infants.biometric, {"dead_by": pd.Series({28: 0.03, 365: 0.08})}),
        (laws.fit_counts, {"law": "gompertz", **counted}),
        (laws.residuals, {"fit": law, **counted}),
        (laws.fit_lifetimes, {"law": "weibull", **lives}),
        (laws.hazard, {"fit": law, "age": 60}),
        (laws.cumulative_hazard, {"fit": law, "age": 60}),
        (model_tables.logit, {"p": 0.2}),
        (model_tables.inverse_logit, {"y": -0.7}),
        (model_tables.probabilities, {"mx": mx}),
        (model_tables.survivors, {"qx": q18}),
        (model_tables.expectancy, {"qx": q18}),
        (model_tables.entries, {"qx": q18}),
        (model_tables.fit_brass, {"lx": alive, "standard": standard}),
        (model_tables.brass, {"standard": standard, "alpha": 0.1, "beta": 1.1}),
        (model_tables.fit_ledermann, {"tables": tables}),
        (model_tables.ledermann, {"coefficients": model_tables.fit_ledermann(tables), **entries}),
        (un_tables.analyse, {"tables": tables}),
        (un_tables.model_table, {**un, "weights": [0.5]}),
        (un_tables.fit, {"qx": q18, **un, "count": 1}),
        (un_tables.match, un | entries),
        (moments.ages_at_death, {"table": table, "age": 10}),
        (moments.spread, {"table": table}),
        (moments.raw_moments, {"counts": table.dx, "order": 2}),
        (moments.cumulants, {"counts": table.dx}),
        (stationary.age_groups, {"lx": table.lx, "ex": table.ex, "births": 1000}),
        (stationary.years_left, {"population": women, "table": table}),
        (survival.kaplan_meier, lives),
        (schedules.total_fertility, {"asfr": asfr}),
        (schedules.mean_age_at_childbearing, {"asfr": asfr}),
        *[
            (method, {"asfr": fertility.loc[:, 1980:]})
            for method in (tempo.cohort_rates, tempo.completed_fertility, tempo.tempo_adjusted)
        ],
        (parity.parity_table, {"women": by_parity}),
        (parity.mean_family_size, {"women": by_parity}),
        (parity.family_sizes, {"progression": by_parity / 40}),
        (marriage.singulate_mean_age, {"single": never}),
        (marriage.fit_coale_mcneil, {"single": never}),
        (marriage.ever_married, {"age": 20, "a0": 15, "k": 0.7, "C": 0.9}),
        (marital_fertility.coale_trussell, {"M": 0.9, "m": 0.5}),
        (marital_fertility.fit_rates, {"rates": married}),
        (marital_fertility.fit_counts, {"births": married * Lx[4:9], "exposure": Lx[4:9]}),
        (henry.simulate, {"women": 5, "seed": 1, "fecundability": 0.2, "marriage": 20}),
        (henry.per_woman, {"lives": simulated}),
        (henry.fertility_rates, {"lives": simulated}),
        (reproduction.net_maternity, renewal | {"radix": 100_000, "fraction_female": 0.49}),
        (reproduction.net_reproduction, renewal),
        (reproduction.intrinsic_rate, renewal),
        (reproduction.generation_length, renewal),
        (projection.leslie_matrix, renewal),
        (
            projection.step,
            {"population": people, "asfr": asfr, "Lx": both, "migrants": people / 99},
        ),
        (convergence.waves, renewal),
        (convergence.momentum, {"women": women, **renewal}),
        (stable.structure, {"table": table, "r": 0.02}),
        (stable.summary, {"table": table, "r": 0.02}),
        (stable.growth_balance, {"population": Lx, "deaths": rates * Lx, "ages": (10, 65)}),
        (subpopulations.carry_forward, {"shares": never, "newcomers": [0.4]}),
        (subpopulations.renewal_time, {"members": women, "share": 0.5}),
        (logistic.curve, {"t": t, "r": 0.9, "K": 375, "midpoint": 4}),
        (logistic.from_start, {"t": t, "start": 5, "r": 0.9, "K": 375}),
        (logistic.three_points, {"counts": sizes[::4]}),
        (logistic.fit, {"counts": sizes}),
        (harvesting.equilibria, {"r": 0.5, "K": 800, "quota": 75}),
        (harvesting.simulate, {"t": t, "start": 500, "r": 0.5, "K": 800, "quota": 75}),
        (harvesting.fit, {"catch": fished, "cpue": pd.Series(stock, fished.index) / 100}),
        (competition.model, {"r": (0.6, 0.4), "K": (200, 300), "alpha": (0.5, 1.2)}),
        (competition.outcome, {"pair": rivals}),
        (
            competition.fit,
            {"counts": two_species.trajectory(rivals, (9, 9), t), "r": (0.6, 0.4), "K": (200, 300)},
        ),
        (predation.model, {"r": 1, "a": 0.01, "m": 0.5, "b": 0.002}),
        (predation.invariant, {"pair": hunt, "prey": 300, "predators": 100}),
        (predation.cycle, {"pair": hunt, "start": (300, 100)}),
        (predation.fit, {"counts": two_species.trajectory(hunt, (300, 90), t)}),
        (two_species.trajectory, {"model": rivals, "start": (9, 9), "times": t}),
        (two_species.jacobian, {"model": rivals, "point": (9, 9)}),
        (two_species.equilibria, {"model": rivals}),
        (
            two_species.separatrix,
            {"model": competition.model((1, 1), (200, 300), (1, 2)), "limits": (300, 400)},
        ),
    ]
