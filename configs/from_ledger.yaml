# MADE-UP DATA. No such insurer exists: make_ledger.py draws its tables from a fixed seed.
# It starts from a claims ledger and takes every step of preparation.
format: 1
undertaking:
  name: Made-up Motor Mutual
data:
  made_up: true
reference_date: 2025-12-31
law_date: 2026-12-31
currency: EUR
segments:
  motor_liability:
    volume: {premium: 9400000, reserve: 8400000}
    non_proportional_cover: true

    preparation:
      ledger: data/ledger/ledger.csv
      premiums: data/ledger/premiums.csv
      because: Every movement on cars and vans since accident year 2014, from the claims system, gross of reinsurance.
      reconciliation: {accounts: data/ledger/accounts.csv}
      indexation:
        claims: data/ledger/claims_index.csv
        premiums: data/ledger/tariff_index.csv
        # Inflation is put back before discounting: at the claims index's own mean, unless `future` gives a rate.
        because: Repair and care costs rose sharply in 2022 and 2023, and the tariff followed a year later.
      catastrophes:
        events: [FOG-2017, ICE-2022]
        because: The two motorway pile-ups belong to the man-made catastrophe sub-module.
      large_claims:
        threshold: 75000
        because: Serious injuries settle years later than the other claims, and their share varies from year to year.
      reinsurance:
        programme:
          - excess_of_loss:
              layers:
                - {retention: 150000, cover: 850000}
                - {retention: 1000000}
              premium_rate: 5%
          - quota_share: {ceded: 20%}
        because: The treaties signed for 2026. The quota share applies to what the layers leave.
      expenses:
        rate: 7%
        because: Claims handling costs, as allocated to the segment in the last three years' accounts.
      discounting:
        curves: data/ledger/curves.csv
        because: Best estimates are discounted with the curve of their own valuation date.
      rebuilding:
        triangle: paid
        because: No best estimates were kept for past valuation dates. The oldest accident year is settled, so there is no tail.

    # A method that names no data takes the prepared ones.
    premium:
      lognormal_gross: {}
      lognormal_net: {}
      excess_of_loss: {retention: 150000}
      use: lognormal_net
      because: The net history is restated to next year's treaties, so it needs no standard adjustment factor.
    reserve:
      lognormal: {}
      merz_wuthrich: {}
      use: merz_wuthrich
      because: It rests on the payments alone, while the run-off history rests on rebuilt best estimates.

    # The ledger brings incurred amounts and counts, net and gross.
    cross_checks:
      methods: [chain_ladder, average_cost, mack, munich, munich_counts]
