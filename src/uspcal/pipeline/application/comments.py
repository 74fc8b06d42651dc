"""Where each comment stands. What the study alone can rule out is an error; what the run rules out, a warning."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from uspcal.findings import Finding, InputError, Message, Problems, did_you_mean, gravest_first
from uspcal.methods.table import METHODS
from uspcal.pipeline.application.writings import Written
from uspcal.pipeline.calibrating.requests import Request
from uspcal.results import MethodResult, Results
from uspcal.results.revision import RevisionResult
from uspcal.results.second_round import OVERALL, Comment
from uspcal.study.document import KeyPath, dotted
from uspcal.study.loading import StudyFile
from uspcal.study.second_round import Comment as Keys

Requests = Callable[[Keys], Sequence[Request]]  # those of the parameter that a comment names


@dataclass(frozen=True)
class LoadedComment:
    key: str
    about: Keys
    methods: tuple[str, ...]  # those that have its year or its test
    comment: Comment


def load_comments(
    study_file: StudyFile, requests: Requests, written: Mapping[KeyPath, Written], problems: Problems
) -> Iterator[LoadedComment]:
    study = study_file.study
    for index, about in enumerate(study.application.comments):
        keys = ("application", "comments", index)
        with problems.gathering():
            place = study_file.document.place(keys)
            if about.segment and about.segment not in study.segments:
                cause = f"'{about.segment}' is not among the study's segments."
                raise InputError.at(place, cause, did_you_mean(about.segment, study.segments))
            if about.revision and about.revision not in study.revision.modules:
                cause = f"The study has no '{about.revision}' under 'revision'."
                raise InputError.at(place, cause, "Correct the name, or remove the comment.")
            methods = () if about.finding else _methods(about, requests(about), place)
            comment = Comment(
                year=about.year,
                test=about.test,
                finding=about.finding,
                segment=about.segment,
                blocks=written[(*keys, "text")].blocks,
            )
            yield LoadedComment(dotted(keys), about, methods, comment)


def _methods(about: Keys, requests: Sequence[Request], place: str) -> tuple[str, ...]:
    if not requests:
        cause = f"The study lists no method for the {about.risk} risk of '{about.segment}'."
        raise InputError.at(place, cause, "Correct 'risk' or 'segment', or remove the comment.")
    if not (named := [each for each in requests if about.method in (None, each.name)]):
        cause = f"'{about.method}' is not among the methods listed for this parameter."
        raise InputError.at(place, cause, did_you_mean(about.method, (each.name for each in requests)))
    if about.test:
        tests = {each.name: _tests_of(each.name) for each in named}
        if not (having := tuple(name for name in tests if about.test in tests[name])):
            remedy = did_you_mean(about.test, dict.fromkeys(test for each in tests.values() for test in each))
            raise InputError.at(place, f"'{about.test}' is not a test of {' or '.join(tests)}.", remedy)
        return having
    # A year that the study leaves out may need a comment most of all.
    years = {each.name: each.whole.years.tolist() for each in named}
    having = tuple(name for name in years if about.year in years[name])
    if not having and (held := [year for each in years.values() for year in each]):
        cause = f"The data run from {min(held)} to {max(held)}, and do not hold {about.year}."
        raise InputError.at(place, cause, "Correct the year, or remove the comment.")
    return having


def _tests_of(method: str) -> list[str]:
    return [*(test for ids in METHODS[method].conditions.assumed for test in ids), OVERALL]


def with_comments(results: Results, comments: Sequence[LoadedComment]) -> Results:
    for each in comments:
        placed = _on_finding(results, each) if each.about.finding else _on_method(results, each)
        results = placed or _with_warning(results, each)
    return results


def _on_finding(results: Results, each: LoadedComment) -> Results | None:
    application, comment = results.application, each.comment
    if application is None or not any(map(comment.is_on, results.findings)):
        return None
    commented = application.model_copy(update={"comments": (*application.comments, comment)})
    return results.model_copy(update={"application": commented})


def _on_method(results: Results, each: LoadedComment) -> Results | None:
    about, comment = each.about, each.comment
    if about.revision:
        if not _has_place(revision := results.revision[about.revision], comment):
            return None
        revision = revision.model_copy(update={"comments": (*revision.comments, comment)})
        return results.model_copy(update={"revision": results.revision | {about.revision: revision}})
    key, risk = str(about.segment), about.risk or "premium"
    parameter = results.segments[key].parameters[risk]
    if not (names := [name for name in each.methods if _has_place(parameter.methods[name], comment)]):
        return None
    name = parameter.used if parameter.used in names else names[0]
    method = parameter.methods[name].model_copy(update={"comments": (*parameter.methods[name].comments, comment)})
    parameter = parameter.model_copy(update={"methods": parameter.methods | {name: method}})
    segment = results.segments[key].model_copy(update={risk: parameter})
    return results.model_copy(update={"segments": results.segments | {key: segment}})


def _has_place(method: MethodResult | RevisionResult, comment: Comment) -> bool:
    return method.status == "ok" and comment.test in (None, OVERALL, *(test.id for test in method.tests))


def _with_warning(results: Results, each: LoadedComment) -> Results:
    if code := each.about.finding:
        elsewhere = any(finding.code == code for finding in results.findings)
        why = (
            Message("the finding {code} is raised, but 'segment' does not say where", code=code)
            if elsewhere
            else Message("the run raises no finding {code}", code=code)
        )
    else:
        why = Message("its method is not applicable, or did not make that test")
    message = Message("The comment {key} is not printed, because {why}.", key=each.key, why=why)
    findings = (*results.findings, Finding("warning", "comment_unmatched", message, each.about.segment))
    return results.model_copy(update={"findings": gravest_first(findings)})
