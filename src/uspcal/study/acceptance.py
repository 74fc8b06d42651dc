"""`accept`: the undertaking's reasons why figures that look implausible are right."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from uspcal.codes import acceptable
from uspcal.findings import did_you_mean
from uspcal.study.fields import Text, enumeration, refusal

_SEGMENT_CODES, _REVISION_CODES = acceptable("segment"), acceptable("revision")

# YAML's answers to a question, which explain nothing.
_NO_REASONS = {"true", "false", "yes", "no", "ok"}


def _segment_code(code: str) -> str:
    if code in _REVISION_CODES:
        raise refusal("This warning is about annuities, not a segment.", "Accept it under 'revision', beside them.")
    if code not in _SEGMENT_CODES:
        remedy = did_you_mean(code, _SEGMENT_CODES)
        raise refusal(f"'{code}' is not the code of a warning that can be accepted.", remedy)
    return code


def _revision_code(code: str) -> str:
    if code not in _REVISION_CODES:
        choices = " or ".join(map(repr, _REVISION_CODES))
        raise refusal(f"'{code}' is not the code of a warning on revision risk.", f"Write {choices}.")
    return code


def _reason(words: Any) -> Any:
    if words is None or not any(map(str.isalpha, str(words))) or str(words).strip().lower() in _NO_REASONS:
        raise refusal("No reason is given.", "Say why the figure is right all the same: the dossier prints your words.")
    return words


def _by_code(content: Any) -> Any:
    if content is not None and not isinstance(content, dict):
        remedy = "Write the warning's code, a colon, and why the figure is right all the same."
        raise refusal("'accept' needs a reason for each code.", remedy)
    return content or {}


_Reason = Annotated[Text, BeforeValidator(_reason)]
_SegmentCode = Annotated[str, AfterValidator(_segment_code), enumeration(_SEGMENT_CODES)]
_RevisionCode = Annotated[str, AfterValidator(_revision_code), enumeration(_REVISION_CODES)]

SegmentAcceptance = Annotated[dict[_SegmentCode, _Reason], BeforeValidator(_by_code)]
RevisionAcceptance = Annotated[dict[_RevisionCode, _Reason], BeforeValidator(_by_code)]
