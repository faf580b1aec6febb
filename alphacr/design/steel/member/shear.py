"""Shear, torsion and shear buckling of a member, and what they leave for normal stress."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from alphacr.arrays import Floats
from alphacr.design.steel import resistance as rule
from alphacr.design.steel.interaction import LEAST
from alphacr.design.steel.member.sheet import Choice, Sheet, terms
from alphacr.design.steel.member.state import SteelMember, share
from alphacr.sections import Box
from alphacr.text import Text

PLATES = "EN 1993-1-5"


@dataclass(frozen=True, eq=False)
class Weakening:
    """The shares of N_Rd, of M_Rd about y and z, and of the shear areas along y and z, that remain."""

    acts: Floats
    axial: Floats = 1.0
    bending: tuple[Floats, Floats] = (1.0, 1.0)
    webs: tuple[Floats, Floats] = (1.0, 1.0)

    def put(self, sheet: Sheet) -> None:
        for axis, left in zip("yz", self.webs, strict=True):
            sheet.put(f"rho_{axis}", 1 - left, source="6.2.8(3)", when=left < 1)
        for axis, factor in zip("yz", self.bending, strict=True):
            sheet.put(f"k_V{axis}", factor, source=Text("share left by shear and torsion"), when=self.acts)


def shear_checks(m: SteelMember) -> tuple[list[Sheet], Weakening]:
    sheets: list[Sheet] = []
    strength = m.fy / (rule.ROOT3 * m.annex.gamma_M0)
    tau_t: Floats = 0.0
    left: Floats = 1.0
    if m.T.any() or m.Tt.any():
        sheet, tau_t, tau_w = _torsion(m, strength)
        sheets.append(sheet)
        kind = m.kind if m.kind in ("I", "channel") else "hollow"  # the severest rule serves all others
        left = np.maximum(rule.torsion_reduction(kind, tau_t, tau_w, m.fy, m.annex), LEAST)
    forces = [np.abs(m.Vy), np.abs(m.Vz)]
    if m.kind in ("tube", "round"):
        forces = [np.zeros_like(m.Vz), np.hypot(m.Vy, m.Vz)]
    rho: list[Floats] = [0.0, 0.0]
    if m.Vy.any() or m.Vz.any():
        sheet, resistances = _shear(m, forces, left)
        sheets.append(sheet)
        # An unknown shear resistance is reported by its own check.
        rho = [
            np.nan_to_num(rule.shear_reduction(V, V_Rd)) if (V_Rd / 2 < V).any() else 0.0
            for V, V_Rd in zip(forces, resistances, strict=True)
        ]
    sheets += _shear_buckling(m, forces, tau_t)
    # The yield criterion (6.1) on St Venant's stress. Below a tenth of the strength it takes under 0.5 %.
    twist = tau_t / strength
    acts = np.logical_or((rho[0] > 0) | (rho[1] > 0), twist > 0.1)
    if not acts.any():
        return sheets, Weakening(np.False_)
    yielding = np.where(twist > 0.1, np.sqrt(np.maximum(1 - twist**2, 0)), 1)
    flanges_y, flanges_z = m.of("flange_share")
    y, z = 1 - rho[0], 1 - rho[1]
    about_y = y * (1 - rho[1] * (1 - flanges_y))
    about_z = z * (1 - rho[0] * (1 - flanges_z)) if m.kind == "hollow" else y * (1 - rho[1] * (1 - flanges_z))
    areas = [
        np.nan_to_num(area / m.constant("A"), nan=1.0) if m.kind != "tube" else 1.0 for area in m.of("A_v")
    ]
    axial, about_y, about_z = (
        np.maximum(yielding * factor, LEAST)
        for factor in (1 - rho[0] * areas[0] - rho[1] * areas[1], about_y, about_z)
    )
    return sheets, Weakening(acts, axial, (about_y, about_z), (y, z))


def _torsion(m: SteelMember, strength: float) -> tuple[Sheet, Floats, Floats]:
    sheet = m.sheet("6.2.7", "6.23", Text("Torsion"), (m.T != 0) | (m.Tt != 0))
    warps = ~np.isinf(m.of("W_Tw"))
    T, T_t = sheet.put("T_Ed", np.abs(m.T), "kNm"), np.abs(m.Tt)
    T_t = sheet.put("T_t_Ed", T_t if warps.all() else np.where(warps, T_t, np.maximum(T, T_t)), "kNm")
    uniform = T_t > 0
    tau_t = share(T_t, sheet.put("W_t", m.constant("Wt"), "cm3", when=uniform))
    sheet.put("tau_t_Ed", tau_t, "MPa", Choice(uniform, ("", "T_t_Ed / W_t")))
    T_w: Floats = 0.0
    if warps.any():
        T_w = np.abs(m.T - m.Tt)
        T_w = T_w * (warps & (T_w > 1e-9 * T_t))
    sheet.put("T_w_Ed", T_w, "kNm", source="(6.24)", when=T_w > 0)
    tau_w = sheet.put("tau_w_Ed", share(T_w, m.of("W_Tw")), "MPa")
    sheet.put("f_y", m.fy, "MPa")
    m.put_factor(sheet, "gamma_M0")
    sheet.put("tau_Rd", strength, "MPa", "f_y / (sqrt(3) * gamma_M0)")
    return sheet.close((tau_t + tau_w) / strength, "(tau_t_Ed + tau_w_Ed) / tau_Rd", m.x), tau_t, tau_w


def _shear(m: SteelMember, forces: list[Floats], left: Floats) -> tuple[Sheet, list[Floats]]:
    loaded = [V > 0 for V in forces]
    sheet = m.sheet("6.2.6", "6.17", Text("Shear"), loaded[0] | loaded[1])
    sheet.put("f_y", m.fy, "MPa")
    m.put_factor(sheet, "gamma_M0")
    twisted = left != 1
    sheet.put("k_T", left, source="6.2.7(9)", when=twisted)
    if m.kind == "tube" and m.profile.compression_class == 4:
        sheet.gap(Text("A class 4 tube is a shell, for EN 1993-1-6. Use a thicker wall."))
    if m.kind == "other":
        sheet.note(
            Text("The section's own shear areas are used, and its plates are taken not to buckle in shear.")
        )
    with_eta = m.kind == "I" or isinstance(m.section.shape, Box)
    resistances, parts = [], []
    for axis, V, acts, A_v, A_w in zip("yz", forces, loaded, m.of("A_v"), m.of("A_w"), strict=True):
        A_v = np.maximum(A_v, rule.shear_eta(m.fy, m.annex) * A_w) if with_eta else A_v
        sheet.put(f"V_{axis}_Ed", V, "kN", when=acts)
        sheet.put(f"A_v_{axis}", A_v, "cm2", source="6.2.6(3)", when=acts)
        formula = f"A_v_{axis} * f_y / (sqrt(3) * gamma_M0)"
        V_Rd = left * rule.shear_resistance(A_v, m.fy, m.annex)
        sheet.put(f"V_pl_{axis}_Rd", V_Rd, "kN", Choice(twisted, (formula, f"k_T * {formula}")), when=acts)
        resistances.append(V_Rd)
        parts.append((f"V_{axis}_Ed / V_pl_{axis}_Rd", acts))
    return sheet.close(
        np.maximum(*map(share, forces, resistances)), terms(*parts, joint="max"), m.x
    ), resistances


def _shear_buckling(m: SteelMember, forces: list[Floats], tau_t: Floats) -> Iterator[Sheet]:
    """EN 1993-1-5 5.5 and 7.1. Of a box's two pairs of walls, each case takes the more utilised."""
    depths, thicknesses, areas = m.of("h_w"), m.of("t_w"), m.of("A_w")
    slender = [
        rule.web_buckles_in_shear(h, t, m.fy, m.annex) for h, t in zip(depths, thicknesses, strict=True)
    ]
    if not any(np.any(flag) for flag in slender):
        return
    if m.kind == "hollow":  # torsion sends a shear flow round the walls
        forces = [
            V + tau_t * min(np.min(t) for t in thicknesses) * A / t
            for V, A, t in zip(forces, areas, thicknesses, strict=True)
        ]
    loaded = [flag & (V > 0) for flag, V in zip(slender, forces, strict=True)]
    sheet = m.sheet("5.5", "5.10", Text("Shear buckling"), loaded[0] | loaded[1], PLATES)
    if m.kind in ("tee", "angle"):
        yield sheet.gap(Text("No rule covers shear buckling of a plate with a free edge. Make it thicker."))
        return
    if m.kind == "pair":
        yield sheet.gap(Text("Shear buckling of closely spaced chords is not covered. Make them thicker."))
        return
    spacing, eta = m.design.stiffener_spacing, rule.shear_eta(m.fy, m.annex)
    walls = []
    for V, h, t, A, acts in zip(forces, depths, thicknesses, areas, loaded, strict=True):
        h = np.maximum(h, 1e-9)
        slenderness = rule.web_slenderness(h, t, m.fy, spacing and rule.shear_buckling_factor(h, spacing))
        chi = rule.web_reduction(slenderness, eta, m.design.rigid_end_post)
        V_Rd = rule.shear_buckling_resistance(chi, np.maximum(A, 1e-12), m.fy, m.annex)
        walls.append((np.where(acts, V / V_Rd, 0), V, h, t, A, slenderness, chi, V_Rd))
    along_z = walls[1][0] >= walls[0][0]
    eta_3, *values = (np.where(along_z, z, y) for y, z in zip(*walls, strict=True))
    lines = ("V_Ed", "kN"), ("h_w", "mm"), ("t_w", "mm"), ("A_w", "cm2"), ("lambda_bar_w", ""), ("chi_w", "")
    for (symbol, unit), value in zip(lines, values, strict=False):
        sheet.put(symbol, value, unit)
    sheet.put("f_y", m.fy, "MPa")
    m.put_factor(sheet, "gamma_M1")
    sheet.put("V_bw_Rd", values[-1], "kN", "chi_w * A_w * f_y / (sqrt(3) * gamma_M1)", "(5.2)")
    sheet.note(Text("The web must be stiffened at the supports. The flanges' contribution is neglected."))
    yield sheet.close(eta_3, "V_Ed / V_bw_Rd", m.x)
    if (eta_3 > 0.5).any():
        yield _with_bending(m, sheet.fork("7.1", Text("Shear buckling with bending")), eta_3, along_z)


