"""What must hold between the parts of a model: names that exist, and places that lie on their members."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from operator import itemgetter
from typing import Any

from alphacr import limits, sections
from alphacr.errors import InputError, Place, Problem, suggestion
from alphacr.model import bracing, planar
from alphacr.model.loads import Combination, LineLoad, NodeLoad, PointLoad, Settlement, StrainLoad
from alphacr.model.members import Member
from alphacr.model.model import Model
from alphacr.model.supports import FREEDOMS, PointRestraint

#: How far, in m, a rounded place may lie beyond a member's end, or a node beside its line or plane.
TOLERANCE = 1e-3
#: What `_Inspection.member` tests beyond a member's section, material and nodes.
_EXTRAS = itemgetter("concrete", "section_end", "offsets", "haunches", "restraints", "through")


def validate(model: Model) -> None:
    """Raise one InputError with all that `problems` finds."""
    if found := problems(model):
        raise InputError(found)


class Valid:
    """A copy of a model that has passed `validate`, so that what takes it need not ask again."""

    def __init__(self, model: Model) -> None:
        validate(model)
        self.model = model.clone()

    def combine(self, combinations: Mapping[str, Combination]) -> None:
        """Put these in the place of the model's combinations. Only they are inspected."""
        model = self.model.model_copy(update={"combinations": dict(combinations)})
        if found := list(_beyond_limits(model)) or _Inspection(model, ()).combinations():
            raise InputError(found)
        self.model = model


def problems(model: Model, broken: Collection[Place] = ()) -> list[Problem]:
    """All the faults of a model. Names in `broken`, such as ("nodes", "A"), were refused already."""
    return list(_beyond_limits(model)) or _Inspection(model, broken).run()


def _beyond_limits(model: Model) -> Iterator[Problem]:
    for place, what, count, limit in (
        ("nodes", "nodes", len(model.nodes), limits.NODES),
        ("members", "members", len(model.members), limits.MEMBERS),
        ("analysis", "elements", len(model.members) * (model.analysis.elements or 1), limits.ELEMENTS),
        ("cases", "load cases", len(model.cases), limits.CASES),
        ("cases", "loads", sum(len(case.loads) for case in model.cases.values()), limits.LOADS),
        ("combinations", "combinations", len(model.combinations), limits.COMBINATIONS),
    ):
        if count > limit:
            yield Problem((place,), f"{count} {what} are more than the limit of {limit}. Use fewer.")


def _is_flat(section: Any) -> bool:
    """Whether a section has no known depth."""
    return math.isnan(getattr(section, "top", 0) + getattr(section, "bottom", 0))


