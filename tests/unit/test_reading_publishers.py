"""Each publisher's layout: real files where they are at hand, and small invented ones."""

import math

import pytest

from demolib import datasets, life_table, read_table, total_fertility, whipple
from demolib.figures import pyramids
from demolib.figures.display import take_figure
from demolib.reading import examples
from support import ROOT
from support.reading import notes
from support.reading import read as read

OPEN = math.inf


def real(name, **options):
    """The real samples are kept beside the checkout, not in it."""
    found = list((ROOT.parent / "shared/formats").glob(f"{name}*"))
    if not found:
        pytest.skip("needs ../shared/formats")
    return read_table(found[0], **options)


@pytest.mark.parametrize(
    ("name", "rows", "column", "value", "n"),
    [
        ("hmd_BEL", "territory == 'after' and sex == 'female' and age == 0", "value", 71389.41, 1),
        ("hmd_BEL", "territory == 'before' and sex == 'female' and age == 0", "value", 70822.83, 1),
        ("hmd_BEL", "year == 2021 and sex == 'total' and age == 110", "value", 1.32, OPEN),
        ("hmd_EST", "year == 2019 and sex == 'female' and age == 0", "ex", 82.74, 1),
        ("hmd_EST", "year == 2019 and age == 110", "mx", 0.76358, OPEN),
        ("hfd", "year == 2022 and age == 30", "asfr", 0.13055, 1),
        ("hfd", "year == 2022 and age == 55", "asfr", 0.00001, OPEN),
        ("wpp", "year == 2019 and sex == 'male' and age == 0", "value", 357890, 1),
        ("wpp", "year == 2019 and sex == 'female' and age == 100", "value", 15788, OPEN),
        ("eurostat", "geo == 'EU28' and year == 2018 and flag == 'p'", "value", 83.6, 1),
        ("eurostat", "geo == 'FR' and year == 2017 and age == 85", "value", 8.2, OPEN),
        ("undata_India", "sex == 'total' and age == 40", "value", 30733879, 1),
        ("undata_India", "age == 80", "value", 8038718, OPEN),
        ("undata_Italy", "sex == 'male' and age == 0", "value", 234739, 1),
        ("undata_Italy", "sex == 'female' and age == 110", "value", 14, OPEN),
        ("insee", "year == 1901 and sex == 'male' and age == 0", "population", 367744, 1),
        ("insee", "year == 2020 and sex == 'female' and age == 105", "population", 2060, OPEN),
        ("populationpyramid", "sex == 'male' and age == 0", "value", 7454197, 5),
        ("populationpyramid", "sex == 'female' and age == 100", "value", 13633, OPEN),
    ],
)
def test_spot_values(name, rows, column, value, n):
    assert real(name).query(rows)[[column, "n"]].to_numpy().tolist() == [[value, n]]


def test_a_census_goes_into_whipples_index_and_adds_up():
    india, aside = real("undata_India"), real("undata_India", aside=True).set_index("label").value
    assert whipple(india.set_index("age").value) == pytest.approx(230, abs=0.5)
    assert india.value.sum() + aside["Unknown"] == aside["Total"] == 1_028_610_328


def test_rates_go_into_the_life_table():
    rows = real("hmd_EST").query("year == 2019").set_index("age")
    assert life_table(mx=rows.mx, sex="female").ex.loc[0] == pytest.approx(82.74, abs=0.01)


def test_counts_go_into_the_pyramid():
    italy = real("undata_Italy").set_index("age")
    men, women = (italy.value[italy.sex == sex] for sex in ("male", "female"))
    plot = pyramids.draw(male=men, female=women)
    take_figure(plot)
    assert sum(abs(bars.get_data().values).sum() for bars in plot.patches) == 60_483_973


def test_hmd_periods_and_five_year_groups(read):
    table = read(
        "Nowhere, Death rates (cohort 5x5), \tLast modified: 01 Jan 2020\n\n"
        "   Year        Age      Female     Male      Total\n"
        "1900-1904       0      0.100000  0.120000  0.110000\n"
        "1900-1904      1-4     0.010000         .  0.011000\n"
        "1900-1904       5+     0.020000  0.030000  0.025000\n"
    )
    men = table.query("sex == 'male' and year == 1900 and period == '1900-1904'")
    assert men.n.tolist() == [1, 4, OPEN] and men.value.isna().tolist() == [False, True, False]
    assert "year of birth" in notes(table)


def test_hmd_lexis_triangles(read):
    table = read(
        "Nowhere,  Deaths (Lexis triangle)\tLast modified: 01 Jan 2020\n\n"
        " Year  Age  Cohort  Female   Male  Total\n"
        " 2000    0    2000   10.00  11.00  21.00\n"
        " 2000    0    1999    3.00   4.00   7.00\n"
        " 2000    1    1999    1.00   2.00   3.00\n"
        " 2000    1    1998    0.50   0.50   1.00\n"
        " 2000   2+       .   50.00  60.00 110.00\n"
    ).query("sex == 'female'")
    assert table.groupby("age").value.sum().tolist() == [13, 1.5, 50]
    upper = table.query("triangle == 'upper'")
    assert upper.cohort.tolist() == [1999, 1998] and upper.n.tolist() == [1, 1]


