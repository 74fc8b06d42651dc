"""Times the way from a study file with a large ledger to net triangles, against a floor: the bare read of the file.

python benchmarks/ledger.py [--only csv|xlsx] [--rows N] [--sheet-rows N] [--repeats N] [--keep FOLDER]

The floor for a CSV file is DuckDB's typed read and its sum by claim. For a workbook it is python-calamine's read.
It needs a Unix system, for the peak memory. The exit status is 1 if a target is missed.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from targets import Target, report

MOST_TIMES_DUCKDB = 2
MOST_TIMES_CALAMINE = 3
MOST_GIGABYTES = 2
MOST_TIMES_FOR_TENFOLD_ROWS = 12

FLOORS = {".csv": "duckdb", ".xlsx": "calamine"}
COLUMN_TYPES = {
    "claim": "VARCHAR",
    "accident_date": "DATE",
    "report_date": "DATE",
    "payment_date": "DATE",
    "amount": "DOUBLE",
    "case_reserve": "DOUBLE",
}

STUDY = """\
format: 1
undertaking: {name: Made-up Benchmark Insurance}
data: {made_up: true}
reference_date: 2025-12-31
currency: EUR
segments:
  motor_liability:
    preparation:
      ledger: ledger.csv
      indexation: {claims: 3%}
      reinsurance:
        programme:
          - quota_share: {ceded: 20%}
          - excess_of_loss:
              layers:
                - {retention: 100000, cover: 400000, aggregate_deductible: 500000, aggregate_limit: 20000000}
                - {retention: 500000, share: 90%}
    reserve:
      merz_wuthrich: {}
"""


class Measure(NamedTuple):
    seconds: float
    gigabytes: float


def make(path: Path, rows: int) -> None:
    """Twenty accident years, 2.5 payments a claim, in order of payment as an accounting system exports them."""
    import numpy as np
    import pandas as pd

    rng = np.random.default_rng(rows)
    claims, closing = rows * 2 // 5, np.datetime64("2025-12-31")
    accident = closing - rng.integers(0, 20 * 365, claims)
    report = np.minimum(accident + rng.exponential(30, claims).astype(int), closing)
    claim = np.concatenate([np.arange(claims), rng.integers(0, claims, rows - claims)])
    day = report[claim] + (rng.exponential(500, rows) % ((closing - report[claim]).astype(int) + 1)).astype(int)
    amount = rng.lognormal(6.5, 1.5, claims)[claim] * rng.uniform(-0.05, 2, rows)
    last_day = report.astype(int)
    np.maximum.at(last_day, claim, day.astype(int))
    is_settled = (day.astype(int) == last_day[claim]) & (day < closing - np.timedelta64(365, "D"))
    columns = {
        "claim": np.strings.add("CLM-", (10**7 + rng.permutation(claims)).astype("U8")).astype(object)[claim],
        "accident_date": accident[claim],
        "report_date": report[claim],
        "payment_date": day,
        "amount": amount.round(2),
        "case_reserve": np.where(is_settled, 0, np.abs(amount) * rng.uniform(0, 3, rows)).round(2),
    }
    ledger = pd.DataFrame(columns).sort_values("payment_date")
    if path.suffix == ".csv":
        ledger.to_csv(path, index=False)
    else:
        write_workbook(path, ledger)
    path.with_name("study.yaml").write_text(STUDY.replace("ledger.csv", path.name), encoding="utf-8")


def write_workbook(path: Path, ledger) -> None:
    """As Excel saves one: with shared texts, and dates as formatted numbers."""
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy"}) as book:
        sheet = book.add_worksheet("Ledger")
        sheet.write_row(0, 0, ledger.columns)
        for column, (_, cells) in enumerate(ledger.items()):
            sheet.write_column(1, column, (cells.dt.date if cells.dtype.kind == "M" else cells).tolist())


def by_duckdb(path: Path) -> Callable[[], object]:
    import duckdb
    import pyarrow  # noqa: F401 (DuckDB would import it on the clock)

    def work() -> object:
        # Without a table, DuckDB would pass over the columns that the sum does not need, and parse no date.
        database = duckdb.connect()
        database.read_csv(str(path), header=True, columns=COLUMN_TYPES).to_table("ledger")
        return database.sql("SELECT claim, sum(amount) FROM ledger GROUP BY claim").to_arrow_table()

    return work


def by_calamine(path: Path) -> Callable[[], object]:
    from python_calamine import CalamineWorkbook

    return lambda: CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()


def by_uspcal(path: Path) -> Callable[[], object]:
    from uspcal import check_study

    def work() -> None:
        if reason := check_study(path.with_name("study.yaml")).methods[0].reason:
            sys.exit(f"The net triangle cannot be used, because {reason}.")

    return work


CONTENDERS = {"duckdb": by_duckdb, "calamine": by_calamine, "uspcal": by_uspcal}


def timed(task: str, path: Path) -> Measure:
    """The clock starts after the library's import; what the product imports on its way counts against it."""
    work = CONTENDERS[task](path)
    start = time.perf_counter()
    _kept = work()  # a floor is not charged for freeing its result
    seconds = time.perf_counter() - start
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return Measure(seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e9)


