"""`accept`: the undertaking's reasons why figures that look implausible are right."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from uspcal.findings import did_you_mean
from uspcal.study.fields import Text, enumeration, refusal

SEGMENT_CODES = (
    "implausible_loss_ratio",
    "implausible_runoff_ratio",
    "implausible_premium_deviation",
    "implausible_reserve_deviation",
    "implausible_premium_volume",
    "implausible_reserve_volume",
    "implausible_label",
)
REVISION_CODE = "implausible_revision_shock"

# YAML's answers to a question, which explain nothing.
_NO_REASONS = {"true", "false", "yes", "no", "ok"}


def _segment_code(code: str) -> str:
    if code == REVISION_CODE:
        raise refusal("This warning is about annuities, not a segment.", "Accept it under 'revision', beside them.")
    if code not in SEGMENT_CODES:
        raise refusal(f"'{code}' is not the code of a warning that can be accepted.", did_you_mean(code, SEGMENT_CODES))
    return code


def _revision_code(code: str) -> str:
    if code != REVISION_CODE:
        raise refusal(f"'{code}' is not the code of a warning on revision risk.", f"Write '{REVISION_CODE}'.")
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
_SegmentCode = Annotated[str, AfterValidator(_segment_code), enumeration(SEGMENT_CODES)]
_RevisionCode = Annotated[str, AfterValidator(_revision_code), enumeration([REVISION_CODE])]

SegmentAcceptance = Annotated[dict[_SegmentCode, _Reason], BeforeValidator(_by_code)]
RevisionAcceptance = Annotated[dict[_RevisionCode, _Reason], BeforeValidator(_by_code)]
