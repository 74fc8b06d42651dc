"""The preparer's checklist: what is left to do before filing, with the study's keys. It is not for the supervisor."""

from collections.abc import Iterable

from uspcal.findings import Finding
from uspcal.language import _, format_value, speaking
from uspcal.reporting.document import Column, Content, Cover, Document, Row, strong
from uspcal.reporting.wording import segment_name, severity_label
from uspcal.results import Results


def build_checklist(results: Results) -> Content:
    """The cover and the blocks, in the study's language, for any renderer."""
    with speaking(results.study.language):
        doc = Document()
        for write in (_statements, _implausible_figures, _warnings, _law, _study_and_files):
            write(doc, results)
        _filing(doc)
        return doc.content(_cover(results))


def _cover(results: Results) -> Cover:
    study = results.study
    return Cover(
        title=_("Checklist before filing"),
        dated=study.reference_date,
        subtitle=_("For the preparer of the application. It is not part of the dossier."),
        owner=study.undertaking,
        facts=[
            (_("Reference date"), format_value(study.reference_date)),
            (_("Study"), study.file),
            (_("Calculated with"), _("uspcal {version}, seed {seed}", version=study.version, seed=study.seed)),
        ],
        stamp=_("MADE-UP DATA, NOT FOR FILING") if study.made_up else "",
        footer=_("Reference date {date}", date=study.reference_date),
    )


def _statements(doc: Document, results: Results) -> None:
    if not (gaps := results.application.gaps if results.application else ()):
        return
    doc.chapter(_("Statements to write"))
    doc.paragraph(_("Write each under its key, as text or as {example}.", example="{file: statement.md}"))
    columns = [Column(_("Statement")), Column(_("What it must say")), Column(_("Key in the study"))]
    doc.table("", columns, ([strong(str(gap.title)), str(gap.asked), gap.key] for gap in gaps), compact=True)


def _implausible_figures(doc: Document, results: Results) -> None:
    if results.unexplained:
        doc.chapter(_("Implausible figures to correct or explain"))
        doc.paragraph(
            _(
                "Check the data and their unit. If a figure is right, give its code and your reason under 'accept', in "
                "its segment or beside its annuities. Until then the dossier is a draft."
            )
        )
        _table(doc, results.unexplained)


def _warnings(doc: Document, results: Results) -> None:
    told = [f for f in results.findings if f.audience == "supervisor" and f.severity != "note" and not f.is_implausible]
    if told:
        doc.chapter(_("Errors and warnings that the supervisor will read"))
        doc.paragraph(_("Remove the cause of each, or be ready to answer it."))
        _table(doc, told)


def _law(doc: Document, results: Results) -> None:
    doc.chapter(_("Legal texts to check"))
    if check := results.application and results.application.law_check:
        doc.paragraph(_("The study records this check, by {by} on {date}.", by=check.by, date=check.date))
    else:
        doc.paragraph(
            _(
                "Check the rules below against the Official Journal, and with them the 2019 amendments to the annexes, "
                "which uspcal takes from the PRA Rulebook. Then record who did so, and when, under "
                "'application.law_check': the dossier will state it."
            )
        )
    law, comparison = results.law, results.law_comparison
    if comparison and comparison.reason:
        remedy = _("To compare the two laws, set 'non_proportional_cover' to true or false in each of those segments.")
        doc.paragraph(f"{comparison.reason} {remedy}")
    rules = [(str(act.change), _("Regulation {act}", act=act.act), act.certainty) for act in law.versions]
    values = (*law.values, *(comparison.rules if comparison else ()))
    rules += ((str(value.title), str(value.source), value.certainty) for value in values)
    reasons = {"second_hand": _("Taken from secondary sources"), "our_reading": _("The text is silent or misprinted")}
    if rows := [(rule, source, reasons[kind]) for rule, source, kind in dict.fromkeys(rules) if kind in reasons]:
        doc.table("", [Column(_("Rule")), Column(_("Source")), Column(_("Why it needs a check"))], rows, compact=True)


def _study_and_files(doc: Document, results: Results) -> None:
    if findings := [finding for finding in results.findings if finding.audience == "preparer"]:
        doc.chapter(_("How the study and its files were read"))
        doc.paragraph(_("Confirm that each of these is as you intended. The dossier does not list them."))
        _table(doc, findings)


def _filing(doc: Document) -> None:
    doc.chapter(_("Filing"))
    doc.bullets(
        [
            _("State any adjustment that was made to the data before the files were written."),
            _("File in an official language of the home state, or in one agreed with the supervisor."),
            _("Run 'uspcal verify' on the pack, and send its seal apart from the pack."),
            _("Have the sign-off page of the sealed dossier signed."),
        ]
    )


def _table(doc: Document, findings: Iterable[Finding]) -> None:
    rows: list[Row] = [
        [severity_label(each), segment_name(each.segment), _with_remedy(each), each.code] for each in findings
    ]
    columns = [Column(_("Severity")), Column(_("Segment")), Column(_("Finding")), Column(_("Code"))]
    doc.table("", columns, rows, compact=True)


def _with_remedy(finding: Finding) -> str:
    return f"{finding.message} {finding.remedy}".rstrip()
