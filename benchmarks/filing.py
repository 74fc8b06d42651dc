"""Times the reading of a made-up XBRL instance of 50 MB, against a bare streaming parse of it with lxml.

python benchmarks/filing.py [--megabytes N] [--repeats N]

It needs a Unix system, for the peak memory. The exit status is 1 if a target is missed.
"""

import argparse
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

from lxml import etree
from targets import Target, best_times, peak_megabytes, python, report

MOST_TIMES_BARE_PARSE = 3
MOST_MEGABYTES = 500
BYTES_PER_FACT = 830

STUDY = """\
format: 1
undertaking: {name: Made-up Benchmark Insurance}
data: {made_up: true}
reference_date: 2025-12-31
currency: EUR
segments:
  motor_liability: &segment
    preparation: {basis: net, paid: &filed {file: filing.xbrl, filing: net}, best_estimate: *filed, incurred: *filed}
    reserve: {lognormal: {}, merz_wuthrich: {}}
  fire_property: *segment
"""


def make(folder: Path, megabytes: int) -> None:
    """The worst case: triangles by currency fill it, each fact with a context that must be read to its end."""
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    from filings import MadeUp

    filing = MadeUp()
    cells = [fact for fact in filing.facts() if "DY" in fact[1] and "OC" not in fact[1]]
    copies = round(megabytes * 1e6 / BYTES_PER_FACT / len(cells))
    more = (
        (metric, at | {"OC": f"CU:x{copy}"}, amount) for copy, (metric, at, amount) in product(range(copies), cells)
    )
    filing.write_xbrl(folder / "filing.xbrl", more)
    (folder / "study.yaml").write_text(STUDY, encoding="utf-8")


def bare_parse(path: Path) -> None:
    for _, element in etree.iterparse(str(path)):
        element.clear()


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=50)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--make", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--check", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.make:
        make(arguments.make, arguments.megabytes)
        return True
    if arguments.check:
        from uspcal import check_study

        check_study(arguments.check / "study.yaml")
        return report([Target("Peak memory of a whole check, in MB", peak_megabytes(), most=MOST_MEGABYTES)])
    from uspcal.reading.filings.xbrl import read_xbrl

    with tempfile.TemporaryDirectory() as name:
        python(__file__, "--make", name, "--megabytes", arguments.megabytes)()
        fits = subprocess.run([sys.executable, __file__, "--check", name], check=False).returncode == 0
        path = Path(name) / "filing.xbrl"
        print(f"{path.stat().st_size / 1e6:.1f} MB")
        times = best_times({"bare": lambda: bare_parse(path), "uspcal": lambda: read_xbrl(path)}, arguments.repeats)
    return report([Target("Times a bare parse", times["uspcal"] / times["bare"], most=MOST_TIMES_BARE_PARSE)]) and fits


if __name__ == "__main__":
    sys.exit(not main())
