"""Each treaty against worked examples, and against a plain loop over claims and years."""

from dataclasses import replace

import numpy as np
import pytest
from ledgers import FIRST, YEARS, in_currency, ledger_of, positions, random_ledger, shuffled, triangle_of
from numpy.testing import assert_allclose, assert_array_equal

from uspcal.data import Series
from uspcal.preparation.claim_years import ClaimYears
from uspcal.preparation.treaties import ExcessOfLoss, IndexClause, Layer, QuotaShare, StopLoss, Surplus, net_of

INDEX = Series(YEARS, [100, 103, 109, 108, 121, 126, 140, 143])


def treaties(rate=1.0):
    layers = (Layer(80 * rate, 120 * rate, 0.9, 60 * rate, 300 * rate), Layer(200 * rate, None, 0.75))
    premiums = Series(YEARS, rate * np.linspace(2000, 2500, len(YEARS)))
    return {
        "quota share": QuotaShare(0.3),
        "surplus": Surplus(300 * rate, 3),
        "layers": ExcessOfLoss(layers),
        "indexed layers": ExcessOfLoss(layers, IndexClause(INDEX, 0.1)),
        "stop loss": StopLoss(0.3, 0.5, 0.95, premiums),
    }


def in_layer(amount, retention, cover):
    return min(max(amount - retention, 0), np.inf if cover is None else cover)


def clause_scale(clause, origin, paid, amount, column):
    deflated = 0
    for year in range(origin - FIRST, column + 1):
        rise = clause.index.values[year] / clause.index.values[origin - FIRST]
        due = paid[year] - (paid[year - 1] if year else 0) + (amount - paid[year] if year == column else 0)
        deflated += due / rise if rise > 1 + clause.margin else due
    return max(amount / deflated, 1) if deflated > 0 else 1


def ceded_by_loop(ledger, treaty, paid, amounts, insured):
    ceded = np.zeros_like(amounts)
    for origin in YEARS:
        claims = np.flatnonzero(ledger.accident_years == origin)
        for column in range(origin - FIRST, len(YEARS)):
            known = amounts[claims, column]
            if isinstance(treaty, QuotaShare):
                ceded[claims, column] = treaty.ceded * known
            elif isinstance(treaty, Surplus):
                shares = [in_layer(risk, treaty.line, treaty.lines * treaty.line) / risk for risk in insured[claims]]
                ceded[claims, column] = shares * known
            elif isinstance(treaty, StopLoss) and known.sum() > 0:
                premium = treaty.premiums.values[origin - FIRST]
                points = in_layer(known.sum() / premium, treaty.retention, treaty.cover)
                ceded[claims, column] = treaty.share * points * premium * known / known.sum()
            elif isinstance(treaty, ExcessOfLoss):
                clause = treaty.index_clause
                scales = [
                    clause_scale(clause, origin, paid[c], amounts[c, column], column) if clause else 1 for c in claims
                ]
                for layer in treaty.layers:
                    losses = [
                        s * in_layer(x / s, layer.retention, layer.cover) for x, s in zip(known, scales, strict=True)
                    ]
                    recovered = layer.share * in_layer(sum(losses), layer.aggregate_deductible, layer.aggregate_limit)
                    ceded[claims, column] += [recovered * loss / sum(losses) if loss else 0 for loss in losses]
    return ceded


def one_year(amounts):
    return ClaimYears.of(ledger_of([(f"c{n}", 2025, 2025, 2025, 1, amount, None) for n, amount in enumerate(amounts)]))


@pytest.mark.parametrize(("retention", "expected"), [(2, [0, 2, 5, 5, 1, 5]), (7, [0, 0, 4, 5, 0, 1])])
def test_layers_of_5_pay_what_is_above_their_retention(retention, expected):
    # By hand: min(max(claim - retention, 0), 5).
    claims = one_year([1.5, 4, 11, 13, 3, 8])
    net = net_of(claims, ExcessOfLoss((Layer(retention, 5),)))
    assert_allclose(claims.sizes - net.sizes, expected)
    assert claims.paid().latest[0] - net.paid().latest[0] == sum(expected)
    assert net.incurred() is None


def test_aggregates_come_before_the_placed_share():
    # 5 xs 2 takes 18 of these claims: 14 after a deductible of 4, or the limit of 10; 80% is placed.
    claims = one_year([1.5, 4, 11, 13, 3, 8])
    for limit, expected in [(None, 11.2), (10, 8)]:
        net = net_of(claims, ExcessOfLoss((Layer(2, 5, 0.8, 4, limit),)))
        assert claims.paid().latest[0] - net.paid().latest[0] == pytest.approx(expected)


