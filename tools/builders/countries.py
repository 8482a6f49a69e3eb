"""The names and codes of the UN's countries, and published figures to set beside them."""

import gettext
import io
import json

import pandas as pd

from .packages import Packages, expect
from .united_nations import place_names

# ISO 3166 does not list Kosovo. These are the codes in the UN's files.
_KOSOVO = {"name": "Kosovo", "alpha_2": "XK", "alpha_3": "XKX", "numeric": "412"}

# English and French names to display, where ISO's is inverted or could mean two countries.
_DISPLAYED = {
    "COD": ("Democratic Republic of the Congo", "République démocratique du Congo"),
    "COG": ("Republic of the Congo", "République du Congo"),
    "FLK": ("Falkland Islands (Malvinas)", "Îles Malouines (Falkland)"),
    "FSM": ("Federated States of Micronesia", "États fédérés de Micronésie"),
    "PSE": ("Palestine", "Palestine"),
    "REU": ("Réunion", "La Réunion"),
    "RUS": ("Russia", "Russie"),
    "SHN": ("Saint Helena", "Sainte-Hélène"),
    "SLB": ("Solomon Islands", "Îles Salomon"),
    "VAT": ("Holy See", "Saint-Siège"),
    "VGB": ("British Virgin Islands", "Îles Vierges britanniques"),
    "VIR": ("United States Virgin Islands", "Îles Vierges américaines"),
}

# Everyday and former names that ISO does not give.
_EVERYDAY = {
    "ARE": ["UAE"],
    "BES": ["Bonaire"],
    "BIH": ["Bosnia", "Bosnie"],
    "BLR": ["Biélorussie"],
    "CAF": ["Centrafrique", "RCA"],
    "CIV": ["Ivory Coast"],
    "COD": ["Congo-Kinshasa", "DR Congo", "DRC", "RD Congo", "RDC"],
    "COG": ["Congo-Brazzaville"],
    "CPV": ["Cape Verde"],
    "CZE": ["République tchèque"],
    "FLK": ["Falkland Islands", "Îles Malouines"],
    "FSM": ["Micronesia", "Micronésie"],
    "GBR": ["UK", "Great Britain", "Grande-Bretagne"],
    "GIN": ["Guinea-Conakry", "Guinée-Conakry"],
    "GUF": ["Guyane"],
    "KGZ": ["Kirghizstan"],
    "KNA": ["Saint-Kitts-et-Nevis"],
    "MMR": ["Burma"],
    "SWZ": ["Swaziland"],
    "SXM": ["Sint Maarten"],
    "TLS": ["East Timor"],
    "VAT": ["Vatican", "Vatican City"],
}

_OTHER_SPELLINGS = {
    "Reunion": "Réunion",
    "Bolivia (Plurinational State of)": "Bolivia",
    "Cote d'Ivoire": "Cote dIvoire",
    "Iran (Islamic Republic of)": "Iran",
    "Micronesia (Federated States of)": "Micronesia (Fed. States of)",
    "Republic of Korea": "South Korea",
    "State of Palestine": "Palestine",
    "Venezuela (Bolivarian Republic of)": "Venezuela",
}


def countries(packages: Packages) -> pd.DataFrame:
    def member(path: str) -> io.BytesIO:
        return packages.wheel("pycountry", "26.2.16", f"pycountry/{path}")

    listed = json.load(member("databases/iso3166-1.json"))["3166-1"]
    expect("The number of ISO countries", len(listed), 249)
    french = gettext.GNUTranslations(member("locales/fr/LC_MESSAGES/iso3166-1.mo")).gettext
    iso = {int(entry["numeric"]): entry for entry in [*listed, _KOSOVO]}
    rows = []
    for number, country in place_names(packages).loc[:899].items():
        entry = iso[number]
        code = entry["alpha_3"]
        known = [entry[key] for key in ("common_name", "name", "official_name") if key in entry]
        shown = _DISPLAYED.get(code, (known[0], french(known[0])))
        others = {*known, *map(french, known), *_EVERYDAY.get(code, ())} - {country, *shown}
        rows.append(
            {
                "country": country,
                "english": shown[0],
                "french": shown[1],
                # In one column, because pandas reads Namibia's NA alone as a missing value.
                "codes": f"{entry['alpha_2']} {code} {entry['numeric']}",
                "other_names": "|".join(sorted(others)),
            }
        )
    expect("The number of countries", len(rows), 237)
    return pd.DataFrame(rows).sort_values("country")


def _spellings(packages: Packages) -> dict[str, str]:
    return _OTHER_SPELLINGS | {
        name: row.country
        for row in countries(packages).itertuples()
        for name in (row.country, row.english, *row.other_names.split("|"))
    }


def unicef_fertility(packages: Packages) -> pd.DataFrame:
    raw = packages.r_dataset("openintro/sowc_demographics").dropna(subset="fertility_2018")
    ours = _spellings(packages)
    data = pd.DataFrame(
        {"country": raw.countries_and_areas.map(ours), "year": 2018, "tfr": raw.fertility_2018}
    )
    expect("The number of countries matched", data.country.nunique(), len(raw))
    expect("Afghanistan's fertility", data.tfr[data.country == "Afghanistan"].item(), 4.5)
    return data.sort_values("country")


def infant_mortality_estimates(packages: Packages) -> pd.DataFrame:
    unicef = packages.r_dataset("openintro/sowc_child_mortality").set_index("countries_and_areas")
    older = packages.r_dataset("carData/UN").set_index("rownames")
    expect("Somalia's infant mortality", unicef.infant_mortality_2018["Somalia"], 77)
    expect("Réunion's infant mortality", older.infantMortality["Reunion"], 5.884)
    parts = {2018: unicef.infant_mortality_2018, 2010: older.infantMortality}
    data = (
        (pd.concat(parts, names=["year", "name"]).dropna() / 1000).round(4).reset_index(name="q0")
    )
    data["country"] = data.name.map(_spellings(packages))
    data = data.dropna().drop_duplicates("country")
    return data[["country", "year", "q0"]].sort_values("country")


BUILDERS = [countries, infant_mortality_estimates, unicef_fertility]
