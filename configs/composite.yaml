# MADE-UP DATA. No such insurer exists: make_composite.py draws its tables from fixed seeds, chosen so that
# every method passes its tests.
# It shows every method, on non-life and health segments.
format: 1
undertaking:
  name: Made-up Composite Insurance
data:
  made_up: true
reference_date: 2025-12-31
law_date: 2026-12-31
currency: EUR
unit: 1000
segments:
  motor_liability:
    volume:
      # future_new is small: it leaves out the 12 months after each contract's recognition, which here precedes the
      # start of cover by about ten days.
      premium: {next_year: 95000, last_year: 90240, future_existing: 1200, future_new: 2500, future_multi_year: 1000}
      reserve: 131000
    non_proportional_cover: true
    premium:
      lognormal_gross: {history: data/composite/motor_gross_history.csv}
      lognormal_net: {history: data/composite/motor_net_history.csv}
      use: lognormal_net
      because: The net history is restated to next year's treaty, so it needs no standard adjustment factor.
    reserve:
      # The booked history is calibrated; the one rebuilt from the payments is a sensitivity.
      lognormal: {history: data/composite/motor_runoff.csv, paid: data/composite/motor_paid.csv}
      merz_wuthrich: {paid: data/composite/motor_paid.csv}

  other_motor:
    volume:
      premium: 61000
      reserve: 9000
      regions: {western_europe: 52000, southern_europe: 18000}
    # Recognised from 30 January 2027, so today it moves only the comparison with that law.
    adverse_development_cover: {best_estimate: 9300, attachment: 9800, cover: 1500, share: 80%, extra_premium: 150}
    premium:
      stop_loss: {losses: data/composite/other_motor_losses.csv, retention: 46000, cover: 15000}
      use: stop_loss
      because: The segment's only cover is a stop loss, for which the standard factor gives no credit.

  marine_aviation_transport:
    volume:
      premium: 27500
      reserve: 24000
      regions: {western_europe: 36000, northern_europe: 15500}
    preparation:
      ledger: data/composite/transport_ledger.csv
      premiums: data/composite/transport_premiums.csv
      because: Every movement since accident year 2014, from the claims system, gross of reinsurance.
      reconciliation: {accounts: data/composite/transport_accounts.csv}
      indexation: {claims: 3.4%, premiums: 3.4%, because: The mean rise in costs and tariffs over the period.}
      reinsurance:
        programme:
          - excess_of_loss:
              layers: [{retention: 1000, cover: 4000}, {retention: 5000}]
              premium_rate: 9%
        because: The treaty signed for 2026.
      expenses: {rate: 6%, because: "Claims handling costs, as allocated in the accounts."}
      rebuilding: {because: No best estimate was booked by accident year.}
    premium:
      lognormal_net: {}
      use: lognormal_net
      because: The ledger lets us apply next year's treaty to each claim, so no standard adjustment factor is needed.
    reserve:
      merz_wuthrich: {}
      use: merz_wuthrich
      because: It needs payments alone, whereas the other method would rest on rebuilt best estimates.

  fire_property:
    volume:
      premium: 30000
      reserve: 14000
      regions: {western_europe: 30000, southern_europe: 9000, eastern_europe: 5000}
    non_proportional_cover: true
    premium:
      excess_of_loss:
        groups:
          Homes: {claims: data/composite/fire_homes_claims.csv, premium: 10000, retention: 250}
          Commercial: {claims: data/composite/fire_commercial_claims.csv, premium: 20000, retention: 1000, cover: 9000}
      use: excess_of_loss
      because: Homes and commercial property have their own treaties and their own sizes of claim.

  general_liability:
    volume: {premium: 16000, reserve: 27000}
    non_proportional_cover: true
    premium:
      excess_of_loss: {claims: data/composite/liability_claims.csv, retention: 750, cover: 14250}
      use: excess_of_loss
      because: The cover is a single excess-of-loss layer, and we hold every claim to which it would apply.
    reserve:
      merz_wuthrich: {paid: data/composite/liability_paid.csv}
      use: merz_wuthrich
      because: We kept no best estimates for past valuation dates, so only the method on payments uses booked figures.

  medical_expense:
    volume: {premium: 56000, reserve: 7000}
    premium:
      lognormal_net:
        history: data/composite/medical_expense_history.csv
        years: [2016, 2025]
        because: The group schemes that made up most of the book before 2016 have been sold.
      use: lognormal_net
      because: The booked net history measures directly the risk that we retain.

  income_protection:
    volume: {premium: 12000, reserve: 22000}
    reserve:
      lognormal: {history: data/composite/income_protection_runoff.csv}
      use: lognormal
      because: Claims are reserved one by one and not from a triangle, and this method uses the run-off that we booked.

