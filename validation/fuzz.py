"""Does any study or table end in something other than results or a clear refusal?

    python validation/fuzz.py [--seed 1] [--first 0] [--cases 1000] [--run-share 0.3] [--keep FOLDER]

Each case is a part of an example, or the starter, with its keys, its tables or both mutated. It is checked, and a share
of those accepted are run to a pack. A traceback, a warning, a NaN or a hang is a fault. A case depends only on the seed
and its number, so `--first N --cases 1` repeats it; `--keep` saves the files and traceback of each kind of fault.
Exits with 1 if there is one. The limit on processor time needs a POSIX system.
"""

import argparse
import io
import math
import re
import shutil
import signal
import sys
import traceback
import warnings
from collections import Counter
from contextlib import redirect_stderr, redirect_stdout
from copy import deepcopy
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import yaml
from fuzz_mutations import damaged_bytes, damaged_workbook, mutate_keys, mutated_table, nodes, workbook_of

import uspcal
from uspcal.cli import display
from uspcal.cli.checking import show_check
from uspcal.pack.writing import write_pack
from uspcal.pipeline.check import check
from uspcal.pipeline.load import load_study
from uspcal.pipeline.run import compute_results
from uspcal.starter.writing import write_starter

CONFIGS = Path(__file__).parent.parent / "configs"
SIMULATIONS, DRAWS, ITERATIONS = 199, 1000, 200
OPTIONS = {name: {"simulations": DRAWS} for name in ("bootstrap", "mack_bootstrap")}
OPTIONS |= {name: {"loss_ratios": "0.7"} for name in ("loss_ratio", "bornhuetter_ferguson", "benktander")}
OPTIONS["credibility_blend"] = {"loss_ratios": "0.7", "deviations": "0.1"}
HANG_SECONDS = 40
LEDGER_ROWS = 1500
NOT_A_NUMBER = re.compile(r"(?<![\w'.-])-?(nan|inf)(?![\w'])")


class Hang(KeyboardInterrupt):
    """No handler of the product may take it for a damaged file."""


def hang(*_):
    raise Hang


