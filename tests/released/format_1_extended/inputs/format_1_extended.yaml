# MADE-UP DATA. No such group exists. It uses the keys that were added to format 1 after its first release.
format: 1
undertaking: {name: Made-up Mutual, group: true}
data: {made_up: true}
reference_date: 2025-12-31
law_date: 2026-12-31
currency: EUR
unit: 1000
simulations: 199
tables:
  motor_paid: {file: motor_paid.csv, amounts: cumulative}
  motor_premiums: {file: motor_premiums.csv}
segments:
  motor_liability:
    volume: {premium: 122000, reserve: 78000}
    non_proportional_cover: true
    preparation:
      entities:
        Parent:
          paid: {table: motor_paid, where: {entity: Parent}}
          premiums: {table: motor_premiums, where: {entity: Parent}}
          accepted_within_group:
            paid: {table: motor_paid, where: {entity: From North}}
            premiums: {table: motor_premiums, where: {entity: From North}}
        North:
          paid: {table: motor_paid, where: {entity: North}}
          premiums: {table: motor_premiums, where: {entity: North}}
          currency: SEK
          exchange_rate: 0.09
        Joint venture:
          paid: {table: motor_paid, where: {entity: Joint venture}}
          premiums: {table: motor_premiums, where: {entity: Joint venture}}
          jointly_managed: 50%
      adjustments:
        - {accident_year: 2022, remove: 1100, because: "Hail, held in the catastrophe module."}
        - {accident_year: 2020, factor: 1.05, because: Restated as if there had been no lockdown.}
        - {accident_year: 2020, of: premiums, add: 650, because: Lockdown rebates are put back.}
        - {calendar_year: 2023, remove: 400, because: What a commutation cost above its provision.}
      indexation: {claims: 3%, premiums: 3%, future: 2%}
      discounting: {curves: curves.csv}
    premium:
      lognormal_gross: {}
      use: lognormal_gross
    reserve:
      merz_wuthrich: {}
  other_motor:
    volume: {premium: 40000, reserve: 6000}
    premium:
      stop_loss:
        groups:
          Fleets: {losses: fleets.csv, premium: 30000, retention: 24000, cover: 10000}
          Vans: {losses: vans.csv, premium: 10000, retention: 8000, cover: 4000}
      use: stop_loss
  marine_aviation_transport:
    volume: {premium: 8200, reserve: 5000}
    premium:
      lognormal_net:
        history: {file: transport_history.csv, unit: 1}
        indexation: {claims: 2%, premiums: 2%}
        expenses: {rate: 4%}
      use: lognormal_net
  fire_property:
    volume: {premium: 150000, reserve: 150000}
    non_proportional_cover: true
    preparation:
      basis: net
      paid: &filed {file: ars_2025.xbrl, filing: net}
      best_estimate: *filed
      premiums:
        file: ars_2025.xbrl
        filing: net
        earlier: {2024: ars_2024.xbrl, 2023: ars_2023.xbrl, 2022: ars_2022.xbrl, 2021: ars_2021.xbrl, 2020: ars_2020.xbrl}
    premium:
      lognormal_net: {}
      use: lognormal_net
  general_liability:
    volume: {premium: 11000, reserve: 6000}
    non_proportional_cover: true
    preparation:
      paid: liability_paid.csv
      case_reserve: {file: liability_case_reserves.csv, with_expenses: false}
      premiums: liability_premiums.csv
      expenses: {amounts: liability_expenses.csv, older_years: true, provisions_rate: 4%}
    reserve:
      lognormal: {}
    cross_checks:
      methods:
        mack: {tail: 1.01, tail_sigma: 0.05, tail_error: 0.002, one_year_tail: uncertain}
        cape_cod: {classes: 2, alpha: 2, factors: {0: 1.9}}
        mack_bootstrap: {tail: exponential, refit_tail: true, simulations: 1000}
        craighead: {settled_until: 2019}
  credit_suretyship:
    volume: {premium: 3100, reserve: 900}
    accept: {implausible_loss_ratio: The guarantees are backed by collateral.}
    premium:
      lognormal_net: {history: credit_history.csv}
      use: lognormal_net
  legal_expenses:
    volume: {premium: 2300, reserve: 1400}
    preparation:
      ledger: {file: legal_ledger.csv, amounts: cumulative}
      reinsurance:
        programme:
          - quota_share: {ceded: 20%}
        by_accident_year:
          - {accident_years: [2019, 2020], programme: [{quota_share: {ceded: 40%}}]}
    reserve:
      merz_wuthrich: {}
