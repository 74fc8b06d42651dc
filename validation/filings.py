"""Reads EIOPA's sample instances, and compares each triangle and premium with a plain search of the whole document.

python validation/filings.py ANNUAL.xbrl PUBLIC.xbrl

The samples come with EIOPA's taxonomy, and their figures are random. The exit status is 1 if anything differs.
"""

import argparse
import math
import sys
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

from uspcal.reading.filings.opening import filing_in

# In the order of the templates.
METRICS = ["mi289", "mi84", "mi88", "mi291", "mi85", "mi89", "mi292", "mi86", "mi90"]
TRIANGLES = [
    (measure, basis) for basis in ("gross", "ceded", "net") for measure in ("paid", "best_estimate", "case_reserve")
]


def searched(path: Path) -> dict[object, list[float]]:
    """It goes by the samples' context ids, which spell out the dimensions, and which the reader never looks into."""
    found: dict[object, list[float]] = defaultdict(list)
    for fact in ElementTree.parse(path).getroot():
        metric, parts = fact.tag.rpartition("}")[2], fact.get("contextRef", "").split("_")
        members = {part[:2]: part[2:] for part in parts}
        if metric in METRICS and "DY" in members and members.get("TA") != "x6":
            found[TRIANGLES[METRICS.index(metric)]].append(float(fact.text or ""))
        elif metric == "mi505" and parts == ["BLx73", "DIx5", "IZx18", "VGx84"]:
            found["net earned premium of motor liability"].append(float(fact.text or ""))
        elif metric == "mi2003" and parts == ["BLx73", "VGx80", "VLx5"]:
            found["net claims provision of motor liability"].append(float(fact.text or ""))
    return found


def agrees(path: Path) -> bool:
    filing = filing_in(path)
    assert filing, f"{path} is no filing"
    read: dict[object, list[float]] = defaultdict(list)
    for claims in filing.claims.values():
        for triangle, cells in claims.triangles.items():
            read[triangle] += cells.values()
    motor = filing.figures["motor_liability"]
    read["net earned premium of motor liability"] = [motor.premium("earned", "net") or math.nan]
    read["net claims provision of motor liability"] = [motor.reserve_volume or math.nan]
    expected = searched(path)
    differing = [key for key in {*read, *expected} if sorted(read[key]) != sorted(expected[key])]
    print(f"{path.name}: {filing.closing}, {filing.currency}, {len(filing.segments)} segments")
    print(f"  triangles of {', '.join(filing.claims)}")
    print(f"  {sum(map(len, read.values()))} figures; differing: {differing or 'none'}")
    return not differing


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", type=Path, nargs="+")
    results = [agrees(path) for path in parser.parse_args().instances]
    sys.exit(not all(results))
