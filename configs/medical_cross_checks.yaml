# The medical line of medical_liability.yaml, with its reserve USP challenged by other reserving methods.
format: 1
undertaking:
  name: Example Medical Mutual
data:
  credit: >-
    An illustration on published data of La Médicale de France, from R. Lagier, "Provisionnement non-vie sur la branche
    Responsabilité Civile Professionnelle", ENSAE, 2013. It is not an application by that insurer. The best estimates
    are rebuilt from the published triangles by the chain ladder, and are not booked figures.
reference_date: 2012-12-31
law_date: 2026-12-31
currency: EUR
segments:
  general_liability:
    volume: {premium: 36310010, reserve: 118137086}
    non_proportional_cover: true
    reserve:
      lognormal: {history: data/medical_liability_net_runoff.csv}
      merz_wuthrich: {paid: data/medical_liability_net_paid.csv}
    # With no `paid` they take the triangle above; with no `methods`, all that the data allow.
    cross_checks:
      premiums: {file: data/medical_liability_premium.csv, columns: {premium: net}}
      gross:
        paid: data/medical_liability_gross_paid.csv
        premiums: {file: data/medical_liability_premium.csv, columns: {premium: gross}}
