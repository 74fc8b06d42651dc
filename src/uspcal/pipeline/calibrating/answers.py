"""What a supervisor will ask of a figure, answered from its tests, its sensitivities and its volume."""

from uspcal.findings import Message
from uspcal.pipeline.calibrating.requests import Request
from uspcal.pipeline.plausibility.volumes import VolumeComparison
from uspcal.preparation.book import Book
from uspcal.results import MethodResult, Sensitivity, Variant
from uspcal.results.answers import MATERIAL_MOVE, Answer, Question, Weight
from uspcal.statistics.verdicts import LEVEL

VOLUME_TOLERANCE = 0.05

Reply = tuple[Weight, Message]

_QUESTIONS: dict[Question, Message] = {
    "trend": Message("Is it volatility or trend?"),
    "hindsight": Message("How much does hindsight move the figure?"),
    "year": Message("Does one year carry the figure?"),
    "adjustment": Message("Does one adjustment carry the figure?"),
    "volume": Message("Do the volumes reconcile with the data?"),
}


def answers(method: MethodResult, request: Request, volume: VolumeComparison | None) -> tuple[Answer, ...]:
    """For a method with its evidence. A question that does not arise for it is left out."""
    replies: dict[Question, Reply | None] = {
        "trend": _trend(method),
        "hindsight": _hindsight(method, request),
        "year": _year(method),
        "adjustment": _adjustment(method),
        "volume": None if method.parameter == "reinsurance_factor" else _volume(volume),
    }
    return tuple(
        Answer(id=key, question=_QUESTIONS[key], status=reply[0], text=reply[1])
        for key, reply in replies.items()
        if reply
    )


def _trend(method: MethodResult) -> Reply:
    """The method's own simulated test decides, never the classical regression."""
    p_values = {test.id: test.p_value for test in method.tests}
    sensitivity, p_value = _sensitivity(method, "trend"), p_values.get("trend")
    if sensitivity is None or p_value is None:
        return "unanswered", _no_trend_removed(p_values.get("calendar_effect"))
    if (detrended := sensitivity.variants[-1].estimate) is None:
        return "material", Message("It is trend: the ratios follow a steady trend exactly, with no scatter about it.")
    figures = {"p": p_value, "detrended": detrended, "estimate": method.estimate}
    if p_value > LEVEL:
        return "not_material", Message(
            "No trend is established (p-value {p:p}), so the estimate is read as volatility, although a short history "
            "can hide a trend. Without the fitted trend it would be {detrended:pct1} instead of {estimate:pct1}.",
            **figures,
        )
    if _is_material(method, detrended):
        return "material", Message(
            "Trend accounts for a material part of the estimate. The ratios drift over the years (p-value {p:p}), and "
            "without that drift the estimate would be {detrended:pct1} instead of {estimate:pct1}. This is only a "
            "sensitivity, since the prescribed method allows no trend to be removed.",
            **figures,
        )
    return "not_material", Message(
        "It is mostly volatility. The ratios drift over the years (p-value {p:p}), but without that drift the estimate "
        "would still be {detrended:pct1}, against {estimate:pct1}.",
        **figures,
    )


def _no_trend_removed(calendar_p_value: float | None) -> Message:
    if calendar_p_value is None:
        return Message("This method cannot separate the two, so any trend in the data remains in the estimate.")
    if calendar_p_value <= LEVEL:
        return Message(
            "This method cannot separate the two. Taken alone, the test of calendar-year effects is significant "
            "(p-value {p:p}), so part of the estimate may reflect a change over time.",
            p=calendar_p_value,
        )
    return Message(
        "This method cannot separate the two. The test of calendar-year effects finds none (p-value {p:p}), which does "
        "not rule out a gradual trend.",
        p=calendar_p_value,
    )


def _hindsight(method: MethodResult, request: Request) -> Reply | None:
    if sensitivity := _sensitivity(method, "hindsight"):
        without, _, throughout = (variant.estimate for variant in sensitivity.variants)
        if without is None or throughout is None:
            return "unanswered", Message(
                "The data cannot tell, because the history gives no estimate when it is rebuilt with other development "
                "factors."
            )
        material = _is_material(method, without) or _is_material(method, throughout)
        return "material" if material else "not_material", Message(
            "{conclusion} It is {estimate:pct1} as calibrated, {without:pct1} if no past valuation borrows a later "
            "development factor, and {throughout:pct1} if all use today's factors.",
            conclusion=Message("The estimate depends materially on how the past best estimates are rebuilt.")
            if material
            else Message("The estimate depends little on how the past best estimates are rebuilt."),
            estimate=method.estimate,
            without=without,
            throughout=throughout,
        )
    if request.case.ratio_history() is None:
        return None
    book = request.recipe and request.recipe.raw.after(request.recipe.steps)
    is_booked = bool(book and book.booking)
    text = (
        _of_booked(book)
        if book and is_booked
        else Message(
            "The history was supplied as finished figures, so any hindsight in it cannot be measured. There is none if "
            "these are the amounts booked at the time."
        )
    )
    if compared := _sensitivity(method, "booked_against_rebuilt"):
        given, rebuilt = (variant.estimate for variant in compared.variants)
        if given is not None and rebuilt is not None:
            comparison = Message(
                "On their common years it gives {given:pct1}, and a history rebuilt by the chain ladder "
                "{rebuilt:pct1}.",
                given=given,
                rebuilt=rebuilt,
            )
            text = text.then(comparison)
    return "not_material" if is_booked else "unanswered", text