revision:
  health:
    annuities: data/composite/annuities.csv
    accept:
      implausible_revision_shock: >-
        Revisions are few and uneven. We have checked each against its claim file, and apply the formula as prescribed.

other_modules:
  market: 48000
  default: 9000
  life: 0
  non_life: {lapse: 3000, catastrophe: 22000}
  health: {lapse: 800, life_like: 1500, catastrophe: 2500}
  intangibles: 0
  operational: {earned_premium: 316000, previous_earned_premium: 301000, provisions: 292000}
  adjustment: -21000
  revision:
    health: {revision: 400, longevity: 900, expense: 300}
own_funds: 215000
risk_margin:
  curve: 2.5%
  run_off:  # the other segments take theirs from their triangles
    other_motor: [100%, 20%, 5%]
    fire_property: [100%, 35%, 12%, 4%]
    medical_expense: [100%, 8%]
    income_protection: [100%, 72%, 50%, 33%, 20%, 11%, 5%]
  other_risks:
    unexpired_premium: {motor_liability: 24000, other_motor: 15000, fire_property: 8000, medical_expense: 5000}
    non_life: {lapse: 3000, catastrophe: 9000}
    health: {lapse: 800, catastrophe: 1000}
    default: 5000
    operational: 8700
mcr:
  floor: 4000
  own_funds: 198000
  life: 210
  segments:
    motor_liability: {provisions: 149000, written_premium: 92500}
    other_motor: {provisions: 20500, written_premium: 59800}
    marine_aviation_transport: {provisions: 27800, written_premium: 26900}
    fire_property: {provisions: 19600, written_premium: 29400}
    general_liability: {provisions: 29900, written_premium: 15600}
    medical_expense: {provisions: 11200, written_premium: 54700}
    income_protection: {provisions: 23100, written_premium: 11800}

# The business plan. The dossier leaves out its SCRs and ratios unless it has 'in_dossier: true'.
plan:
  growth: 3%
  segments:
    motor_liability: {growth: 4%}
  years:
    2026: {own_funds: 222000, other_modules: {market: 49500}}
    2027: {own_funds: 230000, other_modules: {market: 51000, non_life: {catastrophe: 23500}}}
    2028: {own_funds: 238000, other_modules: {market: 52500}, volumes: {fire_property: {premium: 36000}}}
    2029: {own_funds: 247000, other_modules: {market: 54000, non_life: {catastrophe: 26000}}}
    2030: {own_funds: 256000, other_modules: {market: 55500}}

