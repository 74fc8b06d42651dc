# A study of undertaking-specific parameters. Edit it in any text editor; indent with spaces, not tabs.
#   uspcal check study.yaml    shows what is understood
#   uspcal run study.yaml      writes the dossier to reports/study/
format: 1

undertaking:
  name: Made-up Insurance
  # lei: your legal entity identifier
  # supervisor: your supervisory authority

# The workbook and the volumes below are MADE UP. Delete these two lines once both are your own.
# The dossier stays marked for as long as a table holds the sample figures.
data:
  made_up: true

reference_date: 2025-12-31  # the closing date of the data
law_date: 2026-12-31        # the date on which the parameters are to apply
currency: EUR
unit: 1000                  # all amounts, here and in the workbook, are in thousands
language: en                # of the dossier: en or fr

segments:
  # One entry for each segment that you write, even if it keeps the standard parameters: the SCR needs them all.
  # Non-life: motor_liability, other_motor, marine_aviation_transport, fire_property, general_liability,
  #   credit_suretyship, legal_expenses, assistance, miscellaneous, np_casualty, np_marine_aviation_transport,
  #   np_property. Health: medical_expense, income_protection, workers_compensation, np_health.
  motor_liability:
    volume:                 # net of reinsurance (Article 116)
      premium: 50000        # the volume measure, or its parts, as in the next line
      # premium: {next_year: 50000, last_year: 48000, future_existing: 0, future_new: 0, future_multi_year: 0}
      # future_new leaves out the 12 months after each new contract's own recognition: about 0 for annual policies.
      reserve: 60000
    non_proportional_cover: true

    # Every method listed is calibrated and compared. Delete those for which you have no data.
    premium:
      lognormal_net:
        history: {file: data.xlsx, sheet: Premium history}
        # years: [2016, 2025]
        # because: Why the earlier years are left out.
      excess_of_loss:
        claims: {file: data.xlsx, sheet: Claims}
        retention: 500
        cover: 9500         # the width of the layer: 9,500 xs 500. Delete the line if it is unlimited.
      use: lognormal_net    # or standard. Without this line, the highest deviation is taken.
      # because: Why you choose it. Your words are printed in the dossier.

    reserve:
      lognormal:
        history: {file: data.xlsx, sheet: Run-off history}
        # If you kept no past best estimates, replace the line above by the next to have them rebuilt:
        # paid: {file: data.xlsx, sheet: Net paid}
      merz_wuthrich:
        paid: {file: data.xlsx, sheet: Net paid}

    # To have other reserving methods challenge the chain ladder, remove the # from the next line.
    # cross_checks: {methods: [mack, glm, bootstrap]}

  other_motor:              # a segment that keeps the standard parameters needs only its volumes
    volume: {premium: 30000, reserve: 5000}

# What only you can say. 'uspcal check' lists what is missing. Most gaps keep the dossier a DRAFT.
# Write each statement after its colon, in double quotes, or name a Markdown file: {file: decision.md}.
application:
  # Who decided to apply, when and by what process, with the documents that show it.
  decision:
  # From when the parameters are to be used, as year-month-day.
  start_date:
  # Why these segments and parameters, and not the others.
  scope:
  # Those filed at any time or planned within six months, with their dates, or that there is none.
  other_applications:
  # How the ORSA monitors compliance.
  monitoring:
  # That you will apply again if another method proves more accurate.
  new_application:
  # That neither the volumes nor any parameter take credit for finite reinsurance.
  finite_reinsurance:
  # The role of each person who signs, such as [Chief executive, Head of the actuarial function].
  signatories: []
  # Why the methods are the most accurate, where no 'because' says so.
  accuracy:
  # What in your business makes its risk differ from that which the standard parameter assumes.
  risk_profile:
  # Why the data stand for the next twelve months.
  representativeness:
  # Why the data do not prevent a calibration to the 99.5% value at risk over one year.
  calibration:
  # That losses and claims are as estimated in their first year, and not today's ultimate amounts.
  first_estimates:
  # The systems and records that the data come from.
  data_sources:
  # The documented process that collects, processes and updates the data, its criteria, and why any are left out.
  data_process:
  # How the data and their adjustments are validated.
  validation:
  # Any external data and why their risk is similar, or that none is used.
  external_data:
  # That any are auditable, comparable, as volatile as yours and more suitable, or that none is used.
  external_sources:
  # Each judgement applied to the data, or that none is.
  expert_judgement:
  # Whether the data are gross or net, and of which cover.
  reinsurance:
  # Which catastrophe claims are removed, or that none arose.
  catastrophes:
  # Which expenses the data hold.
  expenses:
  # The policy on adjustments for catastrophes and reinsurance, and why the assumptions on the data are justified.
  adjustment_policy:
  # Why the treaty is recognisable. Needed only if you use a reinsurance factor.
  treaty:

# Next year, name this year's pack, and the dossier explains what has moved.
# previous: ../2025/reports/study

# To start from a claims ledger or from gross triangles, see docs/guide/preparation.md in the manual.
