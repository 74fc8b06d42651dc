"""What a filing gains as the supervisor reads it: a version, comments, and replies to questions."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from uspcal.codes import register
from uspcal.findings import did_you_mean
from uspcal.study.fields import Date, Name, Section, Text, Year, refusal
from uspcal.study.words import StatementFile, Words

LONGEST_VERSION = 24
_TABLE_OR_IMAGE = re.compile(r"\|\s*:?-{3,}|!\[[^]]*]\(")


def _version(text: str) -> str:
    name = re.sub(r"(?i)^version ", "", " ".join(text.split()))  # the dossier adds the word
    if len(name) > LONGEST_VERSION:
        cause = f"The version has {len(name)} characters, too many for the foot of a page."
        raise refusal(cause, f"Give a number or a name of at most {LONGEST_VERSION}, such as 2.")
    return name


def _no_markup(words: str | StatementFile) -> str | StatementFile:
    if isinstance(words, str) and _TABLE_OR_IMAGE.search(words):
        cause = "This text holds a Markdown table or image, which would be printed as it is typed."
        raise refusal(cause, "Move the text to a Markdown file, and name that as {file: reply.md}.")
    return words


def _printed_code(code: str) -> str:
    if code not in register():
        remedy = did_you_mean(code, register(), otherwise="Copy the code from the findings in results.json.")
        raise refusal(f"'{code}' is not the code of a finding.", remedy)
    if register()[code].audience != "supervisor":
        cause = f"The finding '{code}' is on the checklist and not in the dossier, so the comment would not be printed."
        raise refusal(cause, "Remove the comment, or make it part of a statement.")
    return code


def _listed(names: Any) -> Any:
    return [names] if isinstance(names, str) else names


Version = Annotated[Name, AfterValidator(_version)]
_Words = Annotated[Words, AfterValidator(_no_markup)]
_Names = Annotated[tuple[Text, ...], BeforeValidator(_listed)]


class Comment(Section):
    """The undertaking's words beside one year, test or finding."""

    segment: Text | None = None
    revision: Literal["life", "health"] | None = Field(None, description="In place of a segment.")
    risk: Literal["premium", "reserve"] | None = Field(None, description="Needed for a year or a test of a segment.")
    method: Text | None = Field(None, description="Default: the method applied for, if it has the year or the test.")
    year: Year | None = None
    test: Text | None = Field(None, description="The test's id, or 'overall'.")
    finding: Annotated[Text, AfterValidator(_printed_code)] | None = Field(None, description="The finding's code.")
    text: _Words

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if sum(each is not None for each in (self.year, self.test, self.finding)) != 1:
            raise refusal("A comment stands beside one thing.", "Give exactly one of 'year', 'test' and 'finding'.")
        if self.revision and (self.segment or self.risk or self.method):
            raise refusal("Revision risk has no segment, risk or method.", "Keep either 'revision' or those keys.")
        if self.finding and (self.risk or self.method or self.revision):
            cause = "A finding is known by its code and its segment alone."
            raise refusal(cause, "Remove 'risk', 'method' and 'revision'.")
        if not (self.finding or self.revision or (self.segment and self.risk)):
            cause = "The comment does not say which parameter it is about."
            raise refusal(cause, "Give 'segment' and 'risk', or else 'revision'.")
        return self


class Question(Section):
    """A question of the supervisor's, and the reply."""

    reference: Text | None = Field(None, description="The supervisor's own number. Default: its place in the list.")
    received: Date | None = None
    question: _Words
    reply: _Words
    scenarios: _Names = Field((), description="Those that the reply cites. Their figures are printed after it.")
    attachments: _Names = Field((), description="The titles of the documents that the reply cites.")
