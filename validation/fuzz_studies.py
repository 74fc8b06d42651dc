"""The sound studies and files from which fuzz.py starts."""

import re
import shutil
import sys
from copy import deepcopy
from pathlib import Path

import yaml
from fuzz_mutations import nodes, workbook_of
from PIL import Image

import uspcal
from uspcal.pipeline.load import load_study
from uspcal.starter.writing import write_starter

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE.parent / "tests"))

from filings import MadeUp  # noqa: E402

CONFIGS = HERE.parent / "configs"
SIMULATIONS, DRAWS, ITERATIONS = 199, 1000, 200
OPTIONS = {name: {"simulations": DRAWS} for name in ("bootstrap", "mack_bootstrap")}
OPTIONS |= {name: {"loss_ratios": "0.7"} for name in ("loss_ratio", "bornhuetter_ferguson", "benktander")}
OPTIONS["credibility_blend"] = {"loss_ratios": "0.7", "deviations": "0.1"}
LEDGER_ROWS = 1500
WITH_REVISION = "income_protection"
YEARS = range(2016, 2026)
SEGMENT = "motor_liability"
FILING = MadeUp(segments=(SEGMENT,))
REPLY = """# Delays

They *shortened* in **2021**:

1. by a month
   - in [most regions](https://example.org)

| Year | Days |
|---|---:|
| 2020 | 91 |

![Delays by year](delays.png)
"""
# The files that `init --from` is given together.
DRAFTS = [
    ["motor_net_paid.csv", "motor_net_premiums.csv", "motor_net_best_estimate.csv"],
    ["long.csv", "motor_net_premiums.csv"],
    ["reserving.xlsx"],
    ["ars_2025.xbrl", "ars_2024.xbrl"],
    ["ars_2025.xlsx", "ars_2024.xlsx"],
    ["data/composite/motor_net_history.csv", "data/composite/motor_runoff.csv", "data/composite/motor_paid.csv"],
    ["data/composite/transport_ledger.csv", "data/composite/transport_premiums.csv"],
]


