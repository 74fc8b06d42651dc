"""The study as a whole."""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator

from uspcal.language import languages
from uspcal.law import SEGMENTS
from uspcal.study.acceptance import SegmentAcceptance
from uspcal.study.application import Application
from uspcal.study.capital import AdverseDevelopmentCover, Mcr, OtherModules
from uspcal.study.cross_checks.section import CrossChecks
from uspcal.study.document import KeyPath
from uspcal.study.fields import (
    Currency,
    Date,
    FilePath,
    PositiveAmount,
    Section,
    SegmentKey,
    SignedAmount,
    Text,
    Whole,
    empty_if_bare,
    enumeration,
    one_of,
    refusal,
)
from uspcal.study.filings import with_default_line
from uspcal.study.methods import Choice, MethodSection
from uspcal.study.plan import Plan
from uspcal.study.preparation import Entity, Preparation
from uspcal.study.risk_margin import RiskMarginSection
from uspcal.study.risks import PremiumRisk, ReserveRisk, Revision
from uspcal.study.scenarios import Scenario
from uspcal.study.volumes import Volume

DEFAULT_SEED = 1
DEFAULT_SIMULATIONS = 9_999
# With fewer draws, no p-value could stay under 5% once adjusted within a method.
FEWEST_SIMULATIONS = 199
MOST_SIMULATIONS = 1_000_000


class Undertaking(Section):
    name: Text
    lei: Text | None = None
    supervisor: Text | None = None
    group: bool = Field(False, description="A group applies. A study with entities need not say so.")


class DataLabel(Section):
    """What the dossier says about the origin of the data."""

    made_up: bool = Field(False, description="Marks every page of the dossier as made-up data.")
    credit: Text | None = Field(None, description="Who the data come from.")


class Segment(Section):
    volume: Volume | None = None
    non_proportional_cover: bool | None = Field(None, description="Needed from 2027-01-30 for segments 1, 4 and 5.")
    adverse_development_cover: AdverseDevelopmentCover | None = None
    preparation: Preparation | None = None
    premium: PremiumRisk = PremiumRisk()
    reserve: ReserveRisk = ReserveRisk()
    cross_checks: CrossChecks | None = None
    accept: SegmentAcceptance = Field({}, description="By the code of a warning, why the figure is right all the same.")

    @field_validator("cross_checks", mode="before")
    @classmethod
    def _bare_key_asks_for_all(cls, content: Any) -> Any:
        return empty_if_bare(content)

    @property
    def choices(self) -> dict[Literal["premium", "reserve"], Choice]:
        return {"premium": self.premium, "reserve": self.reserve}

    @property
    def methods(self) -> list[MethodSection]:
        """Those of both risks."""
        return [method for choice in self.choices.values() for method in choice.methods.values()]


def _format(number: Any) -> int:
    if str(number) != "1":
        raise refusal(f"This version of uspcal reads format 1, not {number}.", "Write 'format: 1', or upgrade uspcal.")
    return 1


Language = Annotated[str, AfterValidator(one_of(languages(), "a language of the dossier")), enumeration(languages())]


class Study(Section):
    """A study of undertaking-specific parameters."""

    format: Annotated[Literal[1], BeforeValidator(_format)]
    undertaking: Undertaking
    reference_date: Date = Field(description="The closing date of the data.")
    law_date: Date | None = Field(None, description="Picks the version of the law. Default: reference_date.")
    currency: Currency
    unit: PositiveAmount = Field(1.0, description="1000 when amounts are in thousands.")
    language: Language = "en"
    seed: Whole = Field(DEFAULT_SEED, ge=0)
    simulations: Whole = Field(
        DEFAULT_SIMULATIONS, ge=FEWEST_SIMULATIONS, le=MOST_SIMULATIONS, description="For p-values and intervals."
    )
    data: DataLabel = DataLabel()
    unconfirmed: Annotated[dict[Text, Text], BeforeValidator(empty_if_bare)] = Field(
        {}, description="Guesses, by the key that holds each. The dossier is a draft while one is listed."
    )
    tables: dict[Text, dict[str, Any] | Text] = Field(
        {}, description="The keys of a source, under a name that sources give as their 'table'."
    )
    segments: dict[SegmentKey, Segment] = Field(min_length=1)
    revision: Revision = Revision()
    other_modules: OtherModules | None = Field(None, description="Carries the result to the undertaking's SCR.")
    own_funds: SignedAmount | None = Field(None, description="Eligible to cover the SCR. Needs other_modules.")
    mcr: Mcr | None = Field(None, description="Adds the minimum capital requirement. Needs other_modules.")
    risk_margin: RiskMarginSection | None = Field(None, description="Adds the change in the margin to own funds.")
    plan: Plan | None = Field(None, description="Projects the SCR and the ratio. Needs other_modules.")
    scenarios: dict[Text, Scenario] = Field({}, description="The study with some keys changed, by name.")
    application: Application = Field(Application(), description="What only the undertaking can say.")
    previous: FilePath | None = Field(None, description="The folder of last year's pack. Adds a chapter on what moved.")

    @field_validator("segments", mode="before")
    @classmethod
    def _filings_take_their_segment(cls, given: Any) -> Any:
        return {key: with_default_line(each, key) for key, each in given.items()} if isinstance(given, dict) else given

    @field_validator("other_modules")
    @classmethod
    def _not_calculated_too(cls, given: OtherModules | None, info: ValidationInfo) -> OtherModules | None:
        for key in info.data.get("segments", ()):
            module = SEGMENTS[key].module
            if given and getattr(given, module).premium_reserve is not None:
                raise refusal(
                    f"'{module}.premium_reserve' is given, but the study calculates it, since it has '{key}'.",
                    "Remove it, and list every segment of that module with its 'volume'.",
                )
        return given

    @field_validator("mcr")
    @classmethod
    def _covers_every_segment(cls, given: Mcr | None, info: ValidationInfo) -> Mcr | None:
        for key in info.data.get("segments", ()):
            if given and key not in given.segments:
                raise refusal(
                    f"The study has '{key}', but 'mcr.segments' leaves it out, which would understate the MCR.",
                    "Give its 'provisions' and 'written_premium'.",
                )
        return given

    @property
    def entities(self) -> dict[KeyPath, Entity]:
        return {keys: section for keys, section in self.walk() if isinstance(section, Entity)}

    @property
    def is_group(self) -> bool:
        return self.undertaking.group or bool(self.entities)

    def currency_at(self, keys: KeyPath) -> str:
        """That of the table under these keys."""
        entities = self.entities if "entities" in keys else {}
        own = (entity.currency for path, entity in entities.items() if keys[: len(path)] == path)
        return next(own, None) or self.currency

    @property
    def law_in_force_on(self) -> date:
        return self.law_date or self.reference_date