def starting_studies(home):
    """Small studies, so that a case is quick: each example cut into its segments."""
    shutil.copytree(CONFIGS / "data", home / "data")
    for ledger in home.rglob("*ledger.csv"):
        header, *rows = ledger.read_text().splitlines()
        claims = sorted({row.split(",")[0] for row in rows})
        kept = set(claims[:: len(rows) // LEDGER_ROWS])
        rows = [row for row in rows if row.split(",")[0] in kept or re.search("FOG|ICE", row)]
        ledger.write_text("\n".join([header, *rows]))
    paths = [*sorted(CONFIGS.glob("*.yaml")), write_starter(home)[0]]
    studies = [part for path in paths for part in parts(yaml.load(path.read_text("utf-8"), yaml.BaseLoader))]
    starter = studies[-2]
    (home / "last_year.yaml").write_text(yaml.safe_dump(starter | {"reference_date": "2024-12-31"}))
    uspcal.run_study(home / "last_year.yaml", out=home)
    return [*studies[:-1], starter | {"previous": "last_year"}, *with_cross_checks(studies)]


def parts(study):
    for key, segment in study["segments"].items():
        part = deepcopy(study) | {"segments": {key: segment}, "simulations": SIMULATIONS}
        part["scenarios"] = {name: s for name, s in study.get("scenarios", {}).items() if key in s["segments"]}
        if part.get("application"):
            stated = {name: text for name, text in part["application"].items() if text}  # the starter's are blank
            part["application"] = stated | {
                "segments": {k: v for k, v in stated.get("segments", {}).items() if k == key}
            }
        if key != "income_protection":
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


def write_case(rng, studies, home, folder):
    study = deepcopy(rng.choice(studies))
    named = [value for _, _, value in nodes(study) if isinstance(value, str) and len(value) < 80]
    names = sorted({name for name in named if name and (home / name).is_file()})
    if "previous" in study:
        names += ["last_year/manifest.json", "last_year/results.json"]
    files = {name: (home / name).read_bytes() for name in names}
    study["language"] = rng.choice(["en", "en", "fr"])
    kind = rng.choices(["keys", "tables", "both", "text"], [8, 10, 2, 1])[0]
    for _ in range(rng.choice([1, 1, 2]) if kind in ("tables", "both") else 0):
        mutate_file(rng, study, files)
    for _ in range(rng.choice([1, 1, 2, 3]) if kind in ("keys", "both") else 0):
        mutate_keys(rng, study)
    text = yaml.safe_dump(study, sort_keys=False, allow_unicode=True).encode()
    for name, content in (files | {"study.yaml": damaged_bytes(rng, text) if kind == "text" else text}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def mutate_file(rng, study, files):
    name = rng.choice(sorted(files))
    if name.endswith(".xlsx"):
        files[name] = damaged_workbook(rng, files[name])
    elif not name.endswith(".csv") or rng.random() < 0.12:
        files[name] = damaged_bytes(rng, files[name])
    else:
        rows = mutated_table(rng, [line.split(",") for line in files[name].decode("latin-1").splitlines()])
        files[name] = "\n".join(",".join(row) for row in rows).encode()
        if rng.random() < 0.1:
            del files[name]
            files[f"{name}.xlsx"] = workbook_of(rows)
            for parent, key, value in list(nodes(study)):
                if value == name:
                    parent[key] = f"{name}.xlsx"


def is_quick(study):
    """A mutation may ask for a million draws, which is slow and no hang."""
    sections = [section for _, section in study.walk()]
    budgets = [getattr(section, "simulations", 0) or 0 for section in sections]
    budgets += [20 * (s.max_iterations or math.inf) for s in sections if hasattr(s, "max_iterations")]
    return max(budgets) <= 20 * DRAWS and study.simulations <= DRAWS


def outcome_of(folder, *, run):
    printed = io.StringIO()
    with redirect_stdout(printed), redirect_stderr(printed):
        try:
            loaded = load_study(folder / "study.yaml")
            show_check(check(loaded))
            if run := run and is_quick(loaded.study):
                results = compute_results(loaded)
                write_pack(results, loaded, folder / "pack")
                printed.write(results.to_json())
        except uspcal.InputError as error:
            assert error.problems and all(p.place and p.cause and p.remedy for p in error.problems), "a bare refusal"
            display.show_problems(error.problems)
            return "refused"
    # The figures are guarded by the JSON writer; this finds a NaN that was put into a sentence.
    if found := NOT_A_NUMBER.search(text := printed.getvalue()):
        raise AssertionError(f"printed: {text[max(0, found.start() - 100) : found.end() + 40]}")
    return "run" if run else "checked"


def kind_of(error):
    frames = traceback.extract_tb(error.__traceback__)
    last = next((frame for frame in reversed(frames) if "uspcal" in Path(frame.filename).parts), frames[-1])
    return f"{type(error).__name__} in {'/'.join(Path(last.filename).parts[-2:])}:{last.lineno}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--cases", type=int, default=1000)
    parser.add_argument("--run-share", type=float, default=0.3)
    parser.add_argument("--keep", type=Path)
    options, outcomes, faults = parser.parse_args(), Counter(), Counter()
    signal.signal(signal.SIGPROF, hang)
    warnings.simplefilter("error")
    with TemporaryDirectory() as scratch:
        home, folder = Path(scratch) / "home", Path(scratch) / "case"
        studies = starting_studies(home)
        for number in range(options.first, options.first + options.cases):
            rng = Random(f"{options.seed}/{number}")
            write_case(rng, studies, home, folder)
            signal.setitimer(signal.ITIMER_PROF, HANG_SECONDS)
            try:
                outcomes[outcome_of(folder, run=rng.random() < options.run_share)] += 1
            except (Exception, Hang) as error:
                outcomes["faulty"] += 1
                faults[kind := kind_of(error)] += 1
                if faults[kind] == 1:
                    print(f"case {number}: {kind}: {str(error)[:200]}", flush=True)
                    if options.keep:
                        (folder / "traceback.txt").write_text(traceback.format_exc())
                        shutil.copytree(folder, options.keep / f"{options.seed}-{number}", dirs_exist_ok=True)
            finally:
                signal.setitimer(signal.ITIMER_PROF, 0)
            shutil.rmtree(folder)
            if outcomes.total() % 250 == 0 or outcomes.total() == options.cases:
                counts = ", ".join(f"{count} {name}" for name, count in outcomes.most_common())
                print(f"{outcomes.total()} cases: {counts}", flush=True)
    for kind, count in faults.most_common():
        print(f"{count:5} {kind}")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
