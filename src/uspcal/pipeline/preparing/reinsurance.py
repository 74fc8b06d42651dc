"""The step that makes data net of reinsurance: next year's, or that of each accident year."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import takewhile

from uspcal.data import Series
from uspcal.findings import Finding, Message
from uspcal.methods.case import Purpose
from uspcal.pipeline.preparing.recipe import RecipeStep
from uspcal.preparation import treaties
from uspcal.preparation.book import Book, StepError
from uspcal.preparation.claim_steps import apply_treaty, with_period
from uspcal.preparation.rebuilding import closing_best_estimate
from uspcal.preparation.steps import apply_net_ratios, require_years
from uspcal.reading.sources import Tables
from uspcal.study import treaties as study
from uspcal.study.preparation import Preparation, Reinsurance
from uspcal.study.sources import RatiosSource

_TITLE = Message("Reinsurance")
# The share of the reserve by which a chain ladder on net payments may miss the annual covers without a warning.
_NOTABLE_MISS = 0.01


def reinsurance_step(
    preparation: Preparation, section: Reinsurance, purpose: Purpose, tables: Tables
) -> RecipeStep | None:
    if purpose == "gross_premium":
        return None
    if purpose == "claims":
        # Annex XVII F(2): claims are net of the cover that applies before the treaty, and of no other.
        earlier = tuple(takewhile(lambda t: t.quota_share or t.surplus, section.programme))
        return programme_step(earlier, section, tables, "before the treaty") if earlier else None
    if section.ratios:
        ratios = tables[section.ratios]
        description = ratios_words(section.ratios)
        apply = partial(apply_net_ratios, claims=ratios["claims"], premium=ratios.get("premium"))
        return RecipeStep(
            key="reinsurance", title=_TITLE, description=description, because=section.because, apply=apply
        )
    every = [*section.programme, *(entry for period in section.by_accident_year for entry in period.programme)]
    has_clause = any(t.excess_of_loss and t.excess_of_loss.index_clause for t in every)
    is_indexed = preparation.indexation is not None and preparation.indexation.claims is not None
    warning = Message(
        "The cession is understated, because the index clause raises the layers with past inflation although "
        "the claims are already restated to one year's prices."
    )
    findings = (Finding("warning", "index_clause_on_indexed_claims", warning),) if has_clause and is_indexed else ()
    step = programme_step(section.programme, section, tables, "whole", findings)
    if section.by_accident_year:
        step = _by_accident_year(step, section, tables, is_indexed=is_indexed)
    return replace(step, remark=_annual_covers, doubts=_capped_triangle if purpose == "triangle" else step.doubts)


def ratios_words(source: RatiosSource) -> Message:
    return Message(
        "Each accident year is multiplied by its ratio of net to gross in {file}. Such ratios do not show how a "
        "non-proportional cover responds to large claims.",
        file=source.file_name,
    )


def _by_accident_year(next_years: RecipeStep, section: Reinsurance, tables: Tables, *, is_indexed: bool) -> RecipeStep:
    periods = sorted(section.by_accident_year, key=lambda period: period.accident_years)

    def apply(gross: Book) -> Book:
        origins, net = gross.paid.origins, next_years.apply(gross)
        for period in periods:
            first, last = period.accident_years
            if last < origins[0] or first > origins[-1]:
                cause = (
                    f"The treaties of {first} to {last} cover none of the accident years {origins[0]} to {origins[-1]}."
                )
                raise StepError(
                    cause, "Correct the years, or remove the entry. Next year's treaties go in 'programme'."
                )
            net = with_period(net, period.accident_years, _ceded(gross, period.programme, tables))
        return net

    def listed(programme: Sequence[study.Treaty]) -> Message | tuple[Message, ...]:
        return tuple(_described(entry.terms) for entry in programme) or Message("no reinsurance")

    description = Message(
        "Each accident year's own treaties are applied in order to each claim's cumulative amounts, and its best "
        "estimates are projected as if all years had had those treaties."
    )
    for period in periods:
        sentence = Message(
            "The cover of {years} consists of {treaties}.", years=_years(period), treaties=listed(period.programme)
        )
        if not period.programme:
            sentence = Message("No treaty covers {years}.", years=_years(period))
        description = description.then(sentence)
    rest = Message("Any other year takes next year's cover, which is {treaties}.", treaties=listed(section.programme))
    findings = list(next_years.findings)
    differing = [period for period in periods if period.programme != section.programme]
    if differing:
        message = Message(
            "The data of {years} are net of the treaties of those years, whereas Annex XVII requires data net of the "
            "cover of the next twelve months.",
            years=tuple(map(_years, differing)),
        )
        findings.append(Finding("warning", "treaties_differ_by_year", message))
    if is_indexed and any(entry.excess_of_loss for period in differing for entry in period.programme):
        message = Message(
            "The layers of past accident years are applied to claims restated to one year's prices, so the cession "
            "is not the one that took place."
        )
        findings.append(Finding("warning", "past_layers_on_indexed_claims", message))
    description = description.then(rest)
    return replace(next_years, description=description, apply=apply, findings=tuple(findings))


def _years(period: study.PastProgramme) -> Message:
    first, last = period.accident_years
    if first == last:
        return Message("accident year {year}", year=first)
    return Message("accident years {first} to {last}", first=first, last=last)


def _annual_covers(book: Book) -> Message | None:
    if book.covers is None or not book.covers.has_annual_terms:
        return None
    return Message(
        "In a rebuilt best estimate, a stop loss or an aggregate deductible or limit acts on the ultimate loss that is "
        "projected at that valuation date. In a triangle it acts on the amounts to date."
    )


def _capped_triangle(book: Book) -> Iterator[Finding]:
    """Annex XVII D takes payments and projects them itself, so the covers cannot act on its ultimates."""
    if book.covers is None or not book.covers.has_annual_terms:
        return
    covered, plain = closing_best_estimate(book), closing_best_estimate(replace(book, covers=None))
    if covered is not None and plain is not None and abs(plain - covered) > _NOTABLE_MISS * abs(covered):
        message = Message(
            "Payments net of a stop loss or of aggregate terms do not develop in proportion, as this method assumes. "
            "Before expenses, their chain ladder reserve is {plain:amount}, against {covered:amount} when the covers "
            "act on the projected ultimate losses.",
            plain=plain,
            covered=covered,
        )
        yield Finding("warning", "annual_cover_in_triangle", message)


def programme_step(
    programme: Sequence[study.Treaty],
    section: Reinsurance,
    tables: Tables,
    variant: str,
    findings: tuple[Finding, ...] = (),
) -> RecipeStep:
    description = Message(
        "Next year's treaties are applied to each claim's cumulative amounts, in this order: {treaties}.",
        treaties=tuple(_described(entry.terms) for entry in programme),
    )
    return RecipeStep(
        key="reinsurance",
        variant=variant,
        title=_TITLE,
        description=description,
        because=section.because,
        apply=partial(_ceded, programme=programme, tables=tables),
        findings=findings,
    )


def _ceded(book: Book, programme: Sequence[study.Treaty], tables: Tables) -> Book:
    for entry in programme:
        rate = entry.terms.premium_rate
        if rate is None and entry.quota_share:
            rate = entry.quota_share.ceded
        book = apply_treaty(book, _treaty(entry.terms, book, tables), rate)
    return book


def _treaty(terms: study.Terms, book: Book, tables: Tables) -> treaties.Treaty:
    match terms:
        case study.QuotaShare():
            return treaties.QuotaShare(terms.ceded)
        case study.Surplus():
            return treaties.Surplus(terms.line, terms.lines)
        case study.Layers():
            given = terms.index_clause
            clause = treaties.IndexClause(tables[given.index], given.margin) if given else None
            return treaties.ExcessOfLoss(tuple(treaties.Layer(**dict(layer)) for layer in terms.layers), clause)
        case study.StopLossTreaty():
            if not isinstance(book.premiums, Series):
                cause = f"A stop loss needs its subject premium, but {book.premiums.reason}."
                raise StepError(cause, "Give 'premiums', and a 'premium_rate' for each treaty before it.")
            require_years(book.premiums, book.paid.origins, "The table of premiums, which the stop loss needs,")
            return treaties.StopLoss(terms.retention, terms.cover, terms.share, book.premiums)


def _described(terms: study.Terms) -> Message:
    match terms:
        case study.QuotaShare():
            words = Message("a quota share of {ceded:pct1}", ceded=terms.ceded)
        case study.Surplus():
            words = Message("a surplus of {lines} lines of {line:amount}", lines=terms.lines, line=terms.line)
        case study.Layers():
            words = Message("excess of loss, {layers}", layers=tuple(map(_described_layer, terms.layers)))
            if terms.index_clause:
                words = Message(
                    "{treaty}, with an index clause at a margin of {margin:pct0}",
                    treaty=words,
                    margin=terms.index_clause.margin,
                )
        case study.StopLossTreaty():
            words = (
                Message(
                    "a stop loss of {cover:pct1} above a loss ratio of {retention:pct1}",
                    cover=terms.cover,
                    retention=terms.retention,
                )
                if terms.cover
                else Message("an unlimited stop loss above a loss ratio of {retention:pct1}", retention=terms.retention)
            )
            words = _qualified(words, [(terms.share < 1, Message("{share:pct1} placed", share=terms.share))])
    if terms.premium_rate is None:
        return words
    return Message("{treaty} (for {rate:pct2} of the premium)", treaty=words, rate=terms.premium_rate)


def _described_layer(layer: study.Layer) -> Message:
    words = (
        Message("{cover:amount} xs {retention:amount}", cover=layer.cover, retention=layer.retention)
        if layer.cover
        else Message("unlimited xs {retention:amount}", retention=layer.retention)
    )
    terms = [
        (layer.share < 1, Message("{share:pct1} placed", share=layer.share)),
        (
            layer.aggregate_deductible > 0,
            Message("aggregate deductible {amount:amount}", amount=layer.aggregate_deductible),
        ),
        (layer.aggregate_limit is not None, Message("aggregate limit {amount:amount}", amount=layer.aggregate_limit)),
    ]
    return _qualified(words, terms)


def _qualified(words: Message, terms: list[tuple[bool, Message]]) -> Message:
    present = tuple(term for applies, term in terms if applies)
    return Message("{text} ({details})", text=words, details=present) if present else words
