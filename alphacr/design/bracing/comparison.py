"""The three ways to the stabilising forces side by side, in the combinations that govern."""

from dataclasses import dataclass

import numpy as np

from alphacr.arrays import Array
from alphacr.design.bracing import rules
from alphacr.design.bracing.forces import Stabilising
from alphacr.design.bracing.layout import Braced, Line
from alphacr.design.bracing.loading import Loading
from alphacr.design.bracing.members import CSN, members_of, resistance_values, resistances
from alphacr.design.bracing.summary import WAYS
from alphacr.design.record import Check, Findings, Table, Value
from alphacr.design.route import CODE, Route
from alphacr.errors import AlphacrError
from alphacr.fem.results import Result
from alphacr.model import Model
from alphacr.text import Text

#: The combinations that are analysed in all three ways.
_MOST = 4
_SOURCES = {"equivalent": (CODE, "5.3.3"), "csn": (CSN, "C.2.5"), "second_order": (CODE, "5.3.3")}


@dataclass(frozen=True)
class Outcome:
    """By state: `N[state, member, compression | tension]`, and each bracing's greatest deflection."""

    names: list[str]
    N: Array
    deflection: dict[str, Array]
    unstable: bool = False


def compare(loading: Loading, forces: Stabilising) -> Findings:
    found = Findings()
    if not (names := _governing(loading, forces)):
        return found
    outcomes: dict[str, Outcome | str] = {}
    ways: dict[str, Loading] = {}
    for method in WAYS:
        try:
            # Two of the ways have the same unit cases.
            probe = ways["csn"].probe if method == "second_order" and "csn" in ways else None
            ways[method] = way = Loading(_only(loading.given, names, method), loading.entries, probe)
            outcomes[method] = _second_order(way) if method == "second_order" else _first_order(way)
        except AlphacrError as error:
            outcomes[method] = str(error)
    bare = _first_order(loading, (forces.external[[forces.names.index(name) for name in names]], names))
    for entry in forces.entries:
        if forces.pressed[entry].N.any():
            found.extend(_side_by_side(loading, entry, bare, outcomes))
            if "equivalent" in ways:
                found.tables.append(_node_forces(ways["equivalent"], entry.name))
    found.assumptions.append(
        Text("The three ways to the stabilising forces are compared in {names}.", names=", ".join(names))
    )
    return found


def _governing(loading: Loading, forces: Stabilising) -> list[str]:
    """Those with the greatest stabilising forces, and with the most utilised members of the systems."""
    loaded = {e: forces.q(e, forces.deflected[1][e]).sum(axis=1) * e.span for e in forces.entries}
    entries = sorted((entry for entry in loaded if loaded[entry].any()), key=lambda e: -loaded[e].max())
    rows = []
    for entry in entries:
        rows.append(int(loaded[entry].argmax()))
        if members := members_of(entry):
            used = loading.envelope.extremes[:, members, :2] / resistances(loading.probe.structure, members)
            rows.append(int((np.nan_to_num(used).max(axis=(1, 2)) * (loaded[entry] > 0)).argmax()))
    return [forces.names[row] for row in list(dict.fromkeys(rows))[:_MOST]]


def _only(model: Model, names: list[str], method: str) -> Model:
    combinations = {name: model.combinations[name] for name in names}
    used = {case for combination in combinations.values() for case in combination.factors}
    changes = {
        "combinations": combinations,
        "cases": {name: case for name, case in model.cases.items() if name in used},
        "bracing": {
            name: given.model_copy(update={"method": method}) for name, given in model.bracing.items()
        },
        "analysis": model.analysis.model_copy(update={"masses": {}}),
    }
    return model.model_copy(update=changes)


def _greatest(loading: Loading, moved: dict[Line, Array]) -> dict[str, Array]:
    return {
        entry.name: np.abs(np.hstack([moved[line] for line in entry.lines])).max(axis=1)
        for entry in loading.entries
        if entry.lines
    }


def _first_order(loading: Loading, given: tuple[Array, list[str]] | None = None) -> Outcome:
    bowed, probe = [variant for variant in loading.variants if variant.sense], loading.probe
    factors, names = given or (np.array([v.linear for v in bowed]), [v.name for v in bowed])
    N = probe.forces(factors, names, lambda values: probe.extremes(values)[..., :2])
    return Outcome(names, N, _greatest(loading, probe.deflections(factors, names)))