# MADE UP, like the rest. A statement holds for every segment that has none of its own.
application:
  version: 2
  confidentiality: Confidential. For the supervisory authority only.
  decision: {file: data/composite_decision.md}
  start_date: 2026-12-31
  law_check: {by: the legal department, date: 2026-03-02}
  scope: >-
    We apply for every parameter for which we hold five years or more of suitable data, whether it raises or lowers the
    SCR. We hold no such history for the remaining parameters.
  other_applications: None is pending, and none is planned within six months.
  monitoring: Each ORSA repeats the calibration and its tests. The actuarial function reports any rejection to the board.
  new_application: We will apply again if another method proves more accurate.
  finite_reinsurance: We hold no finite reinsurance, so neither the volumes nor the parameters reflect any.
  signatories: [Chief executive, Head of the actuarial function, Head of risk management]
  representativeness: The business plan changes neither the products, the underwriting rules nor the handling of claims.
  calibration: The data hold the bad years as well as the good. No loss is smoothed, or capped other than by reinsurance.
  first_estimates: Each loss and each claim stands as it was estimated at the end of its first year.
  data_process: >-
    Our data quality procedure specifies how each table is collected and processed, sets its criteria and updates it at
    each valuation date. The only data left out are the years that this dossier names, with the reason.
  data_sources: >-
    Claims and annuities come from the claims system, and premiums from the general ledger. Booked best estimates, where
    they are used, come from the accounts of each valuation date.
  validation: The actuarial function reconciles each table to the accounts, and risk management reviews each adjustment.
  external_data: None is used.
  external_sources: No external data are used.
  adjustment_policy: >-
    The board's policy on adjustments covers catastrophes and reinsurance. The assumptions follow the treaties signed
    and the expense allocation of the audited accounts.
  expert_judgement: None is applied, apart from the adjustments and the choice of years that this dossier sets out.
  reinsurance: The histories are net, restated to the treaties signed for the coming year.
  catastrophes: No event of the period falls under a catastrophe sub-module, so no claim is removed.
  expenses: >-
    Histories, triangles and annuities include servicing expenses. The claims and annual losses behind a reinsurance
    factor exclude them, as the treaties do.
  segments:
    motor_liability:
      risk_profile: >-
        We write this cover in one country, for private cars only, whereas the standard pools all vehicles and markets.
      accuracy: >-
        For premium risk, the net history needs no standard adjustment factor. For reserve risk we hold the data for
        both methods, and take the higher result.
      reinsurance: >-
        The history and the triangle applied for are net, restated to the treaties signed for the coming year. The gross
        history serves as a comparison.
    marine_aviation_transport:
      risk_profile: >-
        We insure cargo only, whereas the standard also reflects hull and aviation business.
      first_estimates: >-
        No estimate was booked by accident year. Each year's loss is rebuilt by the chain ladder from the payments known
        at the end of its first year, with some hindsight in the development factors.
      reinsurance: The ledger is gross. The treaty signed for the coming year is applied to each claim.
      expenses: The ledger excludes expenses. Claims handling costs are added at the rate allocated in the accounts.
    medical_expense:
      risk_profile: >-
        We write individual policies that top up a public scheme, whereas the standard pools all health systems.
      representativeness: >-
        The years from 2016 hold only the individual policies that we still write. The business plan changes neither
        their terms nor the handling of claims.
    fire_property:
      risk_profile: >-
        Each risk group has its own excess-of-loss treaty, whose effect a flat standard factor cannot reflect.
      reinsurance: Claims are gross, and no other cover applies before the treaties.
      treaty: &recognisable >-
        The cover is placed in full, applies to every claim of the next twelve months and has unlimited reinstatements.
        Our legal department has reviewed it against Articles 209, 210, 211 and 213.
    other_motor:
      risk_profile: >-
        The cover is for damage to private cars, under a stop loss that the standard factor does not reflect.
      reinsurance: The annual losses are gross, and no other cover applies before the stop loss.
      treaty: The cover is placed in full on the coming year's whole loss, and meets Articles 209, 210, 211 and 213.
    general_liability:
      risk_profile: >-
        We insure small trades only, under a treaty whose retention is set for that portfolio.
      reinsurance: Claims are gross, with no cover before the treaty. The triangle is net of the coming year's treaty.
      treaty: *recognisable
    income_protection:
      risk_profile: >-
        We pay fixed daily benefits of limited duration, whereas the standard pools all forms of cover.
  revision:
    health:
      risk_profile: >-
        Our annuities are few and are reassessed case by case, which a uniform standard shock does not reflect.
      reinsurance: The annuities are gross.
      inflation: The annuities are fixed in amount, and rise only when a beneficiary's health is reassessed.
  # MADE UP too: no supervisor has asked anything.
  comments:
    - segment: motor_liability
      risk: premium
      year: 2020
      text: We reviewed this year for the effect of the lockdowns and kept it unadjusted, like every other year.
    - segment: motor_liability
      risk: premium
      test: trend
      text: Tariffs are reviewed each year against the cost of claims, so we expect no trend in the loss ratio.
    - finding: implausible_revision_shock
      text: The review of the claim files was carried out by the actuarial function, and reported to the board.
  questions:
    - received: 2026-06-15
      question: >-
        The calibration of medical expense leaves out the years before 2016. What would the parameter, its tests and
        the solvency ratio be on the whole history?
      reply: >-
        The scenario below repeats the calibration on every year that we hold. We maintain our choice of years, because
        the group schemes that made up most of the earlier book have been sold.
      scenarios: [Whole medical history]

# Each scenario is the study with some keys changed.
scenarios:
  Higher retentions:
    because: The reinsurers' first offer for the renewal.
    segments:
      general_liability: {premium: {excess_of_loss: {retention: 1500, cover: 13500}}}
  Growth in motor:
    because: The upper case of the business plan.
    segments:
      motor_liability: {volume: {premium: {next_year: 110000}}}
  Whole medical history:
    because: Asked for by the supervisory authority.
    tests: true
    segments:
      medical_expense: {premium: {lognormal_net: {years: null, because: null}}}