def test_hfd_cohorts_and_birth_orders(read):
    table = read(
        "Nowhere, Cohort fertility rates by birth order\nLast modified: 01/01/2020\n"
        "Cohort  Age   ASFR   ASFR1  ASFR5p\n"
        + "".join(
            f"{cohort}  {age}  0.10000  0.05000  .\n"
            for cohort in (1950, 1951)
            for age in ("12-", 13, 14, "15+")
        )
    )
    assert list(table) == ["age", "n", "asfr", "asfr1", "asfr5p", "cohort"]
    rates = table.query("cohort == 1950").set_index("age").asfr
    assert rates.index.tolist() == [12, 13, 14, 15] and total_fertility(rates) == pytest.approx(0.4)


def test_hfd_age_reached_during_the_year(read):
    table = read("Title\nDate\nYear ARDY Cohort ASFR\n2000 20 1980 0.1\n2000 21 1979 0.2\n")
    assert table.age.tolist() == [20, 21] and "reached during the year" in notes(table)


WPP = (
    "SortOrder,LocID,Notes,ISO3_code,ISO2_code,SDMX_code,LocTypeID,LocTypeName,ParentID,"
    "Location,VarID,Variant,Time,MidPeriod,"
)


def test_wpp_2024_population(read):
    places = [',5507,,,,,,,,"Region, wide"', "9,516,3,NAM,NA,516,4,Country/Area,913,Namibia"]
    ages = ["0-4,0,5,1.250,2.500,3.75", "5+,5,-1,1222.011,1190.3,2412.311"]
    rows = "".join(f"{place},2,Medium,1950,1950.5,{age}\n" for place in places for age in ages)
    table = read(f"\ufeff{WPP}AgeGrp,AgeGrpStart,AgeGrpSpan,PopMale,PopFemale,PopTotal\n{rows}")
    men = table.query("iso2_code == 'NA' and location == 'Namibia' and sex == 'male'")
    assert men.value.tolist() == [1.25, 1222.011] and men.n.tolist() == [5, OPEN]
    assert list(table)[:5] == ["age", "n", "year", "sex", "value"] and "thousands" in notes(table)


def test_wpp_2024_life_table(read):
    start = "1,900,,,,1,1,World,0,World,2,Medium,2020,2020.5,3,Total"
    table = read(
        f"{WPP}SexID,Sex,AgeGrp,AgeGrpStart,AgeGrpSpan,mx,lx,Lx,Sx,Tx\n"
        f"{start},0,0,1,0.03,100000,97000,0.97,7000000\n"
        f"{start},1,1,4,0.002,97000,386000,0.99,6903000\n"
        f"{start},5,5,-1,0.015,96000,6517000,,6517000\n"
    )
    assert list(table)[:9] == ["age", "n", "year", "sex", "mx", "lx", "Lx", "Sx", "Tx"]
    assert table.n.tolist() == [1, 4, OPEN] and set(table.sex) == {"total"}


def test_wpp_spreadsheet_with_ages_across(read):
    table = read(
        ',,United Nations\n,,"File POP/02-3: Female population by age group (thousands)"\n\n'
        'Index,Variant,"Region, subregion, country or area *",Type,Year,0-4,5-9,10-14,15+\n'
        "1,Estimates,WORLD,World,1950,  1 877,  1 731,  1 081,  9 173\n"
        "2,Estimates,Regions,Label/Separator,,...,...,...,...\n"
        "3,Estimates,Africa,Region,1950,  448,  399,  292,  1 857\n"
    )
    africa = table.query("location == 'Africa' and year == 1950 and sex == 'female'")
    assert africa.value.tolist() == [448, 399, 292, 1857] and len(table) == 8


def test_wpp_spreadsheet_life_table(read):
    table = read(
        'Period,Age (x),Age interval (n),"Central death rate m(x,n)",Number of survivors l(x),'
        '"Number of person-years lived L(x,n)"\n'
        "2015-2020,0,1,0.03,100 000,97 000\n2015-2020,1,-1,0.014,97 000,6 900 000\n"
    )
    assert list(table) == ["age", "n", "year", "mx", "lx", "Lx", "period"]
    assert table.n.tolist() == [1, OPEN]


EUROSTAT = (
    "freq,unit,sex,age,geo\\TIME_PERIOD\t1960 \t2020 \n"
    "A,NR,F,TOTAL,XX\t100 \t205 b\n"
    "A,NR,F,UNK,XX\t0 \t5 \n"
    "A,NR,F,Y1,XX\t20 \t30 b\n"
    "A,NR,F,Y2,XX\t: \t40 ep\n"
    "A,NR,F,Y_LT1,XX\t10 \t20 \n"
    "A,NR,F,Y_OPEN,XX\t70 \t110 \n"
)


def test_eurostats_open_group_starts_where_each_year_stops(read):
    table = read(EUROSTAT)
    assert table[["year", "age", "n", "value"]].to_numpy().tolist() == [
        *([1960, 0, 1, 10], [1960, 1, 1, 20], [1960, 2, OPEN, 70]),
        *([2020, 0, 1, 20], [2020, 1, 1, 30], [2020, 2, 1, 40], [2020, 3, OPEN, 110]),
    ]
    assert table.flag.tolist()[4:6] == ["b", "ep"] and "add up" not in notes(table)


