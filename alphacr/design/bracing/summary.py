"""How the stabilising forces were found and applied, for the report."""

import numpy as np

from alphacr.arrays import Bools
from alphacr.design.bracing import rules
from alphacr.design.bracing.forces import Stabilising
from alphacr.design.bracing.layout import Braced
from alphacr.design.bracing.loading import Loading
from alphacr.design.bracing.members import members_of
from alphacr.design.record import Check, Findings, Table, Value
from alphacr.design.route import CODE
from alphacr.design.steel.imperfection_rules import alpha_m
from alphacr.text import Text

WAYS = {
    "equivalent": Text("equivalent forces, EN 1993-1-1 5.3.3"),
    "csn": Text("1/100 of the chord force, ČSN 73 1401"),
    "second_order": Text("second-order analysis with bowed chords"),
}


def describe(loading: Loading, forces: Stabilising) -> Findings:
    found = Findings(_stray_hinges(loading) + _concrete(loading), _assumptions(loading, forces))
    for entry in forces.entries:
        if entry.given.method != "csn":
            found.checks.append(equivalent_force(forces, entry, loading.second_order))
        found.tables += [*_local_forces(loading, forces, entry), *_steps(loading, entry)]
    return found


def _assumptions(loading: Loading, forces: Stabilising) -> list[str]:
    texts: list[str] = [
        Text(
            "Stabilising forces of {names}: {way}.",
            names=", ".join(entry.name for entry in forces.entries if entry.given.method == method),
            way=WAYS[method],
        )
        for method in dict.fromkeys(entry.given.method for entry in forces.entries)
    ]
    if texts:
        texts.append(
            Text(
                "Stabilising forces act on each chord where it is held, and are balanced at its ends; the "
                "systems share them by stiffness. In every ultimate combination they act to the side of the "
                "deflection. {reversed} of {count} are repeated with them reversed, marked (-q); the "
                "others would raise no member's greatest stresses by more than 0.5 %.",
                reversed=sum(variant.sense < 0 for variant in loading.variants),
                count=len(forces.names),
            )
        )
        texts.append(
            Text(
                "The bow of 5.3.3 spans the bracing, and stands beside the sway of the columns and the "
                "members' bows between held points. Where the analysis is of second order, δ_q is left "
                "to it."
            )
        )
        texts.append(
            Text(
                "Only the declared chords give stabilising forces. Fly braces, and rails that hold a column "
                "which is in no chord, carry none."
            )
        )
    if loading.labels:
        texts.append(
            Text(
                "Local forces at splices (F) and plastic hinges (Q) act one place at a time, and all "
                "hinges at once, in either direction, with the loads and without the bow, 5.3.3(5). They "
                "give {count} more combinations.",
                count=sum(variant.sense == 0 for variant in loading.variants),
            )
        )
    if not any(c.limit_state == "characteristic" for c in loading.given.combinations.values()):
        texts.append(Text("No combination is characteristic, so deflections are not checked."))
    return texts


def _stray_hinges(loading: Loading) -> list[Check]:
    held = {name for line in loading.probe.lines for name in line.given.members}
    reason = Text("The member has a plastic hinge, but is in no chord of a bracing. Declare what holds it.")
    return [
        Check(name, "", CODE, "6.3.5.2", "6.3.5.2(5)", Text("Bracing of plastic hinges"), reason=reason)
        for name, member in loading.given.members.items()
        if member.design and member.design.plastic_hinges and name not in held
    ]


def _concrete(loading: Loading) -> list[Check]:
    """δ_q and the stiffness of the restraint come from an analysis that knows nothing of cracks or creep."""
    structure, checks = loading.probe.structure, []
    for entry in loading.entries:
        own = [*(m for line in entry.lines for m in line.members), *members_of(entry)] if entry.lines else []
        if names := [structure.member_names[m] for m in own if structure.materials[m].kind == "concrete"]:
            reason = Text(
                "The stabilising forces take no account of cracking and creep, and these members are of "
                "concrete: {names}. Verify the bracing separately.",
                names=", ".join(names),
            )
            title = Text("Bracing with concrete members")
            checks.append(Check(entry.name, "", CODE, "5.3.3", "5.3.3", title, reason=reason))
    return checks


