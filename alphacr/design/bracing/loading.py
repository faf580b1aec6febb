"""A model whose ultimate combinations hold the stabilising forces."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from alphacr.arrays import Array, Bools
from alphacr.design.bracing.forces import Stabilising
from alphacr.design.bracing.layout import Braced, joint_places, lay_out
from alphacr.design.bracing.patterns import Patterns, bows
from alphacr.design.bracing.probe import Probe
from alphacr.design.bracing.screening import Envelope
from alphacr.design.runs import Runs
from alphacr.design.sway import SwayFactor
from alphacr.errors import InputError
from alphacr.model import Combination, Model
from alphacr.model.imperfections import Bow, Imperfections

#: With no more ultimate combinations than this, none of the further ones is left out.
FEW = 8
#: The forces change α_cr a little, so only a value this far below the limit is sure to stay there.
_SURELY = 0.9


@dataclass(frozen=True, eq=False)
class Variant:
    """A combination to check. `linear` are the factors that stand for it at first order.

    `sense` is that of `Stabilising.deflected`, or 0 with a local force.
    """

    name: str
    row: int
    sense: int
    linear: Array


class Loading:
    """`model` has its combinations written out.

    Another loading of the same frame may lend its `entries` and, if its unit cases are the same, its `probe`.
    """

    def __init__(self, model: Model, entries: Sequence[Braced] = (), probe: Probe | None = None) -> None:
        self.given = model
        self.entries = [replace(entry, given=model.bracing[entry.name]) for entry in entries] or lay_out(
            model
        )
        self._refuse_own_bows()
        self.patterns = Patterns(model, self.entries)
        self.probe = probe or Probe(self.patterns.model, self.entries)
        self.ultimate = self.under("ultimate")
        self.variants: list[Variant] = []
        if self.ultimate:
            self._add_variants(self.ultimate)

    def under(self, limit_state: str) -> Stabilising | None:
        rows = [i for i, c in enumerate(self.given.combinations.values()) if c.limit_state == limit_state]
        return Stabilising(self.probe, self.patterns, self.entries, rows) if rows else None

    def _refuse_own_bows(self) -> None:
        stated = {self.given.imperfections, *(c.imperfections for c in self.given.combinations.values())}
        for bow in (bow for given in stated if given for bow in given.bows):
            for entry in self.entries:
                for line in (line for line in entry.lines if {*bow.members} >= {*line.given.members}):
                    if (
                        abs(line.structure.axes[line.members[0], "xyz".index(bow.axis)] @ line.direction)
                        > 0.5
                    ):
                        raise InputError(
                            f'the chord "{line.name}" has a bow in `imperfections` too, which would count '
                            'twice. Remove that bow; method = "second_order" gives it one.',
                            ("bracing", entry.name),
                        )

    def _bowed(self, entry: Braced) -> Bools:
        """`[combination, line]`: which chords get a bow."""
        assert self.ultimate
        pressed = self.ultimate.pressed[entry]
        return pressed.N.astype(bool) & (entry.given.method == "second_order")

    @cached_property
    def second_order(self) -> Bools:
        """The ultimate combinations that the global analysis is sure to take to second order."""
        assert self.ultimate
        forces, route = self.ultimate, self.given.design.route
        moved = np.full(len(forces.names), route == "second_order")
        for entry in forces.entries:
            moved |= self._bowed(entry).any(axis=1)
        if route == "auto" and forces.entries and not moved.all():
            sway, alpha = None, []
            for states in self.probe.solved(forces.external, forces.names):
                sway = sway or SwayFactor(Runs(self.probe.solver.keys), states)
                alpha += [sway(state) for state in states]
            moved |= np.array(alpha) < _SURELY * self.given.annex.alpha_cr_elastic
        return moved

    @cached_property
    def envelope(self) -> Envelope:
        assert self.ultimate
        places = joint_places(self.probe.structure)
        return Envelope(self.probe, self.ultimate.factors(1), self.ultimate.names, places)

    def _add_variants(self, forces: Stabilising) -> None:
        def needed(linear: Array, every: bool = False) -> Bools:
            kept = len(forces.names) <= FEW or self.envelope.widen(linear) | every
            return kept & (linear != forces.external).any(axis=1)

        self._keep(np.ones(len(forces.names), bool), "", 1, forces.factors(1))
        linear = forces.factors(-1)
        self._keep(
            needed(linear, any(entry.given.reverse_all for entry in self.entries)), " (-q)", -1, linear
        )
        groups = {label: [key] for label, key in self.labels.items()}
        # The hinges of a mechanism rotate together.
        if len(hinges := [key for key in self.labels.values() if key[1] == "Q"]) > 1:
            groups["Q"] = hinges
        for label, keys in groups.items():
            for sense in (1, -1):
                linear = forces.local_factors(keys, sense)
                self._keep(needed(linear), f" ({'+' if sense > 0 else '-'}{label})", 0, linear)

    @cached_property
    def labels(self) -> dict[str, tuple[Braced, str, float]]:
        """F1, F2… for the places with splices, and Q1… for those with plastic hinges."""
        keys = self.patterns.local
        return {
            f"{kind}{number}": key
            for kind in "FQ"
            for number, key in enumerate((key for key in keys if key[1] == kind), 1)
        }

    def _keep(self, kept: Bools, suffix: str, sense: int, linear: Array) -> None:
        assert self.ultimate
        for row in np.flatnonzero(kept).tolist():
            name = self.ultimate.names[row] + suffix
            while suffix and name in self.given.combinations:
                name += "'"
            self.variants.append(Variant(name, row, sense, linear[row].copy()))

    @cached_property
    def applied(self) -> Array:
        """`[variant, case]`: the factors for the global analysis."""
        if not (forces := self.ultimate):
            return np.zeros((0, 0))
        bowed = {sense: forces.factors(sense, self.second_order) for sense in (1, -1)}
        factors = np.array([bowed[v.sense][v.row] if v.sense else v.linear for v in self.variants])
        # The moments at stepped splices come from the axial forces that include the stabilising ones.
        if steps := self.patterns.steps:
            index = self.probe.structure.member_index
            stations = [self.probe.station(index[step.splice.member], step.splice.at) for step in steps]
            N = self.probe.forces(*self.stacked(), lambda values: values[:, stations, 0])
            factors[:, [step.case for step in steps]] = N
        return factors

    def stacked(self) -> tuple[Array, list[str]]:
        """The first-order factors and the names of all variants."""
        return np.array([v.linear for v in self.variants]), [v.name for v in self.variants]

    def _bows(self, variant: Variant) -> list[Bow]:
        assert self.ultimate
        found = []
        for entry in self.ultimate.entries if variant.sense else ():
            side = self.ultimate.deflected[variant.sense][entry].side[variant.row]
            for line, bowed in zip(entry.lines, self._bowed(entry)[variant.row], strict=True):
                try:
                    found += bows(line, side * self.ultimate.pressed[entry].e_0[variant.row]) if bowed else []
                except InputError as error:
                    raise error.within("bracing", entry.name) from None
        return found

    def model(self) -> Model:
        """An ordinary model, which declares no bracing any more so that nothing can count twice."""
        model, names = self.patterns.model.clone(), list(self.patterns.model.cases)
        for variant, applied in zip(self.variants, self.applied, strict=True):
            assert self.ultimate
            own = self.given.combinations[self.ultimate.names[variant.row]]
            imperfections = own.imperfections
            if more := self._bows(variant):
                stated = imperfections or model.imperfections or Imperfections()
                imperfections = stated.model_copy(update={"bows": (*stated.bows, *more), "mode": False})
            factors = {names[i]: float(applied[i]) for i in np.flatnonzero(applied)}
            model.combinations[variant.name] = Combination(factors=factors, imperfections=imperfections)
        used = {*self.given.cases, *(case for c in model.combinations.values() for case in c.factors)}
        cases = {name: case for name, case in model.cases.items() if name in used}
        return model.model_copy(update={"cases": cases, "bracing": {}})
