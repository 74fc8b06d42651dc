"""The dossier: its cover and the order of its chapters."""

from datetime import date

from uspcal.language import _, format_value, speaking
from uspcal.reporting.chapters.annexes.classical import write_classical_annex
from uspcal.reporting.chapters.annexes.data import write_data_annex
from uspcal.reporting.chapters.annexes.directories import write_directories
from uspcal.reporting.chapters.annexes.law import write_law_annex
from uspcal.reporting.chapters.application.chapter import write_application
from uspcal.reporting.chapters.application.replies import write_attachments, write_replies
from uspcal.reporting.chapters.application.sign_off import write_sign_off
from uspcal.reporting.chapters.capital.chapter import write_capital
from uspcal.reporting.chapters.cross_checks.annex import write_cross_check_annex
from uspcal.reporting.chapters.cross_checks.chapter import write_cross_checks
from uspcal.reporting.chapters.findings import write_findings
from uspcal.reporting.chapters.methodology import write_methodology
from uspcal.reporting.chapters.revision import write_revision
from uspcal.reporting.chapters.segments.chapter import write_segments
from uspcal.reporting.chapters.summary.chapter import write_summary
from uspcal.reporting.chapters.update import write_update
from uspcal.reporting.chapters.what_if.chapter import write_what_if
from uspcal.reporting.document import Content, Cover, Document
from uspcal.reporting.pdf.render import render_pdf
from uspcal.reporting.wording import amounts_unit
from uspcal.results import Results

_CHAPTERS = (
    write_summary,
    write_findings,
    write_application,
    write_update,
    write_replies,
    write_methodology,
    write_segments,
    write_cross_checks,
    write_revision,
    write_capital,
    write_what_if,
    write_sign_off,
    write_directories,
    write_attachments,
    write_law_annex,
    write_data_annex,
    write_classical_annex,
    write_cross_check_annex,
)


def render_dossier(results: Results, logo: bytes | None = None) -> bytes:
    """The PDF, in the study's language. The same results give the same bytes."""
    return render_pdf(build_dossier(results, logo))


def build_dossier(results: Results, logo: bytes | None = None) -> Content:
    """The cover and the blocks, in the study's language, for any renderer."""
    with speaking(results.study.language):
        doc = Document()
        for write_chapter in _CHAPTERS:
            write_chapter(doc, results)
        return doc.content(cover_of(results, logo))


def cover_of(results: Results, logo: bytes | None = None) -> Cover:
    study, application = results.study, results.application
    stamps = [_("DRAFT")] if application and application.draft else []
    stamps += [_("MADE-UP DATA, NOT FOR FILING")] if study.made_up else []
    version = application.version if application else None
    facts = [
        (_("Version of the filing"), version),
        (_("Legal entity identifier"), study.lei),
        (_("Group supervisor") if study.is_group else _("Supervisor"), study.supervisor),
        (_("Reference date"), format_value(study.reference_date)),
        (_("Law in force on"), format_value(results.law.date)),
        (_("Amounts in"), amounts_unit(study)),
        (_("Calculated with"), _("uspcal {version}, seed {seed}", version=study.version, seed=study.seed)),
    ]
    return Cover(
        title=_("Group-specific parameters") if study.is_group else _("Undertaking-specific parameters"),
        dated=study.reference_date,
        subtitle=_("Calibration dossier under Articles 338 and 356 of Delegated Regulation (EU) 2015/35")
        if study.is_group
        else _("Calibration dossier under Articles 218 to 220 of Delegated Regulation (EU) 2015/35"),
        owner=study.undertaking,
        facts=[(label, value) for label, value in facts if value],
        small_print=_("Source of the data: {credit}", credit=study.credit) if study.credit else "",
        stamp=" · ".join(stamps),
        notice=(application.confidentiality or "") if application else "",
        logo=logo,
        footer=_footer(study.reference_date, version),
    )


def _footer(reference_date: date, version: str | None) -> str:
    if version is None:
        return _("Reference date {date}", date=reference_date)
    return " · ".join([_("Version {version}", version=version), format_value(reference_date)])  # no room for a label
