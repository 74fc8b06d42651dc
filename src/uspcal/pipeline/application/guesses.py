"""The guesses that a study still lists as unconfirmed. They keep its dossier a draft."""

from collections.abc import Iterator

from uspcal.findings import Finding, Message
from uspcal.study.schema import Study


def guess_findings(study: Study) -> Iterator[Finding]:
    if study.unconfirmed:
        message = Message(
            "The dossier remains a draft until the undertaking has confirmed {count:one assumption|# assumptions} "
            "on what its data represent.",
            count=len(study.unconfirmed),
        )
        yield Finding("warning", "guesses_unconfirmed", message)
    for key, text in study.unconfirmed.items():
        message = Message("Check {key}, then delete its line under 'unconfirmed'. {text}", key=key, text=text)
        yield Finding("warning", "guess_to_confirm", message)
