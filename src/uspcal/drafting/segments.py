"""A segment's section: its volumes, and every method that its data allow."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from uspcal.drafting.account import LeftOut
from uspcal.drafting.candidates import Candidate, reason_of
from uspcal.drafting.choosing import Data, Remarks
from uspcal.findings import InputError
from uspcal.law import Law
from uspcal.methods.lognormal.keys import LognormalPremium
from uspcal.pipeline.check import check
from uspcal.pipeline.load import load_folder
from uspcal.study.in_memory import folder_of

Section = dict[str, Any]  # as in a study, with a `Candidate` for each source

_PROVISIONS = {
    "best_estimate": "the latest {} best estimates",
    "paid": "the chain ladder on the {} payments, undiscounted",
    "ledger": "the chain ladder on the {} ledger, undiscounted",
    "runoff_history": "the last opening {} best estimate, a year old",
}


@dataclass
class SegmentDraft:
    key: str
    data: Data
    heading: dict[str, Any]
    remarks: Remarks

    def section(self, filed_provision: float | None) -> Section:
        section: Section = {}
        if volume := self._volume(filed_provision):
            section["volume"] = volume
        if Law(self.heading["law_date"]).provides("factor_without_cover", self.key):
            section["non_proportional_cover"] = False
            self._guess("non_proportional_cover", "No file says whether such a cover is in place.")
        preparation = self._preparation()
        methods = self._applicable(section, preparation, dict(self._methods(preparation)))
        section = _with(section, preparation, methods)
        if "preparation" in section and preparation["basis"] == "gross" and any(r == "reserve" for r, _ in methods):
            text = "Reserve risk needs net data, and these are gross. Add 'reinsurance', or write 'basis: unreinsured'."
            self._guess("preparation", text)
        return section

    def _guess(self, key: str, text: str) -> None:
        self.remarks.guess(f"segments.{self.key}.{key}", text)

    def _leave(self, what: str, reason: str) -> None:
        self.remarks.left.append(LeftOut(f"{self.key}, {what}", reason))

    def _volume(self, filed_provision: float | None) -> Section | None:
        year, unit = self.heading["reference_date"].year, self.heading["unit"]
        premiums, provisions = [], []
        if filed_provision is not None:
            provisions.append(
                (filed_provision / unit, "the net claims provisions of S.17.01 (check finite reinsurance)")
            )
        for basis in ("net", "gross"):
            for kind in ("premiums", "premium_history", *_PROVISIONS):
                if table := self.data.get((kind, basis)):
                    scale = (table.unit or unit) / unit
                    if last := max((each for each in table.premiums if each <= year), default=None):
                        premiums.append((table.premiums[last] * scale, f"the {basis} earned premium of {last}"))
                    if table.provision is not None:
                        provisions.append((table.provision * scale, _PROVISIONS[kind].format(basis)))
        if not premiums or not provisions or premiums[0][0] < 0:
            lacking = "provision" if premiums and not provisions else "premium"
            self._leave("volume", f"The data give no {lacking}. There is no SCR until you add the segment's 'volume'.")
            return None
        (premium, premium_from), (reserve, reserve_from) = premiums[0], provisions[0]
        sources = f"The premium volume was taken from {premium_from}, and the reserve volume from {reserve_from}."
        self._guess("volume", sources + " Give those of your SCR.")
        return {"premium": _rounded(premium), "reserve": _rounded(reserve)}

    def _tables(self, basis: str, *kinds: str) -> Section:
        return {kind: self.data[kind, basis] for kind in kinds if (kind, basis) in self.data}

    def _raw(self, basis: str) -> Section:
        """The triangles or the ledger of one basis, with their premiums."""
        if "paid" in (raw := self._tables(basis, "paid", "incurred")):
            raw |= self._tables(basis, "best_estimate") or self._tables(basis, "case_reserve")
        else:
            raw = self._tables(basis, "ledger")
        return raw | self._tables(basis, "premiums") if raw else {}

    def _preparation(self) -> Section:
        return next(({"basis": basis} | raw for basis in ("net", "gross") if (raw := self._raw(basis))), {})

    def _methods(self, preparation: Section) -> Iterator[tuple[tuple[str, str], Section]]:
        for basis in ("gross", "net"):
            method, raw = ("premium", f"lognormal_{basis}"), self._raw(basis)
            if history := self.data.get(("premium_history", basis)):
                yield method, {"history": history}
            elif "premiums" in raw and preparation["basis"] == basis:
                yield method, {}
            elif "premiums" in raw and "paid" in raw:
                yield method, {kind: table for kind, table in raw.items() if kind in LognormalPremium.model_fields}
        if history := self.data.get(("runoff_history", "net")):
            yield ("reserve", "lognormal"), {"history": history}
        elif preparation:
            yield ("reserve", "lognormal"), {}
        if preparation:
            yield ("reserve", "merz_wuthrich"), {}

    def _applicable(
        self, section: Section, preparation: Section, methods: dict[tuple[str, str], Section]
    ) -> dict[tuple[str, str], Section]:
        """The methods that `uspcal check` passes. What it refuses beside the payments is taken out of `preparation`."""

        def refusals(raw: Section, listed: dict[tuple[str, str], Section]) -> dict[tuple[str, str], str]:
            study = self.heading | {"segments": {self.key: _plain(_with(section, raw, listed))}}
            try:
                checks = check(load_folder(folder_of(study))).methods
            except InputError as error:
                return dict.fromkeys(listed, reason_of(error))
            return {
                (each.risk, each.method): f"Not applicable, because {each.reason}." for each in checks if each.reason
            }

        refused = refusals(preparation, methods) if methods else {}
        if methods and len(refused) == len(methods):  # one fault may have stopped them all
            core = {key: value for key, value in preparation.items() if key in ("basis", "paid", "ledger")}
            probe: dict[tuple[str, str], Section] = {("reserve", "merz_wuthrich"): {}}
            for kind in (
                [kind for kind in preparation if kind not in core] if core and not refusals(core, probe) else []
            ):
                for reason in refusals(core | {kind: preparation[kind]}, probe).values():
                    self.remarks.left.append(preparation.pop(kind).left(reason))
            refused = {
                key: why for each in methods for key, why in refusals(preparation, {each: methods[each]}).items()
            }
        for (risk, name), reason in refused.items():
            self._leave(f"{risk}.{name}", reason)
        return {key: keys for key, keys in methods.items() if key not in refused}


def _with(section: Section, preparation: Section, methods: dict[tuple[str, str], Section]) -> Section:
    whole = section | ({"preparation": preparation} if not all(methods.values()) else {})
    for (risk, name), keys in methods.items():
        whole.setdefault(risk, {})[name] = keys
    return whole


def _plain(content: Any) -> Any:
    if isinstance(content, Candidate):
        return _plain({"file": content.file, **content.source})
    if isinstance(content, dict):
        return {key: _plain(value) for key, value in content.items()}
    return content.absolute() if isinstance(content, Path) else content


def _rounded(amount: float) -> float:
    return round(amount) if abs(amount) >= 1000 else round(amount, 3)
