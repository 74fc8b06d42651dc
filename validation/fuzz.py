"""Does any study or table end in something other than results or a clear refusal?

    python validation/fuzz.py [--seed 1] [--first 0] [--cases 1000] [--run-share 0.3] [--keep FOLDER]

Each case is a study of fuzz_studies.py with its keys, its files or both mutated, two such studies mixed, or mutated
files for `init --from`. It is checked, and a share of those accepted are run to a pack and a board paper. A traceback,
a warning, a NaN, a hang, a refusal without place, cause and remedy, or a drafted study that is refused is a fault. A
case depends only on the seed and its number, so `--first N --cases 1` repeats it; `--keep` saves the files and
traceback of each kind of fault. Exits with 1 if there is one. The limit on processor time needs a POSIX system.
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
from fuzz_mutations import (
    damaged_bytes,
    damaged_workbook,
    damaged_xml,
    mix,
    mutate_keys,
    mutated_table,
    nodes,
    workbook_of,
)
from fuzz_studies import DRAFTS, DRAWS, starting_studies

import uspcal
from uspcal.cli import display
from uspcal.cli.checking import show_check
from uspcal.cli.drafts import show_draft
from uspcal.language import speaking
from uspcal.pack.writing import write_pack
from uspcal.pipeline.advice import advise
from uspcal.pipeline.check import check
from uspcal.pipeline.load import load_study
from uspcal.pipeline.run import compute_results
from uspcal.reporting.board.paper import build_board_paper
from uspcal.reporting.pdf.render import render_pdf

HANG_SECONDS = 40
DRAFT_SHARE = 0.12
NOT_A_NUMBER = re.compile(r"(?<![\w'.-])-?(nan|inf)(?![\w'])")


class Hang(KeyboardInterrupt):
    """No handler of the product may take it for a damaged file."""


def hang(*_):
    raise Hang


def draft_case(rng, home):
    files = {Path(name).name: (home / name).read_bytes() for name in rng.choice(DRAFTS)}
    mutate_files(rng, {}, files)
    return files


def study_case(rng, studies, home):
    study = deepcopy(rng.choice(studies))
    kind = rng.choices(["keys", "tables", "both", "text", "mixed"], [8, 10, 2, 1, 4])[0]
    if kind == "mixed":
        alike = [
            other for other in studies if all(other.get(key) == study.get(key) for key in ("reference_date", "unit"))
        ]
        mix(rng, study, deepcopy(rng.choice(alike)))
    named = [value for _, _, value in nodes(study) if isinstance(value, str) and len(value) < 80]
    names = sorted({name for name in named if name and (home / name).is_file()})
    if "previous" in study:
        names += [f"{study['previous']}/{name}.json" for name in ("manifest", "results")]
    files = {name: (home / name).read_bytes() for name in names}
    study["language"] = rng.choice(["en", "en", "fr"])
    if kind in ("tables", "both"):
        mutate_files(rng, study, files)
    for _ in range(rng.choice([1, 1, 2, 3]) if kind in ("keys", "both") else 0):
        mutate_keys(rng, study)
    text = yaml.safe_dump(study, sort_keys=False, allow_unicode=True).encode()
    return files | {"study.yaml": damaged_bytes(rng, text) if kind == "text" else text}


def write_case(rng, studies, home, folder):
    files = draft_case(rng, home) if rng.random() < DRAFT_SHARE else study_case(rng, studies, home)
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def mutate_files(rng, study, files):
    for name in rng.sample(sorted(files), min(rng.choice([1, 1, 2]), len(files))):
        mutate_file(rng, study, files, name)


def mutate_file(rng, study, files, name):
    if name.endswith(".xlsx"):
        files[name] = damaged_workbook(rng, files[name])
    elif name.endswith(".xbrl"):
        files[name] = damaged_xml(rng, files[name])
    elif not name.endswith(".csv") or rng.random() < 0.12:
        files[name] = damaged_bytes(rng, files[name])
    else:
        rows = mutated_table(rng, [line.split(",") for line in files[name].decode("latin-1").splitlines()])
        rows = mutated_table(rng, rows) if rng.random() < 0.2 else rows
        files[name] = "\n".join(",".join(row) for row in rows).encode()
        if rng.random() < 0.1:
            del files[name]
            files[f"{name}.xlsx"] = workbook_of({"Sheet1": rows})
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
    is_draft = not (path := folder / "study.yaml").exists()
    with redirect_stdout(printed), redirect_stderr(printed):
        try:
            if is_draft:
                show_draft(uspcal.draft_study(folder, sorted(folder.iterdir())))
            loaded = load_study(path)
            show_check(check(loaded))
            if run := run and is_quick(loaded.study):
                results = compute_results(loaded)
                write_pack(results, loaded, folder / "pack")
                with speaking(results.study.language):
                    render_pdf(build_board_paper(results, advise(results)))
                printed.write(results.to_json())
        except uspcal.InputError as error:
            assert error.problems and all(p.place and p.cause and p.remedy for p in error.problems), "a bare refusal"
            assert not (is_draft and path.exists()), f"the drafted study is refused: {error}"
            display.show_problems(error.problems)
            return "refused"
    # The figures are guarded by the JSON writer; this finds a NaN that was put into a sentence.
    if found := NOT_A_NUMBER.search(text := printed.getvalue()):
        raise AssertionError(f"printed: {text[max(0, found.start() - 100) : found.end() + 40]}")
    return "run" if run else "drafted" if is_draft else "checked"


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