def test_eurostat_saved_again_by_a_spreadsheet(read):
    quoted = "".join('"' + line.replace("\t", '",', 1) + "\n" for line in EUROSTAT.splitlines())
    for text in (EUROSTAT.replace("\t", ";"), quoted.replace("\t", ",")):
        assert read(text).equals(read(EUROSTAT))


@pytest.mark.parametrize(
    "ages",
    [
        ("Y_LT1", "Y1", "Y_OPEN"),
        ("Less than 1 year", "1 year", "Open-ended age class"),
        ("Y_LT1:Less than 1 year", "Y1:1 year", "Y_OPEN:Open-ended age class"),
    ],
)
def test_eurostat_sdmx_csv(read, ages):
    start = "ESTAT:DEMO_PJAN(1.0),01/02/24 23:00:00,A,NR,M"
    rows = "".join(f"{start},{age},XX,2020,{n + 7},{'p' * n}\n" for n, age in enumerate(ages))
    table = read(
        f"DATAFLOW,LAST UPDATE,freq,unit,sex,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n{rows}"
    )
    assert table[["age", "n", "value"]].to_numpy().tolist() == [[0, 1, 7], [1, 1, 8], [2, OPEN, 9]]
    assert table.flag[1] == "p" and set(table.year) == {2020} and set(table.sex) == {"male"}


def test_eurostats_spreadsheet_has_flags_beside_the_numbers(read):
    table = read(
        "Sex,Females\n\nTIME,2019,,2020,\nAGE (Labels),,,,\nTotal,10,,12,p\n"
        "Less than 1 year,4,,5,p\nOpen-ended age class,6,,7,\n\nSpecial value\n:,not available\n"
    )
    assert table[["year", "age", "value", "flag"]].to_numpy().tolist() == [
        *([2019, 0, 4, ""], [2019, 1, 6, ""], [2020, 0, 5, "p"], [2020, 1, 7, ""])
    ]


def test_undata_areas_and_records_are_separate_populations(read):
    rows = [
        f'"X","2001","{area}","Male","{age}","{record}","{source}","{value}","1,2"\n'
        for area in ("Total", "Urban")
        for record in ("Census", "Estimate")
        for age, source, value in [
            ("0", 2007, 1),
            ("1", 2007, 2),
            ("0 - 1", 2003, 3),
            ("2 +", 2003, 4),
        ]
    ]
    header = "Country or Area,Year,Area,Sex,Age,Record Type,Source Year,Value,Value Footnotes\n"
    table = read(header + "".join(rows) + '\n"footnoteSeqID","Footnote"\n"1","De facto."\n')
    assert table.value.tolist() == [1, 2, 4] * 4 and "De facto." in table.attrs["footnotes"]
    assert "select by area, record_type" in notes(table)


def test_insee_with_years_of_birth(read):
    table = read(
        "Population totale par sexe et âge au 1er janvier 2020, France;;;;\n;;;;\n"
        "Année de naissance;Âge révolu;Nombre d'hommes;Nombre de femmes;Ensemble\n"
        "2019;0;1 200;1 100;2 300\n2018;1;1 300;1 250;2 550\n"
        "2017 ou avant;2 ou plus;30 000;31 000;61 000\n"
        ";Total;32 500;33 350;65 850\nChamp : France.;;;;\nSource : Insee.;;;;\n"
    )
    assert table.query("sex == 'total'").value.tolist() == [2300, 2550, 61000]
    assert table.n.tolist() == [1, 1, OPEN] * 3 and "add up" not in notes(table)


def test_ined_with_an_empty_corner(read):
    table = read(
        "Population par sexe et âge\n\tHommes\tFemmes\tEnsemble\nMoins de 20 ans\t7,5\t7,4\t14,9\n"
        "de 20 à 64 ans\t17,8\t18,4\t36,2\n65 ans ou plus\t6,0\t7,9\t13,9\n"
        "Population totale\t31,3\t33,7\t65,0\n"
    )
    assert table.query("sex == 'male'")[["n", "value"]].to_numpy().tolist() == [
        *([20, 7.5], [45, 17.8], [OPEN, 6])
    ]


def test_the_example_files_hold_the_courses_data_and_say_what_they_are():
    folder = examples.write()
    assert all(b"Example made for the course" in file.read_bytes() for file in folder.iterdir())
    deaths = read_table(folder / "eurostat_deaths.tsv")
    source = datasets.load("denmark_mortality").merge(deaths, on=["year", "sex", "age"])
    assert len(source) == 600 and (source.deaths == source.value).all()
    assert read_table(folder / "undata_population.csv").query("year == 2013").value.sum() == 5602628
    assert read_table(folder / "deaths_by_group.csv", decimal=",").value.sum() == 52_325
    assert "add up" not in notes(read_table(folder / "madagascar.csv"))
    assert "add up" in notes(read_table(folder / "senegal_retyped.csv"))
