"""The undertaking's own words: typed in the study, or in a Markdown file."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, Discriminator, Field, Tag

from uspcal.study.fields import FilePath, Section, Text, refusal


class StatementFile(Section):
    file: FilePath = Field(description="A Markdown file.")
    images: dict[Text, FilePath] = Field({}, description="By its link, an image that is not where the link says.")


def _not_a_file_name(text: str) -> str:
    if re.fullmatch(r"\S+\.(md|markdown|txt|docx?|pdf)", text.strip(), re.IGNORECASE):
        cause = f"'{text.strip()}' looks like a file, but would be printed as the statement itself."
        raise refusal(cause, "Name a Markdown file as {file: statement.md}.")
    return text


def _form(statement: Any) -> str:
    return "<file>" if isinstance(statement, dict | StatementFile) else "<text>"


Words = Annotated[
    Annotated[Text, AfterValidator(_not_a_file_name), Tag("<text>")] | Annotated[StatementFile, Tag("<file>")],
    Discriminator(_form),
]