def in_fresh_process(task: str, path: Path, rows: int) -> str:
    command = [sys.executable, __file__, "--task", task, "--ledger", str(path), "--rows", str(rows)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def compare(folder: Path, kind: str, rows: int, repeats: int) -> list[Measure]:
    """The best time and the worst memory of the floor, then of the product. They take turns, to share any noise."""
    path = folder / f"{kind}_{rows}" / f"ledger.{kind}"
    if not path.with_name("study.yaml").exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        in_fresh_process("make", path, rows)
    print(f"{rows:,} payments, {path.stat().st_size / 1e6:.0f} MB of {kind}")
    found: dict[str, list[Measure]] = {FLOORS[path.suffix]: [], "uspcal": []}
    for task in list(found) * repeats:
        found[task].append(Measure(*map(float, in_fresh_process(task, path, rows).split())))
    best = [Measure(min(m.seconds for m in runs), max(m.gigabytes for m in runs)) for runs in found.values()]
    for task, measure in zip(found, best, strict=True):
        print(f"  {task:9}{measure.seconds:6.2f} s {measure.gigabytes:5.2f} GB", flush=True)
    return best


def targets(folder: Path, options: argparse.Namespace) -> Iterator[Target]:
    if options.only != "xlsx":
        _, small = compare(folder, "csv", options.rows // 10, options.repeats)
        floor, large = compare(folder, "csv", options.rows, options.repeats)
        yield Target("CSV: time over DuckDB's", large.seconds / floor.seconds, most=MOST_TIMES_DUCKDB)
        yield Target("CSV: peak memory in GB", large.gigabytes, most=MOST_GIGABYTES)
        yield Target(
            "CSV: time for ten times the rows", large.seconds / small.seconds, most=MOST_TIMES_FOR_TENFOLD_ROWS
        )
    if options.only != "csv":
        floor, ours = compare(folder, "xlsx", options.sheet_rows, options.repeats)
        yield Target("Workbook: time over calamine's", ours.seconds / floor.seconds, most=MOST_TIMES_CALAMINE)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["csv", "xlsx"])
    parser.add_argument("--rows", type=int, default=5_000_000, help="of the CSV file")
    parser.add_argument("--sheet-rows", type=int, default=1_000_000, help="of the workbook")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--keep", type=Path, help="a folder in which the ledgers stay, for the next run")
    parser.add_argument("--task", choices=["make", *CONTENDERS], help="run one part only, on --ledger")
    parser.add_argument("--ledger", type=Path)
    options = parser.parse_args()
    if options.task == "make":
        make(options.ledger, options.rows)
    elif options.task:
        print(*timed(options.task, options.ledger))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            sys.exit(not report(targets(options.keep or Path(scratch), options)))
