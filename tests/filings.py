"""A made-up Solvency II filing, written as an XBRL instance and as an Excel export."""

from dataclasses import dataclass, replace
from xml.sax.saxutils import escape

import numpy as np
import xlsxwriter

LEI = "MADEUP00000000000000"
NAME = "Made-up Mutual"
# The line's number, its member in XBRL and its name.
LINES = {
    "motor_liability": (4, "x73", "Motor vehicle liability insurance"),
    "fire_property": (7, "x31", "Fire and other damage to property insurance"),
    "general_liability": (8, "x34", "General liability insurance"),
}
# The metric, the Prior row and the first column.
TRIANGLES = {
    ("paid", "gross"): ("mi289", 100, 10),
    ("best_estimate", "gross"): ("mi84", 100, 200),
    ("case_reserve", "gross"): ("mi88", 100, 400),
    ("paid", "ceded"): ("mi291", 300, 600),
    ("best_estimate", "ceded"): ("mi85", 300, 800),
    ("case_reserve", "ceded"): ("mi89", 300, 1000),
    ("paid", "net"): ("mi292", 500, 1200),
    ("best_estimate", "net"): ("mi86", 500, 1400),
    ("case_reserve", "net"): ("mi90", 500, 1600),
}
AGES = [41, 42, 51, 52, 53, 54, 55, 56, 57, 58, 44, 46, 47, 48, 49]
SHARES = {"gross": 1.0, "ceded": 0.25, "net": 0.75}
FIRST_YEAR, LAST_YEAR, FIRST_BEST_ESTIMATE = 1990, 2025, 2016


