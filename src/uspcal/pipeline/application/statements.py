"""The statements that a study's methods call for: those it gives, and those it lacks."""

from collections.abc import Iterator, Mapping, Sequence

from uspcal.findings import Finding, Message, Problems
from uspcal.law import SEGMENTS, Law
from uspcal.methods.revision.record import REVISION, TITLES
from uspcal.pipeline.application.replies import check_questions, replies_of
from uspcal.pipeline.application.topics import OF_THE_DATA, OF_THE_WHOLE, Topic
from uspcal.pipeline.application.writings import Written
from uspcal.pipeline.calibrating.calibrate import Setting, calibrate
from uspcal.pipeline.calibrating.requests import Request
from uspcal.reading.documents.images import read_image
from uspcal.results import Risk
from uspcal.results.application import DRAFT, INCOMPLETE, Application, LawCheck, Statement, Subject
from uspcal.study.document import KeyPath, dotted
from uspcal.study.loading import StudyFile
from uspcal.study.methods import STANDARD
from uspcal.study.schema import Study

MISSING = "statement_missing"

Requests = Mapping[tuple[str, Risk], Sequence[Request]]


def check_application(study_file: StudyFile, problems: Problems) -> None:
    study, place = study_file.study, study_file.document.place
    for part, studied in (("segments", study.segments), ("revision", study.revision.modules)):
        for key in getattr(study.application, part):
            if key not in studied:
                cause = f"These statements are about '{key}', which is not under the study's '{part}'."
                problems.add(place(("application", part, key)), cause, "Correct the name, or remove them.")
    check_questions(study_file, problems)
    if (start := study.application.start_date) and start < study.reference_date:
        cause = f"The parameters would start on {start}, before their data close on {study.reference_date}."
        problems.add(place(("application", "start_date")), cause, "Give the date from which they are to be used.")


def logo_of(study_file: StudyFile) -> bytes | None:
    name, document = study_file.study.application.logo, study_file.document
    return read_image(document.folder.locate(name), document.place(("application", "logo"))) if name else None


def application_of(study: Study, requests: Requests, written: Mapping[KeyPath, Written]) -> Application:
    """Without its compliance table, which needs the results."""
    section, subjects = study.application, tuple(_subjects(study, requests))

    def statement(name: str, topic: Topic, keys: KeyPath, about: Sequence[Subject] = ()) -> Statement:
        words = written.get(keys, Written(()))
        return Statement(
            topic=name,
            key=dotted(keys),
            title=topic.title,
            asked=topic.asked,
            subjects=tuple(about),
            given=keys in written or (name in OF_THE_WHOLE and bool(getattr(section, name))),
            blocks=words.blocks,
            file=words.file,
        )

    whole = {name: topic for name, topic in OF_THE_WHOLE.items() if subjects and topic.applies(study)}
    statements = [statement(name, topic, ("application", name)) for name, topic in whole.items()]
    for name, topic in OF_THE_DATA.items():
        concerned = [subject for subject in subjects if topic.methods is None or subject.method in topic.methods]
        statements += (statement(name, topic, keys, about) for keys, about in _places(name, concerned, written).items())
    return Application(
        draft=any(is_essential(each) for each in statements if not each.given),
        start_date=section.start_date,
        signatories=section.signatories,
        confidentiality=section.confidentiality,
        law_check=LawCheck(**dict(section.law_check)) if section.law_check else None,
        subjects=subjects,
        statements=tuple(statements),
        version=section.version,
        questions=tuple(replies_of(study, written)),
    )


def is_essential(statement: Statement) -> bool:
    """Whether the dossier is a draft without it."""
    return (OF_THE_WHOLE | OF_THE_DATA)[statement.topic].draft_without


def gap_findings(application: Application) -> Iterator[Finding]:
    """For `check`: each gap with its key."""
    for gap in application.gaps:
        message = Message("{key} is missing. {asked}", key=gap.key, asked=gap.asked)
        yield Finding("warning", MISSING, message)


def draft_findings(application: Application) -> Iterator[Finding]:
    """For the results, which hold the gaps themselves."""
    if (gaps := application.gaps) and not application.draft:
        message = Message("The application is incomplete until the undertaking makes the statements that are missing.")
        yield Finding("warning", INCOMPLETE, message)
    elif gaps:
        message = Message("DRAFT dossier. Statements missing: {count}; 'uspcal check' lists them.", count=len(gaps))
        yield Finding("warning", DRAFT, message)


def _subjects(study: Study, requests: Requests) -> Iterator[Subject]:
    for key in (key for key in SEGMENTS if key in study.segments):
        for risk, choice in study.segments[key].choices.items():
            if choice.methods and choice.use != STANDARD:
                method = choice.use or _highest(study, key, requests[key, risk])
                yield Subject(segment=key, risk=risk, method=method, name=SEGMENTS[key].name)
    for module in ("life", "health"):
        if module in study.revision.modules:
            yield Subject(segment=None, risk=module, method=REVISION.name, name=TITLES[module])


def _highest(study: Study, key: str, requests: Sequence[Request]) -> str:
    """The method that is taken when the study names none."""
    if len(requests) == 1:
        return requests[0].name
    setting = Setting(key, study.segments[key].non_proportional_cover, Law(study.law_in_force_on))
    sigmas = {request.name: calibrate(request, setting).sigma for request in requests}
    return max(sigmas, key=lambda name: (sigmas[name] is not None, sigmas[name] or 0.0))


def _places(
    topic: str, subjects: Sequence[Subject], written: Mapping[KeyPath, Written]
) -> dict[KeyPath, list[Subject]]:
    """The keys that hold the topic for each subject, or that should."""
    common: KeyPath = ("application", topic)
    by_segment = any(keys[0] == "application" and keys[-1] == topic for keys in written)
    places: dict[KeyPath, list[Subject]] = {}
    for subject in subjects:
        part = ("segments", subject.segment) if subject.segment else ("revision", subject.risk)
        own: KeyPath = ("application", *part, topic)
        candidates, lacking = [own, common], own if by_segment else common
        if topic == "accuracy":
            lacking = (*part, subject.risk, "because")
            candidates = [own, lacking, common]
        places.setdefault(next((keys for keys in candidates if keys in written), lacking), []).append(subject)
    return places