def starting_studies(home):
    """Small studies, so that a case is quick: each example cut into its segments, and what no example shows."""
    shutil.copytree(CONFIGS / "data", home / "data")
    for ledger in home.rglob("*ledger.csv"):
        header, *rows = ledger.read_text("utf-8").splitlines()
        claims = sorted({row.split(",")[0] for row in rows})
        kept = set(claims[:: len(rows) // LEDGER_ROWS])
        rows = [row for row in rows if row.split(",")[0] in kept or re.search("FOG|ICE", row)]
        ledger.write_text("\n".join([header, *rows]), "utf-8")
    paths = [*sorted(CONFIGS.glob("*.yaml")), write_starter(home)[0]]
    studies = [part for path in paths for part in parts(*documents(path))]
    starter = studies[-2]
    for name, closing in (("last_year", "2024-12-31"), ("filed", "2025-12-31")):
        (home / f"{name}.yaml").write_text(yaml.safe_dump(starter | {"reference_date": closing}), "utf-8")
        uspcal.run_study(home / f"{name}.yaml", out=home)
    write_further_files(home)
    common, *further = documents(HERE / "fuzz_studies.yaml")
    further = [common | study for study in further]
    studies = [*studies[:-1], starter | {"previous": "last_year"}, *with_cross_checks(studies), *further]
    for study in studies:  # one that is refused as it stands would test nothing
        (home / "sound.yaml").write_text(yaml.safe_dump(study, sort_keys=False), "utf-8")
        load_study(home / "sound.yaml")
    return [*studies, *further]  # twice, since they hold most of the readers


def documents(path):
    """With each value as it is written, but for those that are empty."""
    content = list(yaml.load_all(path.read_text("utf-8"), yaml.BaseLoader))
    for parent, key, value in nodes(content):
        if value in ("", "null"):
            parent[key] = None
    return content


def parts(study):
    for key, segment in study["segments"].items():
        part = deepcopy(study) | {"segments": {key: segment}, "simulations": SIMULATIONS}
        part["scenarios"] = {name: s for name, s in study.get("scenarios", {}).items() if key in s["segments"]}
        if part.get("application"):
            stated = {name: text for name, text in part["application"].items() if text}  # the starter's are blank
            part["application"] = stated
            stated["comments"] = [c for c in stated.get("comments", []) if c.get("segment", WITH_REVISION) == key]
            stated["questions"] = [q for q in stated.get("questions", []) if q["scenarios"][0] in part["scenarios"]]
        for parent, name, _ in list(nodes(part)):
            if name != key and name in study["segments"]:
                del parent[name]
        if key != WITH_REVISION:
            part.pop("revision", None)
            (part.get("application") or {}).pop("revision", None)
        if "other_modules" in part:
            is_health = key in ("medical_expense", "income_protection")
            part["other_modules"]["non_life" if is_health else "health"]["premium_reserve"] = 0
        methods = segment.get("cross_checks", {}).get("methods", {})
        if "correlated_chain_ladder" in methods:
            methods["correlated_chain_ladder"] |= {"max_iterations": ITERATIONS, "sensitivities": "false"}
        if "cross_checks" in segment and not methods:
            segment["cross_checks"]["methods"] = {"chain_ladder": {}, "mack": {}, "cape_cod": {}}
        yield part


def with_cross_checks(studies):
    """Every other cross-check, four at a time, on a small triangle."""
    names = uspcal.study_schema()["$defs"]["Methods"]["properties"]
    needs_more = ("average_cost", "munich", "munich_counts", "recoveries", "correlated_chain_ladder")
    names = [name for name in names if name not in needs_more]
    small = next(study for study in studies if "construction_line_paid" in str(study))
    for start in range(0, len(names), 4):
        study = deepcopy(small)
        methods = {name: dict(OPTIONS.get(name, {})) for name in names[start : start + 4]}
        study["segments"]["general_liability"]["cross_checks"]["methods"] = methods
        yield study


def write_further_files(home):
    """Those of fuzz_studies.yaml and of `DRAFTS`. All are made up."""
    for year in YEARS[-5:]:
        FILING.of(year).write_excel(home / f"ars_{year}.xlsx")
        FILING.of(year).write_xbrl(home / f"ars_{year}.xbrl")
    for year in YEARS[-2:]:
        areas = [f"{area}_31_12_{year}_SWP_LLP_20_EXT_40_UFR_3.6" for area in ("EUR", "SE")]
        rows = [["", "", "Euro", "Sweden"], ["", "", *areas], ["", "LLP", 20, 10], ["", "VA"]]
        rows += [["", term, 0.02 + term / 4000, 0.03] for term in range(1, 31)]
        (home / f"rfr_{year}.xlsx").write_bytes(workbook_of({"Main_Menu": [], "RFR_spot_no_VA": rows}))
    tables = further_tables()
    for name, rows in tables.items():
        (home / f"{name}.csv").write_text("\n".join(",".join(map(str, row)) for row in rows), "utf-8")
    stacked = [["Motor liability, net paid, in EUR"], *tables["motor_net_paid"], [], [], ["Motor liability, net"]]
    sheets = {"Motor": stacked + tables["motor_net_premiums"], "Data": tables["long"]}
    (home / "reserving.xlsx").write_bytes(workbook_of(sheets))
    (home / "reply.md").write_text(REPLY, "utf-8")
    Image.linear_gradient("L").save(home / "delays.png")


def further_tables():
    def figure(measure, origin, age, segment=SEGMENT, basis="net"):
        if measure == "counts":
            return 900 + origin % 7 * 20 - 200 // (age + 1)
        if measure == "incurred":
            return sum(figure(each, origin, age, segment, basis) for each in ("paid", "case_reserve"))
        ages = range(age + 1) if measure == "paid" else [age]
        return round(sum(FILING.amount(segment, measure, basis, origin, each) for each in ages))

    def wide(measure, segment=SEGMENT, share=1):
        ages = {origin: range(YEARS.stop - origin) for origin in YEARS}
        rows = [[year, *(round(share * figure(measure, year, age, segment)) for age in ages[year])] for year in YEARS]
        return [["origin", *range(1, len(YEARS) + 1)], *(row + [""] * (len(YEARS) + 1 - len(row)) for row in rows)]

    def premiums(segment=SEGMENT, share=1):
        return [["year", "premium"], *([year, round(share * FILING.earned(segment, "net", year))] for year in YEARS)]

    measures = ("paid", "incurred", "best_estimate", "case_reserve", "counts")
    return {f"motor_net_{measure}": wide(measure) for measure in measures} | {
        "motor_net_premiums": premiums(),
        "north_paid": wide("paid", "fire_property", 0.01),
        "north_premiums": premiums("fire_property", 0.01),
        "within_paid": wide("paid", share=0.1),
        "within_premiums": premiums(share=0.1),
        "expenses": [["year", "amount"], *([year, 900_000 + year] for year in YEARS)],
        "ratios": [["year", "claims", "premium"], *([year, 0.8 + year % 3 / 50, 0.85] for year in YEARS)],
        "curves": [["term", *YEARS[:-2]], *([term, *(year % 4 / 200 for year in YEARS[:-2])] for term in (1, 5, 20))],
        "long": [["LoB", "Basis", "origin", "development", "Paid", "Incurred"]]
        + [
            [line, basis, year, age + 1, *(figure(each, year, age, segment, basis) for each in measures[:2])]
            for line, segment in (("Motor liability", SEGMENT), ("Fire", "fire_property"))
            for basis in ("gross", "net")
            for year in YEARS
            for age in range(YEARS.stop - year)
        ],
        "running_totals": [["claim", "accident_date", "payment_date", "Type", "amount"]]
        + [
            [f"C{year}-{claim}", f"{year}-03-1{claim}", f"{year + age}-12-1{claim}", kind, amount]
            for year in YEARS
            for claim in range(3)
            for age in range(YEARS.stop - year)
            for kind, amount in (("Payment", figure("paid", year, age) // (claim + 2)), ("Reserve", 5000))
        ],
    }