def _second_order(loading: Loading) -> Outcome:
    model = loading.model()
    model.combinations = {v.name: model.combinations[v.name] for v in loading.variants if v.sense}
    # Sway has no part in the other two ways' figures, so it has none here.
    route = Route(model.model_copy(update={"design": model.design.replace(route="buckling_lengths")}))
    results = [Result(route.solver, state) for state in route.states]
    ends = np.array([result.end_forces[..., 0] for result in results])
    N = np.maximum(np.stack([-ends.min(axis=2), ends.max(axis=2)], axis=2), 0)
    nodal, moved = np.array([result.displacements.ravel() for result in results]), {}
    for line, rows in loading.probe.rows.items():
        moved[line] = line.from_ends((rows[:, : nodal.shape[1]] @ nodal.T).T)
    return Outcome([state.name for state in route.states], N, _greatest(loading, moved), bool(route.unstable))


def _side_by_side(
    loading: Loading, entry: Braced, bare: Outcome, outcomes: dict[str, Outcome | str]
) -> Findings:
    structure, members, found = loading.probe.structure, members_of(entry), Findings()
    N_Rd = resistances(structure, members)

    def row(label: str, outcome: Outcome | str) -> tuple[float | str | None, ...]:
        if isinstance(outcome, str) or outcome.unstable:
            return label, None, None, None
        forces = outcome.N[:, members].max(axis=(0, 1)).tolist() if members else (None, None)
        return label, *forces, float(outcome.deflection[entry.name].max())

    rows = (row(Text("no stabilising forces"), bare), *(row(WAYS[key], o) for key, o in outcomes.items()))
    columns = Text("Way"), Text("Greatest compression"), Text("Greatest tension"), Text("Deflection")
    title = Text("The bracing systems under each way; the one that is checked is marked")
    marked = ((1 + list(WAYS).index(entry.given.method), 0),)
    found.tables.append(Table(entry.name, title, columns, ("", "kN", "kN", "mm"), rows, marked))
    for method, outcome in outcomes.items() if members else ():
        head = *_SOURCES[method], method, Text("Bracing member, by {way}", way=WAYS[method])
        if isinstance(outcome, str):
            found.checks.append(Check(entry.name, "", *head, reason=outcome, alternative=True))
        elif outcome.unstable:
            note = Text("There is no stable equilibrium.")
            found.checks.append(Check(entry.name, "", *head, np.inf, notes=(note,), alternative=True))
        elif (used := np.nan_to_num(outcome.N[:, members] / N_Rd)).any():
            state, k, pulled = np.unravel_index(used.argmax(), used.shape)
            trace = (
                Value("N_Ed", float(outcome.N[state, members[k], pulled]), "kN"),
                resistance_values(structure, members[k], float(N_Rd[k, pulled]), bool(pulled)),
            )
            result = float(used.max()), "N_Ed / N_Rd", trace
            found.checks.append(Check(entry.name, outcome.names[state], *head, *result, alternative=True))
    return found


def _node_forces(loading: Loading, name: str) -> Table:
    """The sum over the chords at each held point, shared equally among the systems."""
    forces = loading.ultimate
    assert forces
    entry = next(entry for entry in forces.entries if entry.name == name)
    q, first = forces.q(entry, forces.deflected[1][entry]), entry.lines[0]
    row, totals = int(q.sum(axis=1).argmax()), np.zeros((len(first.t) - 2, 2))
    for line, own in zip(entry.lines, q[row], strict=True):
        t = line.t[1:-1] if line.along @ first.along > 0 else line.t[-1] - line.t[1:-1]
        both = own * line.uniform()[1:-1], rules.node_forces(forces.panels[line][row, :, 0])
        np.add.at(totals, np.abs(t[:, None] - first.t[1:-1]).argmin(axis=1), np.transpose(both))
    count, nodes = max(len(entry.systems), 1), first.structure.node_names
    rows = tuple(
        (nodes[node], float(t), float(shares[0]), float(shares[1]))
        for node, t, shares in zip(first.nodes[1:-1], first.t[1:-1], totals / count, strict=True)
    )
    title = Text(
        "Stabilising forces on one bracing system of {count} in {name}", count=count, name=forces.names[row]
    )
    columns = Text("Node"), "x", "EN 1993-1-1", CSN
    return Table(name, title, columns, ("", "m", "kN", "kN"), rows)