def equivalent_force(forces: Stabilising, entry: Braced, second_order: Bools) -> Check:
    """The greatest q of (5.13). The utilisation is the part of e0 + δ_q that q itself causes."""
    pressed, both = forces.pressed[entry], [forces.deflected[sense][entry] for sense in (1, -1)]
    size = np.array([np.where(d.settled, forces.q(entry, d).sum(axis=1), np.inf) for d in both])
    sense, row = np.unravel_index(size.argmax(), size.shape)
    d, m, L, e_0 = both[sense], int(pressed.m[row]), entry.span, float(pressed.e_0[row])
    N, delta_q = float(pressed.N[row].sum()), float(d.delta_q[row])
    delta_0, title = min(float(d.delta_0[row]), delta_q), Text("Stabilising force, and its iteration")
    subject = entry.name, forces.names[row], CODE, "5.3.3", "5.13", title
    if not d.settled[row]:
        note = Text("δ_q grows without end: the bracing is too soft to hold its chords. Stiffen it.")
        return Check(*subject, np.inf, notes=(note,))
    q = float(rules.stabilising_force(N, e_0, delta_q, L))
    n = max(len(entry.systems), 1)
    trace = (
        Value("L", L, "m"),
        Value("m", m, source=Text("chords with at least half the mean compression")),
        Value("alpha_m", float(alpha_m(m)), "", "sqrt(0.5 * (1 + 1 / m))"),
        Value("e_0", e_0, "mm", "alpha_m * L / 500", "(5.12)"),
        Value("sum_N_Ed", N, "kN", source=Text("each chord's greatest compression, with (5.14) for flanges")),
        Value("delta_0", delta_0, "mm", source=Text("under the loads alone")),
        Value("delta_q", delta_q, "mm", source=Text("under the loads and q_d, by iteration")),
        Value("q_d", q, "kN/m", "sum_N_Ed * 8 * (e_0 + delta_q) / L**2", "(5.13)"),
        Value("n", n, source=Text("bracing systems")),
        Value("q_d_1", q / n, "kN/m", "q_d / n", Text("on one of equally stiff systems")),
    )
    notes = [Text("The iteration ends if this ratio is below 1. The members' checks include q_d.")]
    if second_order[row]:
        notes.append(
            Text(
                "This combination is analysed to second order, so only {q:.3f} kN/m is applied as a load. "
                "The analysis finds the rest.",
                q=float(forces.q(entry, d, second_order)[row].sum()),
            )
        )
    ratio, formula = (delta_q - delta_0) / (e_0 + delta_q), "(delta_q - delta_0) / (e_0 + delta_q)"
    return Check(*subject, ratio, formula, trace, notes=tuple(notes))


def _local_forces(loading: Loading, forces: Stabilising, entry: Braced) -> list[Table]:
    rows, names = [], loading.probe.structure.member_names
    for label, key in loading.labels.items():
        for local in loading.patterns.local[key] if key[0] is entry else ():
            N, F = forces.local_force(entry, key[1], local)
            row, clause = int(F.argmax()), "5.3.3(4)" if key[1] == "F" else "(6.67)"
            node = loading.probe.structure.node_names[local.line.nodes[local.node]]
            rows.append(
                (label, clause, names[local.member], node, forces.names[row], float(N[row]), float(F[row]))
            )
    columns = (
        *(Text("Place"), Text("Clause"), Text("Member"), Text("Node"), Text("Combination")),
        *(Text("Chord force"), Text("Local force")),
    )
    title, units = Text("Local forces at splices and plastic hinges"), ("", "", "", "", "", "kN", "kN")
    return [Table(entry.name, title, columns, units, tuple(rows))] if rows else []


def _steps(loading: Loading, entry: Braced) -> list[Table]:
    rows = []
    for step in (step for step in loading.patterns.steps if step.entry is entry):
        worst = int(np.abs(loading.applied[:, step.case]).argmax())
        N, e = float(loading.applied[worst, step.case]), float(np.hypot(*step.splice.eccentricity))
        rows.append((step.splice.member, step.splice.at, loading.variants[worst].name, N, e, abs(N) * e))
    columns = (
        Text("Member"),
        "x",
        Text("Combination"),
        Text("Axial force"),
        Text("Eccentricity"),
        Text("Moment"),
    )
    title = Text("Moments at stepped splices, which the members' checks include")
    return [Table(entry.name, title, columns, ("", "m", "", "kN", "mm", "kNm"), tuple(rows))] if rows else []
