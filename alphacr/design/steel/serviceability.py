"""Limits of deflection, drift and frequency: EN 1993-1-1 7.2."""

from functools import cache
from typing import Any

from alphacr.design.record import Check, Value
from alphacr.model.annex import Annex
from alphacr.model.design import DesignSettings, MemberDesign
from alphacr.text import Text

CODE = "EN 1993-1-1"


@cache
def _unchanged(base: Any) -> Annex:
    return Annex(base=base)


def _source(annex: Annex, key: str, clause: str) -> Text:
    if getattr(annex, key) != getattr(_unchanged(annex.base), key):
        return Text("given")
    return Text("ČSN EN 1993-1-1, {clause}", clause=clause)


def deflection_limit(design: MemberDesign, settings: DesignSettings, annex: Annex) -> tuple[float, Text]:
    """The n of L/n for 7.2.1, and where it comes from."""
    if design.deflection_limit:
        return design.deflection_limit, Text("given")
    if design.role:
        key = f"deflection_{design.role}"
        clause = "NA.2.23" if design.role in ("wall_rail", "glazed_wall") else "NA.2.22"
        return getattr(annex, key), _source(annex, key, clause)
    return settings.deflection_limit, Text("the model's limit for members without a role")


def drift_check(
    subject: str, combination: str, drift: float, height: float, limit: float | str, annex: Annex
) -> Check:
    """7.2.2. `limit` is the n of h/n, or "portal", "storey" or "building"."""
    source = Text("given")
    if isinstance(limit, str):
        limit, source = float(getattr(annex, f"drift_{limit}")), _source(annex, f"drift_{limit}", "NA.2.23")
    trace = (
        Value("u", abs(drift), "mm"),
        Value("h", height, "m"),
        Value("n", limit, source=source),
        Value("u_lim", height / limit, "mm", "h / n"),
    )
    title, utilisation = Text("Horizontal deflection"), abs(drift) * limit / height
    return Check(subject, combination, CODE, "7.2.2", "A1.2", title, utilisation, "u / u_lim", trace)


def frequency_check(
    subject: str, combination: str, frequency: float, limit: float | str, annex: Annex
) -> Check:
    """7.2.3. `limit` is the least frequency in Hz, or "walking" or "rhythmic"."""
    source = Text("given")
    if isinstance(limit, str):
        key = f"frequency_{limit}"
        limit, source = float(getattr(annex, key)), _source(annex, key, "NA.2.24")
    trace = (Value("f_1", frequency, "Hz"), Value("f_min", limit, "Hz", source=source))
    title, utilisation = Text("Natural frequency"), limit / frequency if frequency else float("inf")
    return Check(subject, combination, CODE, "7.2.3", "A1.4.4", title, utilisation, "f_min / f_1", trace)
