# Made-up studies for what no example shows. The first document holds the keys that they share.
format: 1
undertaking: {name: Made-up Mutual}
data: {made_up: true}
reference_date: 2025-12-31
law_date: 2026-12-31
currency: EUR
simulations: 199
--- # XBRL instances
segments:
  motor_liability:
    preparation:
      basis: net
      paid: {file: ars_2025.xbrl, filing: net}
      best_estimate: {file: ars_2025.xbrl, filing: net}
      premiums: {file: ars_2025.xbrl, filing: net, earlier: {2024: ars_2024.xbrl}}
    reserve: {lognormal: {}, merz_wuthrich: {}}
--- # Exported templates
segments:
  motor_liability:
    preparation:
      paid: {file: ars_2025.xlsx, filing: gross}
      incurred: {file: ars_2025.xlsx, filing: gross}
      premiums:
        file: ars_2025.xlsx
        filing: gross
        earlier: {2024: ars_2024.xlsx, 2023: ars_2023.xlsx, 2022: ars_2022.xlsx, 2021: ars_2021.xlsx}
    premium: {lognormal_gross: {}}
--- # Booked balances, adjustments, EIOPA's curves, the risk margin, the MCR and a plan
segments:
  motor_liability:
    volume: {premium: 22000000, reserve: 24000000}
    non_proportional_cover: true
    preparation:
      basis: net
      paid: motor_net_paid.csv
      best_estimate: motor_net_best_estimate.csv
      premiums: motor_net_premiums.csv
      adjustments:
        - {accident_year: 2022, remove: 410000, also_from_reserve_risk: true, because: Hail.}
        - {accident_year: 2020, factor: 1.05, because: The lockdown.}
        - {accident_year: 2021, of: premiums, add: 650000, because: Rebates.}
        - {calendar_year: 2019, remove: 90000, because: A commutation.}
      expenses: {amounts: expenses.csv}
      discounting: {curves: [curves.csv, rfr_2024.xlsx, rfr_2025.xlsx]}
    premium: {lognormal_net: {}}
    reserve: {lognormal: {}, merz_wuthrich: {}}
other_modules:
  market: 4000000
  default: 900000
  life: 0
  non_life: {lapse: 0, catastrophe: 2000000}
  health: {premium_reserve: 0, lapse: 0, life_like: 0, catastrophe: 0}
  intangibles: 0
  operational: 800000
  adjustment: -900000
own_funds: 21000000
risk_margin: {curve: rfr_2025.xlsx}
mcr: {floor: 4000000, segments: {motor_liability: {provisions: 26000000, written_premium: 22000000}}}
plan: {until: 2027, growth: 3%}
--- # Case reserves, counts and ratios
segments:
  motor_liability:
    preparation:
      paid: motor_net_paid.csv
      case_reserve: motor_net_case_reserve.csv
      premiums: motor_net_premiums.csv
      reinsurance: {ratios: ratios.csv}
    reserve: {lognormal: {}}
    cross_checks:
      incurred: motor_net_incurred.csv
      counts: motor_net_counts.csv
      methods: {munich: {}, average_cost: {}}
--- # A group
segments:
  motor_liability:
    preparation:
      entities:
        Parent:
          paid: motor_net_paid.csv
          premiums: motor_net_premiums.csv
          accepted_within_group: {paid: within_paid.csv, premiums: within_premiums.csv}
        North:
          paid: {file: north_paid.csv, unit: 1000}
          premiums: {file: north_premiums.csv, unit: 1000}
          currency: SEK
          exchange_rate: 0.09
          jointly_managed: 50%
    premium: {lognormal_gross: {}}
    reserve: {merz_wuthrich: {}}
--- # One table for several sources
tables:
  net: {file: long.csv, where: {Basis: net}}
segments:
  motor_liability:
    reserve:
      merz_wuthrich:
        paid: {table: net, where: {LoB: Motor liability}}
        incurred: {table: net, where: {LoB: Motor liability}}
  fire_property:
    reserve: {merz_wuthrich: {paid: {table: net, where: {LoB: [Fire, Motor liability]}, repeated: add}}}
--- # Running totals
segments:
  motor_liability:
    preparation:
      ledger: {file: running_totals.csv, where: {Type: Payment}, amounts: cumulative}
      basis: net
    reserve: {merz_wuthrich: {}}
--- # Treaties by year
unit: 1000
segments:
  marine_aviation_transport:
    preparation:
      ledger: data/composite/transport_ledger.csv
      premiums: data/composite/transport_premiums.csv
      reinsurance:
        programme:
          - excess_of_loss: {layers: [{retention: 1000, cover: 4000, aggregate_deductible: 200}], premium_rate: 9%}
          - stop_loss: {retention: 90%, cover: 30%, premium_rate: 2%}
        by_accident_year:
          - {accident_years: [2014, 2017], programme: [quota_share: {ceded: 30%}]}
          - {accident_years: [2018, 2018], programme: []}
    accept: {implausible_loss_ratio: Most claims are left out.}
    premium: {lognormal_net: {}}
    reserve: {lognormal: {}, merz_wuthrich: {}}
--- # The second round
unit: 1000
previous: filed
segments:
  motor_liability:
    volume: {premium: 95000, reserve: 131000}
    premium:
      lognormal_net:
        history: data/composite/motor_net_history.csv
        adjustments: [{accident_year: 2020, add: 900, because: The lockdown.}]
application:
  version: 2
  logo: delays.png
  decision: {file: data/composite_decision.md}
  comments:
    - {segment: motor_liability, risk: premium, year: 2020, text: Traffic fell.}
    - {segment: motor_liability, risk: premium, test: overall, text: {file: reply.md}}
  questions:
    - reference: 4.1
      received: 2026-05-12
      question: And since the merger?
      reply: {file: reply.md, images: {delays.png: delays.png}}
      scenarios: [Since the merger]
      attachments: [Accounts]
  attachments: {Accounts: expenses.csv}
scenarios:
  Since the merger:
    tests: true
    segments: {motor_liability: {premium: {lognormal_net: {years: [2016, 2025]}}}}