def test_the_index_clause_deflates_only_what_is_paid_past_its_margin():
    # With a margin of 10%, 2,943.7 paid at +5.7% stays, and 1,753.5 paid at +12.5% deflates to 1,558.7.
    rows = [("a", 2023, 2023, 2024, 1, 2943.7, None), ("a", 2023, 2023, 2025, 1, 1753.5, None)]
    clause = IndexClause(Series([2023, 2024, 2025], [100, 105.7, 112.5]), 0.1)
    net = net_of(ClaimYears.of(ledger_of(rows)), ExcessOfLoss((Layer(2000),), clause))
    assert_allclose(net.paid().values[0], [0, 2000, 2000 * (2943.7 + 1753.5) / (2943.7 + 1558.7)], atol=0.05)


def test_an_index_that_stands_at_the_margin_leaves_the_layer_as_it_is():
    claims = ClaimYears.of(ledger_of([("a", 2024, 2024, 2025, 1, 500, None)]))
    clause = IndexClause(Series([2024, 2025], [103, 113.3]), 0.1)
    assert net_of(claims, ExcessOfLoss((Layer(200),), clause)).sizes[0] == 200


def test_a_second_surplus_takes_what_the_first_leaves():
    # A risk of 100 with a line of 10: 4 lines take 40, 3 more take 30, and 30% of the claim of 50 remains.
    claims = ClaimYears.of(ledger_of([("a", 2025, 2025, 2025, 1, 50, None)], sums_insured=np.array([100.0])))
    assert net_of(net_of(claims, Surplus(10, 4)), Surplus(10, 3)).sizes[0] == pytest.approx(15)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "programme",
    [
        *([name] for name in treaties()),
        ["surplus", "indexed layers", "stop loss", "quota share"],
        ["stop loss", "layers"],
    ],
    ids=", ".join,
)
def test_a_programme_equals_the_loop_and_gross_is_net_plus_ceded(programme, seed):
    ledger = random_ledger(seed)
    claims, (paid, incurred) = ClaimYears.of(ledger), positions(ledger)
    for treaty in map(treaties().get, programme):
        net = net_of(claims, treaty)
        ceded = [ceded_by_loop(ledger, treaty, paid, amounts, ledger.sums_insured) for amounts in (paid, incurred)]
        assert ceded[0].sum() > 0
        assert_allclose(claims.paid().values - net.paid().values, triangle_of(ledger, ceded[0]), atol=1e-8)
        assert_allclose(claims.incurred().values - net.incurred().values, triangle_of(ledger, ceded[1]), atol=1e-8)
        claims, paid, incurred = net, paid - ceded[0], incurred - ceded[1]
        assert_allclose(claims.sizes.clip(0), incurred.max(axis=1).clip(0), atol=1e-8)


@pytest.mark.parametrize("seed", range(3))
def test_row_order_and_currency_change_nothing(seed):
    def net_incurred(ledger, rate):
        claims = ClaimYears.of(in_currency(ledger, rate))
        for treaty in treaties(rate).values():
            claims = net_of(claims, treaty)
        return claims.incurred().values / rate

    ledger = random_ledger(seed)
    assert_allclose(net_incurred(shuffled(ledger, seed), 1e-3), net_incurred(ledger, 1.0), rtol=1e-10)


def test_a_year_that_a_stop_loss_holds_at_its_retention_does_not_develop():
    premiums = Series(YEARS, np.full(len(YEARS), 1000 / 3))
    net = net_of(ClaimYears.of(random_ledger(0)), StopLoss(0.7, None, 1, premiums)).paid()
    assert_allclose(net.values[0, 3], 700 / 3)
    assert_array_equal(net.increments[0, 4:], 0)


@pytest.mark.parametrize("treaty", treaties().values(), ids=treaties())
def test_the_large_claim_mark_and_the_counts_survive_a_cession(treaty):
    claims = ClaimYears.of(random_ledger(0))
    claims = claims.marked(claims.sizes > 200)
    net = net_of(claims, treaty)
    assert_array_equal(net.is_large, claims.sizes > 200)
    assert_array_equal(net.counts().values, claims.counts().values)


def test_a_treaty_that_lacks_its_data_is_refused():
    claims, short = ClaimYears.of(random_ledger(0)), Series(YEARS[1:], INDEX.values[1:])
    with pytest.raises(ValueError, match="sum insured"):
        net_of(replace(claims, sums_insured=None), Surplus(1, 1))
    for treaty in [ExcessOfLoss((Layer(1),), IndexClause(short)), StopLoss(1, None, 1, short)]:
        with pytest.raises(ValueError, match=str(FIRST)):
            net_of(claims, treaty)
