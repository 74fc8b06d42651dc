"""Whether it is prudent to calibrate reserve risk on a triangle net of recoveries."""

from collections.abc import Iterator
from typing import Literal

from uspcal.cross_checks.shared.result import over_reserve
from uspcal.findings import Message
from uspcal.results.cross_checks import CrossCheck, RecoveryConclusion

_TOLERANCE = 0.10  # a convention, which the dossier states

_Verdict = Literal["prudent", "neutral", "not_prudent", "inconclusive", "no_evidence"]

_OPENINGS: dict[_Verdict, Message] = {
    "prudent": Message("Calibrating reserve risk on the triangle net of recoveries is prudent on these data."),
    "neutral": Message(
        "Calibrating reserve risk on the triangle net of recoveries does not materially understate the risk, but no "
        "margin of prudence is shown."
    ),
    "not_prudent": Message("Calibrating reserve risk on the triangle net of recoveries is not prudent on these data."),
    "inconclusive": Message(
        "It is not shown that calibrating reserve risk on the triangle net of recoveries is prudent, because the two "
        "methods that test it disagree."
    ),
    "no_evidence": Message("The data do not show whether calibrating reserve risk net of recoveries is prudent."),
}


def recovery_conclusion(result: CrossCheck | None) -> RecoveryConclusion | None:
    if result is None or result.status != "ok":
        return None
    forms = (result.variants["net_mack"], result, result.variants["bootstrap"])
    net, braun, drawn = (over_reserve(form.one_year_standard_error, form.reserve) for form in forms)
    gross = over_reserve(
        _figure(result, "one_year_error_before_recoveries"), _figure(result, "reserve_before_recoveries")
    )
    verdict = _verdict(net, braun, drawn)
    return RecoveryConclusion(
        verdict=verdict,
        tolerance=_TOLERANCE,
        before_recoveries=gross,
        net_triangle=net,
        braun=braun,
        bootstrap=drawn,
        statement=(_OPENINGS[verdict], *_comparison(result, gross, net, braun, drawn)),
        basis=tuple(_basis(result)),
    )


def _figure(result: CrossCheck, name: str) -> float | None:
    value = result.details[name].value
    return None if isinstance(value, tuple) else value


def _verdict(net: float | None, braun: float | None, drawn: float | None) -> _Verdict:
    if net is None or not braun:
        return "no_evidence"
    gaps = [net / figure - 1 for figure in (braun, drawn) if figure]
    if min(gaps) >= -_TOLERANCE:
        return "prudent" if min(gaps) > _TOLERANCE else "neutral"
    return "not_prudent" if max(gaps) < -_TOLERANCE else "inconclusive"


def _comparison(
    result: CrossCheck, gross: float | None, net: float | None, braun: float | None, drawn: float | None
) -> Iterator[Message]:
    if reason := result.variants["net_mack"].reason:
        yield Message(
            "The Merz-Wüthrich formula cannot be applied to the net triangle, because {reason}.", reason=reason
        )
    elif net is None or braun is None:
        yield Message("The reserve net of recoveries is not positive, so no standard deviation can be related to it.")
    else:
        yield Message(
            "The Merz-Wüthrich formula gives a one-year standard deviation of {net:pct1} on that triangle.", net=net
        )
        if drawn is None:
            yield Message(
                "With payments and recoveries modelled apart, Braun's method gives {braun:pct1}.", braun=braun
            )
        else:
            yield Message(
                "With payments and recoveries modelled apart, Braun's method gives {braun:pct1} and the synchronised "
                "bootstrap {drawn:pct1}.",
                braun=braun,
                drawn=drawn,
            )
    if gross is not None:
        yield Message("On the payments before recoveries, the Merz-Wüthrich formula gives {gross:pct1}.", gross=gross)


def _basis(result: CrossCheck) -> Iterator[Message]:
    implied, estimated = _figure(result, "implied_correlation"), _figure(result, "one_year_correlation")
    if implied is not None and estimated is not None:
        yield Message(
            "The net triangle implies a correlation of {implied:num2} between the one-year results of payments and of "
            "recoveries, against {estimated:num2} by Braun's method. The higher this correlation, the more the "
            "recoveries offset the payments.",
            implied=implied,
            estimated=estimated,
        )
        if round(abs(implied), 2) > 1:
            yield Message(
                "No correlation can lie beyond 1 or -1, so the net triangle's standard error cannot be reconciled with "
                "those of its two parts."
            )
    yield Message(
        "By convention, a standard deviation differs materially from another if the gap exceeds {tolerance:pct0} of "
        "the latter. Braun's method and the bootstrap share one model, so their agreement does not confirm it.",
        tolerance=_TOLERANCE,
    )