other_modules:
  market: 40000
  default: 6000
  life: 0
  non_life: {lapse: 2000, catastrophe: 18000}
  health: {lapse: 0, life_like: 1500, catastrophe: 0}
  intangibles: 0
  operational: {earned_premium: 330000, previous_earned_premium: 318000, provisions: 260000}
  adjustment: -15000
  revision:
    health: {revision: 400, longevity: 900, expense: 300}
own_funds: 190000
risk_margin:
  curve: 2%
  run_off:
    other_motor: [100%, 20%, 5%]
    marine_aviation_transport: [100%, 50%, 20%]
    credit_suretyship: [100%, 40%, 10%]
  other_risks: {unexpired_premium: {motor_liability: 30000}, non_life: {lapse: 2000, catastrophe: 7000}, default: 3000}
mcr:
  floor: 4000
  own_funds: 175000
  segments:
    motor_liability: {provisions: 90000, written_premium: 120000}
    other_motor: {provisions: 9000, written_premium: 39000}
    marine_aviation_transport: {provisions: 6000, written_premium: 8000}
    fire_property: {provisions: 160000, written_premium: 148000}
    general_liability: {provisions: 7000, written_premium: 8800}
    credit_suretyship: {provisions: 1200, written_premium: 3000}
    legal_expenses: {provisions: 1700, written_premium: 2200}
plan:
  until: 2027
  growth: 3%
  in_dossier: true
  segments: {motor_liability: {growth: 4%}}
  years:
    2027: {own_funds: 205000, other_modules: {market: 43000}, volumes: {other_motor: {premium: 45000}}}
unconfirmed: {segments.legal_expenses: The ledger does not name its line of business.}
application:
  version: 2
  law_check: {by: the legal department, date: 2026-03-02}
  perimeter: The parent, its northern subsidiary and a joint venture.
  consolidation: Method 1 applies, and reinsurance within the group is taken out.
  similarity: The three write the same covers.
  members_applications: There is none.
  new_application: We will apply again if another method proves more accurate.
  finite_reinsurance: We hold none.
  risk_profile: We write for private customers only.
  calibration: The data hold the bad years as well as the good.
  first_estimates: Each loss stands as it was estimated at the end of its first year.
  data_process: Our procedure specifies how each table is collected.
  external_sources: No external data are used.
  adjustment_policy: The board's policy covers catastrophes and reinsurance.
  comments:
    - {segment: marine_aviation_transport, risk: premium, year: 2020, text: We kept this year unadjusted.}
    - {segment: motor_liability, risk: reserve, method: merz_wuthrich, test: calendar_effect, text: Handling is unchanged.}
    - {finding: filing_past_treaties, segment: fire_property, text: The treaties have not changed.}
  questions:
    - reference: "4.1"
      received: 2026-05-12
      question: Does the result hold on the later years alone?
      reply: {file: reply.md, images: {charts/delays.png: delays.png}}
      scenarios: [Later years]
      attachments: [Reconciliation]
  attachments: {Reconciliation: reconciliation.csv}
scenarios:
  Later years:
    tests: true
    segments:
      marine_aviation_transport: {premium: {lognormal_net: {years: [2019, 2025], because: Asked for by the supervisor.}}}