@dataclass(frozen=True)
class MadeUp:
    """One year's filing. Amounts are in euros, and the filings of different years agree."""

    year: int = LAST_YEAR
    segments: tuple = ("motor_liability", "fire_property")
    public: bool = False
    underwriting: bool = False
    currency: str = "EUR"

    def of(self, year):
        return replace(self, year=year)

    def earned(self, segment, basis, year=None):
        return 4000.0 * round(2500 * LINES[segment][0] * 1.03 ** ((year or self.year) - FIRST_YEAR)) * SHARES[basis]

    def written(self, segment, basis):
        return self.earned(segment, basis) + 400_000 * SHARES[basis]

    def amount(self, segment, measure, basis, origin, development):
        """An increment of payments, or a balance. None for a best estimate before Solvency II."""
        if measure == "best_estimate" and origin + development < FIRST_BEST_ESTIMATE:
            return None
        random = np.random.default_rng([LINES[segment][0], origin])
        ultimate = self.earned(segment, "gross", origin) * 0.7 * random.lognormal(0, 0.06)
        left = 0.6 ** np.arange(1, 41)
        paid = ultimate * left * (0.4 / 0.6) * random.lognormal(0, 0.08, 40)
        estimate = ultimate * left * random.lognormal(0, 0.05, 40)
        gross = {"paid": paid, "best_estimate": estimate, "case_reserve": 0.7 * estimate}[measure][development]
        return 4.0 * round(gross / 4) * SHARES[basis]

    def cells(self, segment, measure, basis):
        """By age and development year. The Prior row's is under its age twice."""
        size, segments = (10, self.segments) if self.public else (15, [segment])
        cells = {}
        for each in segments:
            for age in range(self.year - FIRST_YEAR + 1):
                for development in range(age + 1) if age < size else [age]:
                    if (amount := self.amount(each, measure, basis, self.year - age, development)) is not None:
                        cell = (age, development) if age < size else (size, size)
                        cells[cell] = cells.get(cell, 0.0) + amount
        return cells

    def claims_provision(self, segment, basis="net"):
        latest = (self.amount(segment, "case_reserve", basis, self.year - age, age) for age in range(15))
        return float(round(1.4 * sum(latest)))

    def premium_provision(self, segment):
        return self.earned(segment, "net") / 10

    def premium_rows(self, segment):
        """By row code: the metric, its dimensions and the amount. A tenth is accepted proportional business."""
        rows = {}
        for first, kind, amount in ((100, "x1", self.written), (200, "x18", self.earned)):
            common = {"DI": "DI:x5", "IZ": f"RT:{kind}", "VG": "AM:x84"}
            gross = amount(segment, "gross")
            rows[first + 10] = "mi503", common | {"TB": "LB:x28"}, gross - gross / 10
            rows[first + 20] = "mi503", common | {"TB": "LB:x107"}, gross / 10
            rows[first + 40] = "mi504", common, amount(segment, "ceded")
            rows[first + 100] = "mi505", common, amount(segment, "net")
        return rows

    def provision_rows(self, segment):
        common = {"VG": "AM:x80", "VL": "VM:x5"}
        return {
            150: ("mi2000", common, self.premium_provision(segment)),
            160: ("mi2001", common, self.claims_provision(segment, "gross")),
            250: ("mi2003", common, self.claims_provision(segment)),
        }

    @property
    def triangles(self):
        return dict(list(TRIANGLES.items())[:2]) if self.public else TRIANGLES

    def facts(self):
        for segment in self.segments:
            for rows in (self.premium_rows(segment), self.provision_rows(segment)):
                for metric, dimensions, amount in rows.values():
                    yield metric, {"BL": f"LB:{LINES[segment][1]}"} | dimensions, amount
        prior = (10, "x45", "x32") if self.public else (15, "x50", "x35")
        for segment in self.segments[:1] if self.public else self.segments:
            line = "x79" if self.public else LINES[segment][1]
            common = {"BL": f"LB:{line}", "AX": "AM:x88" if self.underwriting else "AM:x4", "VG": "AM:x80"}
            for (measure, basis), (metric, _, _) in self.triangles.items():
                for (age, development), amount in self.cells(segment, measure, basis).items():
                    row, column = prior[1:] if age == prior[0] else (f"x{AGES[age]}", f"x{development + 1}")
                    dimensions = common | {"RM": f"TI:{row}", "DY": f"TI:{column}"}
                    yield metric, dimensions | ({"TA": "AM:x57"} if measure == "paid" else {}), amount
                    if measure == "paid" and age == development:  # a sum of years, and one currency's share
                        yield metric, dimensions | {"TA": "AM:x6"}, 9 * amount
                        yield metric, dimensions | {"TA": "AM:x57", "OC": "CU:USD"}, amount / 2

    def context(self, name, dimensions):
        members = "".join(
            f'<xbrldi:explicitMember dimension="s2c_dim:{key}">s2c_{member}</xbrldi:explicitMember>'
            for key, member in dimensions.items()
        )
        return (
            f'<xbrli:context id="{name}"><xbrli:entity><xbrli:identifier scheme="http://standards.iso.org/iso/17442">'
            f"{LEI}</xbrli:identifier></xbrli:entity><xbrli:period><xbrli:instant>{self.year}-12-31</xbrli:instant>"
            f"</xbrli:period>{members and f'<xbrli:scenario>{members}</xbrli:scenario>'}</xbrli:context>"
        )

    def write_xbrl(self, path, more=()):
        """`more` are further facts."""
        dictionary = "http://eiopa.europa.eu/xbrl/s2c/dict"
        namespaces = {
            "xbrli": "http://www.xbrl.org/2003/instance",
            "xbrldi": "http://xbrl.org/2006/xbrldi",
            "iso4217": "http://www.xbrl.org/2003/iso4217",
            "s2md_met": "http://eiopa.europa.eu/xbrl/s2md/dict/met",
            "s2c_dim": f"{dictionary}/dim",
            **{f"s2c_{each}": f"{dictionary}/dom/{each}" for each in ("LB", "TI", "AM", "CU", "RT", "DI", "VM")},
        }
        lines = [
            '<?xml version="1.0" encoding="UTF-8"?>',
            "<xbrli:xbrl " + " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in namespaces.items()) + ">",
            f'<xbrli:unit id="u"><xbrli:measure>iso4217:{self.currency}</xbrli:measure></xbrli:unit>',
            self.context("c", {}),
            f'<s2md_met:si1376 contextRef="c">{escape(NAME)}</s2md_met:si1376>',
        ]
        for number, (metric, dimensions, amount) in enumerate([*self.facts(), *more]):
            lines.append(self.context(f"c{number}", dimensions))
            lines.append(f'<s2md_met:{metric} contextRef="c{number}" unitRef="u">{amount}</s2md_met:{metric}>')
        path.write_text("\n".join([*lines, "</xbrli:xbrl>"]), encoding="utf-8")
        return path

    def claims_rows(self, segment, label=None):
        """A line's S.19.01, with its tables one under another."""
        number, _, name = LINES[segment]
        rows = [["S.19.01.21" if self.public else "S.19.01.01"]]
        if not self.public:
            rows.append(["Line of business", "Z0010", label or f"{number} and {number + 12} {name}"])
        rows.append(["Accident year / Underwriting year", "Z0020", "Underwriting year" if self.underwriting else 1])
        size = 10 if self.public else 15
        for (measure, basis), (_, first_row, first_column) in self.triangles.items():
            cells = self.cells(segment, measure, basis)
            codes = [f"C{first_column + 10 * column:04}" for column in range(size + 2)]
            rows += [[], ["Year", "", *range(size), f"{size} & +", "In current year"], ["", "", *codes]]
            codes[-1] = rows[-1][-1] = f"C{first_column + 160:04}"
            for age in range(size, -1, -1):
                title = "Prior" if age == size else f"N-{age}" if age else "N"
                code = f"R{first_row + (0 if age == size else 10 * (15 - age)):04}"
                rows.append(
                    [title, code, *(cells.get((age, j), "") for j in range(size + 1)), cells.get((age, age), "")]
                )
        return rows

    def sheets(self, stacked=False):
        sheets = {
            "S.01.02": [
                ["", "", "C0010"],
                ["Undertaking name", "R0010", NAME],
                ["Identification code", "R0020", f"LEI/{LEI}"],
                ["Reporting reference date", "R0090", f"{self.year}-12-31"],
                ["Currency used for reporting", "R0110", self.currency],
            ]
        }
        for name, offset, rows_of in (("S.05.01", 0, self.premium_rows), ("S.17.01", 1, self.provision_rows)):
            columns = [rows_of(segment) for segment in self.segments]
            sheets[name] = [
                ["", "", *(LINES[segment][2] for segment in self.segments)],
                ["", "", *(f"C{10 * (LINES[segment][0] + offset):04}" for segment in self.segments)],
                *(["", f"R{code:04}", *(column[code][2] for column in columns)] for code in columns[0]),
            ]
        blocks = [self.claims_rows(segment) for segment in (self.segments[:1] if self.public else self.segments)]
        if stacked:
            return sheets | {"Claims": [row for block in blocks for row in block]}
        return sheets | {f"S.19.01 ({number})": block for number, block in enumerate(blocks, 1)}

    def write_excel(self, path, stacked=False):
        return write_sheets(path, self.sheets(stacked))


def write_sheets(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path
