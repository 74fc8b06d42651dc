"""The method of Annex XVII E."""

from uspcal.findings import Message
from uspcal.methods.conditions import FIVE_YEARS, GROSS, WITH_EXPENSES, Conditions
from uspcal.methods.record import Method
from uspcal.methods.revision.assumptions import RevisionDiagnostics
from uspcal.methods.revision.case import revision_case
from uspcal.methods.revision.estimator import RevisionEstimate
from uspcal.methods.revision.keys import RevisedAnnuities

REVISION = Method(
    name="revision",
    keys=RevisedAnnuities,
    case=revision_case,
    details=RevisionEstimate,
    diagnostics=RevisionDiagnostics,
    conditions=Conditions(
        reference=Message("Annex XVII E(2)"),
        length=FIVE_YEARS,
        stated=WITH_EXPENSES | GROSS | {"inflation": Message("The annuities bear no material inflation risk.")},
        assumed={
            ("count_fit",): Message("The yearly number of increases is negative binomial."),
            ("lognormality",): Message("The size of an increase is lognormal."),
            ("independence",): Message("The number of increases in a year and their size are independent."),
        },
        cited={"inflation": Message("Article 218(1)(b), (d) and (4)")},
        doubts={"representativeness": ("annuities_part_year",), "inflation": ("annuities_indexed",)},
    ),
    report="revision",
)
TITLES = {"life": Message("Life revision risk"), "health": Message("Health revision risk")}
