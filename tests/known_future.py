"""A made-up book whose future is known, as a study with any steps of preparation."""

import numpy as np
from studies import write_study, write_table

YEARS = range(2006, 2013)
COPIES = dict(zip(YEARS, [3, 5, 2, 6, 4, 7, 5], strict=True))
STORM_YEAR = 2009  # one of its copies is an event
# In the money of 2012, by development year.
PAYMENTS = np.array([[50, 30, 10, 5, 3, 2, 0], [60, 80, 90, 40, 20, 5, 5], [20, 60, 120, 300, 250, 150, 100]], float)
SUMS_INSURED = np.array([100, 500, 2000])
PREMIUM, INFLATION, TAIL = 8000, 0.04, 1.08
RATES = {year: 0.01 + 0.004 * (year % 4) for year in YEARS}
RATIOS = {year: 0.7 + 0.05 * (year % 3) for year in YEARS}
AGGREGATE = {"retention": 150, "cover": 200, "share": 0.9, "aggregate_deductible": 800, "aggregate_limit": 1200}
TREATIES = {
    "surplus": {"surplus": {"line": 400, "lines": 2, "premium_rate": 0.1}},
    "layer": {"excess_of_loss": {"layers": [{"retention": 500}], "premium_rate": 0.1}},
    "aggregate": {"excess_of_loss": {"layers": [AGGREGATE], "premium_rate": 0.1}},
    "stop_loss": {"stop_loss": {"retention": 0.55, "cover": 0.4, "share": 0.95, "premium_rate": 0.1}},
    "quota_share": {"quota_share": {"ceded": 0.3, "premium_rate": 0.1}},
}
OTHERS = {
    "indexation": ("indexation", {"claims": INFLATION, "premiums": INFLATION}),
    "catastrophes": ("catastrophes", {"events": ["storm"]}),
    "large_claims": ("large_claims", {"claims": [f"{year}-{n}-2" for year in YEARS for n in range(COPIES[year])]}),
    "ratios": ("reinsurance", {"ratios": "ratios.csv"}),
    "expense_rate": ("expenses", {"rate": 0.05}),
    "expense_amounts": ("expenses", {"amounts": "expenses.csv"}),
    "discounting": ("discounting", {"curves": "curves.csv"}),
    "tail": ("rebuilding", {"tail": TAIL}),
    "incurred": ("rebuilding", {"triangle": "incurred"}),
}


def study_of(folder, steps, programme=None):
    def prices(year):
        return (1 + INFLATION) ** (year - 2012) if "indexation" in steps else 1

    rows, spent = [], dict.fromkeys(YEARS, 0)
    for year in YEARS:
        for copy, kind, age in np.ndindex(COPIES[year], len(PAYMENTS), 2013 - year):
            paid, reserve = prices(year + age) * np.array([PAYMENTS[kind, age], 0.8 * PAYMENTS[kind, age + 1 :].sum()])
            dates = f"{year}-03-01", f"{year}-04-01", f"{year + age}-06-30"
            event = "storm" if (year, copy) == (STORM_YEAR, 0) else ""
            rows.append((f"{year}-{copy}-{kind}", *dates, paid, reserve, event, SUMS_INSURED[kind] * prices(year)))
            spent[year + age] += 0.05 * paid
    header = "claim,accident_date,report_date,payment_date,amount,case_reserve,event,sum_insured"
    preparation = {
        "ledger": {"file": write_table(folder, "ledger.csv", header, rows), "decimal": "."},
        "premiums": write_table(
            folder, "premiums.csv", "year,premium", [(y, f"{PREMIUM * prices(y):.9f}") for y in YEARS]
        ),
    }
    write_table(folder, "expenses.csv", "year,amount", [(year, f"{amount:.9f}") for year, amount in spent.items()])
    write_table(folder, "curves.csv", "year,term,rate", [(year, 1, f"{rate:.4f}") for year, rate in RATES.items()])
    write_table(folder, "ratios.csv", "year,claims,premium", [(year, f"{r:.2f}", 0.9) for year, r in RATIOS.items()])
    for key, section in (OTHERS[name] for name in OTHERS if name in steps):
        preparation[key] = preparation.get(key, {}) | section
    if programme := programme or [treaty for name, treaty in TREATIES.items() if name in steps]:
        preparation["reinsurance"] = {"programme": programme}
    reserve = {"lognormal": {}, "merz_wuthrich": {}}
    segment = {"preparation": preparation, "premium": {"lognormal_net": {}}, "reserve": reserve}
    return write_study(folder, segment)
