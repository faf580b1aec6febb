"""The ultimate limit state of a frame's steel members."""

from dataclasses import replace

import numpy as np

from alphacr.arrays import Array
from alphacr.design.record import Check, Findings
from alphacr.design.route import CODE, Route
from alphacr.design.runs import Runs
from alphacr.design.steel.frame.critical import CriticalLoads
from alphacr.design.steel.frame.diagrams import Diagrams
from alphacr.design.steel.frame.in_plane import in_plane_limits
from alphacr.design.steel.member import SteelMember, check_member, needs
from alphacr.fem.structure import TENSION
from alphacr.progress import tracked
from alphacr.text import Text


def check_members(route: Route, indices: Array) -> Findings:
    model, structure = route.model, route.solver.structure
    diagrams = Diagrams(route.solver, route.runs, route.states, indices)
    members = {
        int(m): SteelMember(diagrams.of(m), model.annex, model.design, overwrite=True) for m in indices
    }
    limits = in_plane_limits(
        route, diagrams, {m: member for m, member in members.items() if "alpha_ult_k" in needs(member)}
    )
    critical = CriticalLoads(route, members)
    critical.find(limits)
    findings, table = Findings(), route.solver.table
    across = np.abs(table.values[:, :, 1:]).max(axis=(1, 2)) > 1e-9 * np.abs(table.values).max(axis=(1, 2))
    loaded_ties = set(
        table.member[across & ~table.weighs & (structure.kind[table.member] == TENSION)].tolist()
    )
    for m, member in tracked(members.items(), "Member checks"):
        found = check_member(member, critical.values(m), limits.get(m))
        if (free := critical.sway_buckling(m)) is not None:
            swaying = {check.equation: check for check in free.checks()}
            found.checks = [swaying.get(check.equation, check) for check in found.checks]
        if start := float(structure.start[m]):
            found.checks = [c if c.x is None else replace(c, x=c.x + start) for c in found.checks]
        unloaded = Check(
            member.forces.name, route.solver.names[0], CODE, "6.2", "6.2", Text("No force acts"), 0.0
        )
        found.checks = found.checks or [unloaded]
        if m in loaded_ties:
            reason = Text(
                'A load acts across this tension-only member. Load its nodes, or use type = "truss".'
            )
            title = Text("Transverse load on a tie")
            found.checks.append(Check(member.forces.name, "", CODE, "6.2.5", "6.12", title, reason=reason))
        findings.extend(found)
    if any(critical.needs.values()):
        findings.assumptions.append(
            Text(
                "Critical loads come from buckling analyses of the whole model, with its restraints as "
                "modelled."
            )
        )
    if any(critical.needs.values()) and not critical.small:
        findings.assumptions.append(
            Text(
                "The model is large, so modes are sought only where they matter, and other critical loads "
                "are lower bounds. A member may take as N_cr a force that it is proven to carry while the "
                "others keep their design forces. That can exceed its force in a mode that the others drive."
            )
        )
    if limits:
        findings.assumptions.append(
            Text(
                "6.3.4: α_ult,k is from an in-plane second-order analysis with sway, the bows of Table 5.1 "
                "(plastic), any bows that the model gives, and the play of slack ties. Each is to its worse "
                "side, and the loads rise until N/N_Rk + M_y/M_y,Rk = 1."
            )
        )
    if structure.normal is not None:
        findings.assumptions.append(
            Text(
                "The model is plane. Each node is taken to hold its members sideways and against twist, "
                "as a fork does."
            )
        )
        if tips := _free_ends(route.runs):
            findings.assumptions.append(
                Text("That holds for these free ends too: {nodes}.", nodes=", ".join(tips))
            )
    return findings


def _free_ends(runs: Runs) -> list[str]:
    alone = [node for node, points in runs.points_at.items() if len(points) == 1]
    ends = set(runs.structure.ends.ravel().tolist())
    return [runs.structure.node_names[n] for n in alone if n in ends and not runs.has_support(n)]
