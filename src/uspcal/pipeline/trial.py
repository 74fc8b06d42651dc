"""The parts of a run that a screen needs: the figures without simulation, and the evidence of one part."""

from dataclasses import dataclass, replace

from uspcal.findings import Finding
from uspcal.law import Law
from uspcal.pipeline.calibrating.choice import choice_findings
from uspcal.pipeline.calibrating.revision import revision_results
from uspcal.pipeline.calibrating.segments import segment_results
from uspcal.pipeline.capital.modules import no_scr_findings, solvency
from uspcal.pipeline.capital.risk_margin import risk_margin_of
from uspcal.pipeline.capital.undertaking import shocks_of, solvency_of
from uspcal.pipeline.load import LoadedStudy
from uspcal.pipeline.run import compute_results
from uspcal.pipeline.scenarios import part_for_evidence
from uspcal.results import Results, Risk, Scr, SegmentResult, Solvency
from uspcal.results.revision import RevisionResult


@dataclass(frozen=True)
class Figures:
    """As a run gives them, but with no test, interval or assessment."""

    segments: dict[str, SegmentResult]
    revision: dict[str, RevisionResult]
    scr: Scr
    solvency: Solvency | None
    findings: tuple[Finding, ...]  # on the methods, the choice between them and the capital
    ratios: dict[tuple[str, Risk, str], dict[int, float]]  # a method's loss or run-off ratios, years left out included


def figures_of(loaded: LoadedStudy, revision: dict[str, RevisionResult] | None = None) -> Figures:
    """`revision` spares its calculation, which is the longest, when the annuities and the law are the same."""
    study, law = loaded.study, Law(loaded.study.law_in_force_on)
    segments = segment_results(loaded, law, None)
    revision = revision_results(loaded, law, None) if revision is None else revision
    no_scr = no_scr_findings(study)
    scr = Scr() if no_scr else solvency(segments, law)
    whole, on_capital = solvency_of(study, scr, shocks_of(revision), law, risk_margin_of(loaded, segments, law))
    on_methods = (
        replace(finding, segment=key)
        for key, segment in segments.items()
        for risk, parameter in segment.parameters.items()
        for finding in choice_findings(risk, parameter)
    )
    ratios = {
        (key, risk, request.name): {
            int(year): float(y / x)
            for year, x, y in zip(history.years, history.exposure, history.outcome, strict=True)
            if x > 0
        }
        for (key, risk), requests in loaded.requests.items()
        for request in requests
        if (history := request.whole.ratio_history())
    }
    return Figures(segments, revision, scr, whole, (*on_methods, *no_scr, *on_capital), ratios)


def evidence_of(loaded: LoadedStudy, segment: str | None) -> Results:
    """A run of one segment alone, or with None of revision risk. It draws what a run of the whole study draws."""
    return compute_results(part_for_evidence(loaded, [segment] if segment else [], revision=not segment))