def _with_bending(m: SteelMember, sheet: Sheet, eta_3: Floats, along_z: Floats) -> Sheet:
    sheet.applies, sheet.blank = eta_3 > 0.5, m.sheet("7.1", "7.1", sheet.blank.title, True, PLATES).blank
    classed, fyd, N = m.at_stations, m.fy / m.annex.gamma_M0, np.abs(m.N)
    # 7.1(5): where N compresses the whole web, the flanges alone carry nothing and η1 is that of 4.6.
    plastic = along_z & (m.compression < m.of("A_w")[1] * fyd)
    W_y = np.where(plastic, m.of("rho_f") * m.constant("Wpl_u"), classed.W_y)
    axial = N / (np.where(plastic, m.of("rho_f") * m.constant("A"), classed.A) * fyd)
    moment = np.abs(m.My) + np.where(plastic | (classed.grade < 4), 0, m.of("e_N")[0] * m.compression)
    eta_1 = (
        axial + (share(moment, W_y) + share(np.abs(m.Mz), classed.W_z) + share(m.bimoment, m.of("W_B"))) / fyd
    )
    flanges = m.of("A_f") * m.of("h_s") / m.constant("Wpl_u") * np.maximum(1 - N / (2 * m.of("A_f") * fyd), 0)
    sheet.put("eta_1", eta_1, source=Text("linear sum of the axial force and the moments"))
    sheet.put("eta_3", eta_3, "", "V_Ed / V_bw_Rd")
    flanges = sheet.put("m_f", np.where(plastic, flanges, 0), source="M_f,Rd / M_pl,Rd")
    total = rule.shear_buckling_interaction(eta_1, eta_3, flanges)
    return sheet.close(total, "eta_1 + (1 - m_f) * (2 * eta_3 - 1) ** 2", m.x)