class _Inspection:
    def __init__(self, model: Model, broken: Collection[Place]) -> None:
        self.model, self.broken = model, broken
        self.found: list[Problem] = []
        #: The greatest x on each member whose line is sound.
        self.lengths: dict[str, float] = {}
        self.outcomes: dict[tuple[Any, ...], Any] = {}

    def run(self) -> list[Problem]:
        model = self.model
        outlines = {table.section for table in model.concrete.values()}
        if not (model.members or model.joints or model.concrete or self.broken):
            self.add(("members",), "the model has no members. Add [nodes] and [members], or a [hall].")
        for table in ("sections", "materials"):
            for name, spec in getattr(model, table).items():
                # A polygon's torsion constants may take a mesh to find, and only a member needs them.
                if not (isinstance(spec, sections.Polygon) and name in outlines):
                    self.look_up(table, name, (table, name))
        self.members()
        for node in model.supports:
            self.known("nodes", node, ("supports", node))
        for name, case in model.cases.items():
            self.loads(name, case.loads)
        self.self_weight()
        self.combinations()
        self.factors(model.analysis.masses, ("analysis", "masses"))
        self.bows(model.imperfections, ("imperfections",))
        for name, declared in model.bracing.items():
            for table, entry, place in bracing.references(declared):
                self.known(table, entry, ("bracing", name, *place))
        if model.plane:
            self.found += planar.problems(model, self.lengths, TOLERANCE)
        return list(dict.fromkeys(self.found))

    def combinations(self) -> list[Problem]:
        for name, combination in self.model.combinations.items():
            self.factors(combination.factors, ("combinations", name, "factors"))
            self.bows(combination.imperfections, ("combinations", name, "imperfections"))
        return self.found

    def add(self, place: Place, message: str) -> None:
        self.found.append(Problem(place, message))

    def refused(self, table: str, name: str) -> bool:
        return (table, name) in self.broken or (table,) in self.broken

    def known(self, table: str, name: str, place: Place) -> bool:
        entries = getattr(self.model, table)
        if name in entries:
            return True
        if not self.refused(table, name):
            # Suggestions are slow in a large model, and nobody reads thousands.
            offer = suggestion(name, entries) if len(self.found) * len(entries) < 50_000 else "Define it."
            self.add(place, f'unknown {table[:-1]} "{name[:60]}". {offer}')
        return False

    def attempt(self, place: Place, make: Any, *arguments: Any, key: tuple[Any, ...] = ()) -> Any:
        """What `make` gives, computed once; or None, with its complaint noted at `place`."""
        key = (make, *(key or arguments))
        if key not in self.outcomes:
            try:
                self.outcomes[key] = make(*arguments)
            except InputError as error:
                self.outcomes[key] = error
        outcome = self.outcomes[key]
        if not isinstance(outcome, InputError):
            return outcome
        self.found += [Problem(place, problem.message) for problem in outcome.problems]
        return None

    def look_up(self, table: str, name: str, place: Place) -> Any:
        if self.broken and self.refused(table, name):
            return None
        own = getattr(self.model, table)
        make = sections.section if table == "sections" else sections.material
        return self.attempt((table, name) if name in own else place, make, name, own, key=(name,))

    def members(self) -> None:
        nodes, lengths = self.model.nodes, self.lengths
        sound: set[tuple[str, str]] = set()
        for name, member in self.model.members.items():
            # The usual member has a section and a material that passed before, and only needs a length.
            keys = member.__dict__
            made_of, (start, end) = (keys["section"], keys["material"]), keys["nodes"]
            usual = made_of in sound and start in nodes and end in nodes and not any(_EXTRAS(keys))
            if usual and (length := math.dist(nodes[start], nodes[end])) >= TOLERANCE:
                lengths[name] = length
                continue
            before = len(self.found)
            self.member(name, member)
            if len(self.found) == before:
                sound.add(made_of)

    def member(self, name: str, member: Member) -> None:
        place = ("members", name)
        section = self.look_up("sections", member.section, (*place, "section"))
        material = self.look_up("materials", member.material, (*place, "material"))
        if member.concrete and material and material.kind != "concrete":
            message = f'is reinforcement, but "{member.material}" is not a concrete.'
            self.add((*place, "concrete"), f'{message} Remove it, or give material = "C30/37".')
        if member.section_end:
            end = self.look_up("sections", member.section_end, (*place, "section_end"))
            if section and end:
                self.attempt((*place, "section_end"), sections.between, section, end, 0.5)
        if sum(self.known("nodes", node, (*place, "nodes")) for node in member.nodes) < 2:
            return
        start, end = member.nodes
        length = math.dist(self.model.nodes[start], self.model.nodes[end])
        if length < TOLERANCE / 10:
            same = f'both ends are "{start}"' if start == end else f'"{start}" and "{end}" lie at one point'
            self.add((*place, "nodes"), f"the member has zero length: {same}. Move a node, or name another.")
            return
        self.lengths[name] = length
        if member.offsets:
            first, (x, y, z) = member.offsets.start, member.offsets.end
            if length + x - first[0] < TOLERANCE:
                self.add(
                    (*place, "offsets"), f"they leave nothing of a member {length:g} m long. Shorten them."
                )
            length = math.dist(first, (length + x, y, z))
            self.lengths[name] = first[0] + length - min(x, 0)
        if member.haunches:
            self.haunches(name, member.haunches, section, length)
        for index, restraint in enumerate(member.restraints):
            here = (*place, "restraints", index)
            if isinstance(restraint, PointRestraint):
                self.on_member(name, max(restraint.at), (*here, "at"))
            else:
                self.stretch(name, restraint.start, restraint.end, here)
            self.height(name, restraint.height, here)
        for node in member.through if isinstance(member.through, tuple) else ():
            if self.known("nodes", node, (*place, "through")) and not self.lies_between(node, start, end):
                message = f'node "{node}" is not on the line between "{start}" and "{end}".'
                self.add((*place, "through"), f"{message} Move it there, or split the member at it.")

    def lies_between(self, *nodes: str) -> bool:
        point, start, end = (self.model.nodes[node] for node in nodes)
        share = sum((p - a) * (b - a) for p, a, b in zip(point, start, end, strict=True))
        share /= math.dist(start, end) ** 2
        foot = [a + share * (b - a) for a, b in zip(start, end, strict=True)]
        return 0 < share < 1 and math.dist(point, foot) <= TOLERANCE

    def haunches(self, name: str, haunches: Any, section: Any, length: float) -> None:
        place = ("members", name, "haunches")
        given = {end: haunch for end, haunch in haunches if haunch}
        total = sum(haunch.length for haunch in given.values())
        if total > length + TOLERANCE:
            self.add(place, f"{total:g} m of haunch do not fit a member {length:g} m long. Shorten them.")
        for end, haunch in given.items() if section else ():
            self.attempt((*place, end, "h"), sections.deepened, section, haunch.h)

    def on_member(self, member: str, x: float, place: Place) -> bool:
        length = self.lengths[member]
        if x <= length + TOLERANCE:
            return True
        mend = f'Did you mean "{x:g} mm"?' if 100 <= x <= 1e3 * length else "Measure from its first node."
        self.add(place, f'{x:g} m is beyond the end of "{member}", which is {length:g} m long. {mend}')
        return False

    def stretch(self, member: str, start: float | None, end: float | None, place: Place) -> None:
        start, length = start or 0.0, self.lengths[member]
        end = length if end is None else end
        fits = self.on_member(member, start, (*place, "start")), self.on_member(member, end, (*place, "end"))
        if all(fits) and start >= min(end, length):
            message = f"the start, {start:g} m, is not before the end, {end:g} m."
            self.add((*place, "start"), f"{message} Measure both from the member's first node.")

    def section_of(self, member: str) -> Any:
        return self.outcomes.get((sections.section, self.model.members[member].section))

    def height(self, member: str, height: Any, place: Place) -> None:
        if height in ("top", "bottom") and math.isnan(getattr(self.section_of(member), height, 0)):
            name = self.model.members[member].section
            message = f'section "{name}" has no depth, so no {height}. Give z from the centroid: "150 mm".'
            self.add((*place, "height"), message)

    def loads(self, case: str, loads: list[Any]) -> None:
        nodes, lengths = self.model.nodes, self.lengths
        flat = (
            {name for name in lengths if _is_flat(self.section_of(name))}
            if any(map(_is_flat, self.outcomes.values()))
            else ()
        )
        for index, load in enumerate(loads):
            # The usual loads pass by the first few lines, which matters with hundreds of thousands.
            kind, keys = type(load), load.__dict__
            if kind is NodeLoad:
                if keys["node"] in nodes:
                    continue
            elif (name := keys.get("member")) in lengths and name not in flat:
                if kind is LineLoad:
                    start, end = keys["start"], keys["end"]
                    if (end is None and not start) or (start or 0.0) < (end or 0.0) <= lengths[name]:
                        continue
                elif kind is PointLoad and keys["at"] <= lengths[name]:
                    continue
            self.load(load, ("cases", case, "loads", index))

    def load(self, load: Any, place: Place) -> None:
        if isinstance(load, NodeLoad | Settlement):
            if self.known("nodes", load.node, (*place, "node")) and isinstance(load, Settlement):
                self.settlement(load, place)
        elif self.known("members", load.member, (*place, "member")) and load.member in self.lengths:
            if isinstance(load, PointLoad):
                self.on_member(load.member, load.at, (*place, "at"))
            elif isinstance(load, LineLoad):
                self.stretch(load.member, load.start, load.end, place)
            self.height(load.member, getattr(load, "height", None), place)
            if isinstance(load, StrainLoad):
                self.warming(load, place)

    def warming(self, load: StrainLoad, place: Place) -> None:
        member = self.model.members[load.member]
        section = self.section_of(load.member)
        for key, a, b in (("temperature_y", "right", "left"), ("temperature_z", "top", "bottom")):
            if getattr(load, key) and math.isnan(getattr(section, a, 0) + getattr(section, b, 0)):
                self.add(
                    (*place, key), f'needs the size of "{member.section}". Give the section {a} and {b}.'
                )
        inert = not getattr(self.outcomes.get((sections.material, member.material)), "expansion", True)
        if inert and (load.temperature or load.temperature_y or load.temperature_z):
            message = "has a temperature load, but does not expand. Add, for example, expansion = 1.2e-5."
            self.add(("materials", member.material), message)

    def settlement(self, load: Settlement, place: Place) -> None:
        support = self.model.supports.get(load.node)
        for freedom in () if self.refused("supports", load.node) else FREEDOMS[:6]:
            if getattr(load, freedom) is not None and getattr(support, freedom, "free") in ("free", 0):
                message = f'"{load.node}" is not held in {freedom}, so nothing can settle.'
                self.add((*place, freedom), f"{message} Hold it under [supports].")

    def self_weight(self) -> None:
        case = next((name for name, case in self.model.cases.items() if case.self_weight), None)
        for name, spec in self.model.materials.items() if case else ():
            weightless = not getattr(self.outcomes.get((sections.material, name)), "density", True)
            used = (member.material == name for member in self.model.members.values())
            if weightless and spec.density is None and spec.base is None and any(used):
                message = f'case "{case}" has self-weight, but this material has no density.'
                self.add(("materials", name), f'{message} Add density = "7850 kg/m3", or 0.')

    def factors(self, cases: Iterable[str], place: Place) -> None:
        for case in cases:
            if case not in self.model.cases:
                self.known("cases", case, (*place, case))

    def bows(self, imperfections: Any, place: Place) -> None:
        for index, bow in enumerate(imperfections.bows if imperfections else ()):
            for member in bow.members:
                self.known("members", member, (*place, "bows", index, "members"))
