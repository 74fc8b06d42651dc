"""Remedies are written for the command line and the study file. Here they are put in the terms of the screens."""

import re

from uspcal.codes import register
from uspcal.findings import Finding
from uspcal.language import Message, _
from uspcal.language.errors import SENTENCE_END, translated
from uspcal.workbench.editing.labels import DATA_FIELDS, column_name, words_for

# A sentence that names a flag or a command gives way to the first of these that it holds.
_IN_PLACE_OF = {
    "--force": Message("Ask for it to be kept under another name, and try again."),
    "--out": Message("The pack goes to the folder “reports”, beside the study. Correct the fault, or move the study."),
    "--jobs": Message("Close some programs, and try again."),
    "--only": Message("Run the study again, or ask for the pack again."),
    "'uspcal init'": Message("Start from an example, on the Studies screen."),
    "as it was filed; 'uspcal verify'": Message("Restore the pack as it was filed."),
    "'uspcal verify'": Message("“Verify a pack” lists every difference."),
    "'uspcal run' printed": Message("Paste it whole, as you were sent it."),
    "'uspcal run' wrote": Message("Name the folder of last year’s pack."),
}
_QUOTED_KEY = re.compile(r"'([a-z_]+)(?:'|: \{?([a-z_]*))")
_LISTS_OF_NAMES = ("Did you mean", "Choose from")  # what they quote is to be typed as it stands
# Only these: the name of many another key is also that of a column.
_IN_FORMS = (
    "reference_date", "law_date", "currency", "volume", "non_proportional_cover", "use", "because", "years", "basis",
    "cover",
)  # fmt: skip
_IN_YAML = ("where", "separator", "encoding", "filing", "earlier", "discounted", "with_expenses")
_WITHOUT_FORMS = re.compile(r"\b(cross_checks|scenarios|plan|revision|application)\b")


def on_screen(remedy: str, key: str | None) -> str:
    """From English into the active language. `key` is the study's key at fault."""
    sentences = [
        str(next((words for term, words in _IN_PLACE_OF.items() if term in sentence), "")) or translated(sentence)
        for sentence in SENTENCE_END.split(remedy)
    ]
    return " ".join([*sentences, *_fields_named(remedy, key or "")])


def remedy_of(finding: Finding) -> str:
    english = f"{finding.message.template} {register()[finding.code].remedy or ''}"
    return " ".join([finding.remedy, *_fields_named(english, "")])


def _fields_named(english: str, at_fault: str) -> list[str]:
    """Sentences that say where the screens have the keys that are quoted."""
    if _WITHOUT_FORMS.search(at_fault):
        return []
    of_data, of_study, in_yaml = [], [], []
    for sentence in SENTENCE_END.split(english):
        for key, value in () if sentence.startswith(_LISTS_OF_NAMES) else _QUOTED_KEY.findall(sentence):
            if key == "columns" and value:
                of_data.append(_("Column: {name}", name=column_name(value)))
            elif key in DATA_FIELDS and key != at_fault:  # the study has a `unit` of its own
                of_data.append(str(DATA_FIELDS[key]))
            elif key in _IN_FORMS and not at_fault.endswith(key):
                of_study.append(words_for((key,))[0])
            elif key in _IN_YAML:
                in_yaml.append(key)
    sentences = (
        (of_data, _("On the Data screen, see {fields}.", fields=_quoted(of_data))),
        (of_study, _("On the Study screen, see {fields}.", fields=_quoted(of_study))),
        (in_yaml, _("Write {fields} under YAML, on the Study screen.", fields=_quoted(in_yaml))),
    )
    return [sentence for named, sentence in sentences if named]


def _quoted(names: list[str]) -> str:
    return ", ".join(_("“{name}”", name=name) for name in dict.fromkeys(names))
