# Real data: the professional liability of a French medical insurer, 1990-2012. See data/README.md for the credit.
# A hard case: the two reserve methods are far apart, and the data reject assumptions of both.
format: 1
undertaking:
  name: Example Medical Mutual
data:
  credit: >-
    An illustration on published data of La Médicale de France, from R. Lagier, "Provisionnement non-vie sur la branche
    Responsabilité Civile Professionnelle", ENSAE, 2013. It is not an application by that insurer. The histories are
    rebuilt from the published triangles by the chain ladder: they are undiscounted, have no tail, take late factors
    from the full triangle, and are not restated to one treaty. The other modules' figures and the own funds are made
    up.
reference_date: 2012-12-31
law_date: 2026-12-31
currency: EUR
segments:
  general_liability:
    # The net premium of 2012, and the chain-ladder reserve of the net triangle.
    volume: {premium: 36310010, reserve: 118137086}
    non_proportional_cover: true
    premium:
      lognormal_gross: {history: data/medical_liability_gross_history.csv}
      lognormal_net: {history: data/medical_liability_net_history.csv}
      use: lognormal_net
      because: The net history shows what the treaties did, where the gross method assumes a flat 20% relief.
    reserve:
      # The history was rebuilt from this triangle, which lets the dossier measure its hindsight.
      lognormal: {history: data/medical_liability_net_runoff.csv, paid: data/medical_liability_net_paid.csv}
      merz_wuthrich: {paid: data/medical_liability_net_paid.csv}
      use: lognormal
      because: >-
        The tests reject assumptions of both methods, so neither can be shown to be the more accurate. Article 220(2)
        then calls for the more conservative one.

# MADE UP: the source gives none of these.
other_modules:
  market: 30000000
  default: 4000000
  life: 0
  non_life: {lapse: 0, catastrophe: 15000000}
  health: {premium_reserve: 0, lapse: 0, life_like: 0, catastrophe: 0}
  intangibles: 0
  operational: 3500000
  adjustment: -8000000
own_funds: 140000000

# Each scenario is the study with some keys changed.
scenarios:
  Last ten years:
    because: Many undertakings hold no more than ten years of data.
    segments:
      general_liability:
        premium: {lognormal_net: {years: [2003, 2012]}}
        reserve: {lognormal: {years: [2003, 2012]}}