def _of_booked(book: Book) -> Message:
    text = Message("The history uses the provisions booked at each valuation date, so no later knowledge sets them.")
    if book.curves is None or (book.booking and book.booking.discounted):
        return text
    pattern = Message("Only the pattern of payments on which they are discounted borrows later development factors.")
    return text.then(pattern)


def _year(method: MethodResult) -> Reply:
    sensitivity = _sensitivity(method, "year_out")
    variants = sensitivity.variants if sensitivity else ()
    if (largest := _largest_move(method, variants)) is None:
        return "unanswered", Message("The data cannot tell, because no year can be left out of them.")
    if essential := [int(each.position or 0) for each in variants if each.estimate is None]:
        return "material", Message(
            "The estimate rests on {years:the year #|each of the years #}, without which the method gives none.",
            years=essential,
        )
    figures = {"year": int(largest.position or 0), "without": largest.estimate, "estimate": method.estimate}
    if _is_material(method, largest.estimate):
        return "material", Message(
            "The year {year} weighs materially: without it the estimate would be {without:pct1} instead of "
            "{estimate:pct1}.",
            **figures,
        )
    return "not_material", Message(
        "No single year does. The most influential is {year}, without which the estimate would be {without:pct1} "
        "instead of {estimate:pct1}.",
        **figures,
    )


def _adjustment(method: MethodResult) -> Reply:
    if not method.adjustments:
        return "unanswered", Message(
            "The data were supplied already prepared, so the effect of any earlier adjustment cannot be measured."
        )
    if (sensitivity := _sensitivity(method, "step_off")) is None:
        return "not_material", Message("No adjustment was applied to the data as supplied.")
    if (largest := _largest_move(method, sensitivity.variants)) is None:
        return "unanswered", Message("The data cannot tell, because they give no estimate without the adjustments.")
    figures = {"step": largest.label, "without": largest.estimate, "estimate": method.estimate}
    status: Weight = "material" if _is_material(method, largest.estimate) else "not_material"
    if status == "material":
        text = Message(
            "The adjustment “{step}” weighs materially: without it the estimate would be {without:pct1} instead of "
            "{estimate:pct1}.",
            **figures,
        )
    else:
        text = Message(
            "No measured adjustment does. The most influential is “{step}”, without which the estimate would be "
            "{without:pct1} instead of {estimate:pct1}.",
            **figures,
        )
    if unmeasured := [Message("“{step}”", step=each.label) for each in sensitivity.variants if each.estimate is None]:
        caveat = Message("The effect of {steps} cannot be measured separately.", steps=unmeasured)
        text = text.then(caveat)
    return status, text


def _volume(compared: VolumeComparison | None) -> Reply:
    if compared is None:
        return "unanswered", Message("This is not shown, for lack of a volume and a comparable amount in the data.")
    ratio = compared.volume / compared.reference
    figures = Message(
        "At {volume:amount}, {name} is {ratio:pct0} of {against} ({reference:amount}).",
        volume=compared.volume,
        name=compared.name,
        ratio=ratio,
        against=compared.against,
        reference=compared.reference,
    )
    status: Weight
    if compared.warning:
        status, conclusion = "material", Message("They do not, and may differ in unit or in the business covered.")
    elif compared.is_gross:
        status = "unanswered"
        conclusion = Message(
            "Only their order of size can be compared, since the volume is net and the data are gross."
        )
    elif abs(ratio - 1) <= VOLUME_TOLERANCE:
        status, conclusion = "not_material", Message("They agree to within {limit:pct0}.", limit=VOLUME_TOLERANCE)
    else:
        status = "unanswered"
        conclusion = Message(
            "They are of the same order of size, but the data alone do not explain the difference, which may come "
            "from their dates or their valuation bases."
        )
    return status, conclusion.then(figures)


def _sensitivity(method: MethodResult, identifier: str) -> Sensitivity | None:
    return next((each for each in method.sensitivities if each.id == identifier and each.variants), None)


def _largest_move(method: MethodResult, variants: tuple[Variant, ...]) -> Variant | None:
    """Rounded, so that tied variants give the same one on every machine."""
    usable = (each for each in variants if each.estimate is not None)
    return max(usable, key=lambda each: round(abs((each.estimate or 0) - (method.estimate or 0)), 9), default=None)


def _is_material(method: MethodResult, varied: float | None) -> bool:
    """A move of over a fifth of the estimate, or beyond its 90% interval."""
    estimate, varied = method.estimate or 0.0, varied or 0.0
    low, high = method.interval or (-float("inf"), float("inf"))
    return abs(varied - estimate) > MATERIAL_MOVE * estimate or not min(low, estimate) <= varied <= max(high, estimate)
