"""Cross-section checks of a member at all its stations: EN 1993-1-1 6.2."""

from collections.abc import Iterator

import numpy as np

from alphacr.arrays import Floats
from alphacr.design.steel import resistance as rule
from alphacr.design.steel.member.shear import Weakening, shear_checks
from alphacr.design.steel.member.sheet import Choice, Evaluation, Sheet, terms
from alphacr.design.steel.member.state import GIVEN, SteelMember, share
from alphacr.text import Text


def cross_section(member: SteelMember) -> Evaluation:
    """Every check of 6.2 that the member's forces call for."""
    m = member
    if m.obstacle or "cross_section" in m.design.skip:
        sheet = m.sheet("6.2", "", Text("Cross-section"), True)
        return Evaluation(m.forces, [sheet.gap(Text("The member's design table skips this check."))])
    if m.is_spaced:  # `stability` checks its parts, for the second-order forces of 6.4
        return Evaluation(m.forces)
    sheets, weakening = shear_checks(m)
    tension = _tension(m)
    axial = [tension] if (m.N > 0).any() else []
    if m.N_Ed.any():
        axial.append(_compression(m))
    if m.My_Ed.any() or m.Mz_Ed.any() or m.B_Ed.any() or (weakening.acts.any() and m.N.any()):
        sheets += _Bending(m, weakening).sheets()
    return Evaluation(m.forces, axial + sheets)


def _net_area(m: SteelMember) -> Floats:
    """A_net, or None without holes. An angle joined by its short leg counts as one with two such legs."""
    joint, A, s = m.design.angle_connection, m.constant("A"), m.section.shape
    if m.design.A_net or not joint or m.kind != "angle":
        return m.design.A_net and np.minimum(m.design.A_net, A)
    return A - s.t * ((joint.leg == "short") * abs(s.h - s.b) + (joint.bolts > 0) * (joint.d0 or 0))


def _tension_resistance(m: SteelMember, sheet: Sheet) -> Floats:
    joint, A_net = m.design.angle_connection, _net_area(m)
    A, fy = sheet.put("A", m.constant("A"), "cm2"), sheet.put("f_y", m.fy, "MPa")
    m.put_factor(sheet, "gamma_M0")
    gross = sheet.put("N_pl_Rd", rule.axial_resistance(A, fy, m.annex), "kN", "A * f_y / gamma_M0", "(6.6)")
    if joint and m.kind != "angle":
        sheet.gap(Text("The section is not an angle. Remove angle_connection, and give A_net for its holes."))
        return np.nan
    if A_net is None:
        sheet.note(Text("No holes are deducted: give A_net, or angle_connection, for a bolted member."))
        return sheet.put("N_t_Rd", gross, "kN", "N_pl_Rd")
    sheet.gap(Text("The bolt hole leaves no net area. Use a smaller d0."), A_net <= 0)
    sheet.put("A_net", A_net, "cm2", source=GIVEN if m.design.A_net else "EN 1993-1-8, 3.10.3, 4.13")
    if joint and not joint.bolts:
        net = rule.axial_resistance(A_net, fy, m.annex)
        return sheet.put("N_t_Rd", net, "kN", "A_net * f_y / gamma_M0", "EN 1993-1-8, 4.13")
    fu = sheet.put("f_u", m.fu, "MPa")
    m.put_factor(sheet, "gamma_M2")
    if not joint:
        net, formula, source = rule.net_resistance(A_net, fu, m.annex), "0.9 * A_net", "(6.7)"
    elif joint.bolts == 1:
        sizes = (
            sheet.put("e_2", joint.e2, "mm"),
            sheet.put("d_0", joint.d0, "mm"),
            sheet.put("t", m.section.shape.t, "mm"),
        )
        net = rule.one_bolt_angle_resistance(*sizes, fu, m.annex)
        formula, source = "2 * (e_2 - 0.5 * d_0) * t", "EN 1993-1-8, (3.11)"
    else:
        beta = sheet.put("beta", rule.angle_reduction(joint.bolts, joint.p1, joint.d0))
        net, formula = rule.bolted_angle_resistance(beta, A_net, fu, m.annex), "beta * A_net"
        source = "EN 1993-1-8, (3.12), (3.13)"
    sheet.put("N_u_Rd", net, "kN", f"{formula} * f_u / gamma_M2", source)
    return sheet.put("N_t_Rd", np.minimum(gross, net), "kN", "min(N_pl_Rd, N_u_Rd)")


def _tension(m: SteelMember) -> Sheet:
    sheet = m.sheet("6.2.3", "6.5", Text("Tension"), m.N > 0)
    if m.forces.type == "tension":
        sheet.note(Text("A tie sags like a cable, so it is not checked for bending under its own weight."))
    return sheet.close(sheet.put("N_Ed", m.N, "kN") / _tension_resistance(m, sheet), "N_Ed / N_t_Rd", m.x)


def _compression(m: SteelMember) -> Sheet:
    sheet = m.sheet("6.2.4", "6.9", Text("Compression"), m.N < 0)
    grade = m.of("compression_class")
    m.put_class(sheet, grade)
    N = sheet.put("N_Ed", m.compression, "kN")
    area = "A_eff" if np.any(grade == 4) else "A"
    A = sheet.put(area, m.of("A_eff"), "cm2", source="EN 1993-1-5, 4.4" if area == "A_eff" else "")
    gamma = m.put_factor(sheet, "gamma_M0")
    N_Rd = sheet.put("N_c_Rd", rule.axial_resistance(A, m.fy, m.annex), "kN", f"{area} * f_y / gamma_M0")
    total, formula = N / N_Rd, "N_Ed / N_c_Rd"
    for axis, shift, moduli in zip("yz", m.of("e_N"), (m.of("W_eff")[:2], m.of("W_eff")[2:]), strict=True):
        if np.any(shift):
            W = sheet.put(f"W_eff_{axis}", np.minimum(*moduli), "cm3", when=shift > 0)
            total = total + share(N * sheet.put(f"e_N{axis}", shift, "mm"), W * m.fy / gamma)
            formula += f" + N_Ed * e_N{axis} / (W_eff_{axis} * f_y / gamma_M0)" * bool(np.all(shift))
            sheet.note(Text("The shift of the effective centroid adds a moment, 6.2.2.5(4)."), shift > 0)
    whole = all(np.all(shift) or not np.any(shift) for shift in m.of("e_N"))
    return sheet.close(total, formula if whole else "", m.x)


class _Bending:
    """6.2.5 and the interactions of 6.2.8 to 6.2.10."""

    def __init__(self, m: SteelMember, weakening: Weakening) -> None:
        self.m, self.weakening, self.classed = m, weakening, m.at_stations
        self.moments = np.abs(m.My), np.abs(m.Mz)
        if m.kind in ("tube", "round"):
            self.moments = np.hypot(m.My, m.Mz), np.zeros_like(m.My)
        self.bent = self.moments[0] > 0, self.moments[1] > 0
        self.bimoment, self.N, self.pulled, self.axial = m.bimoment, np.abs(m.N), m.N > 0, m.N != 0
        self.warped = self.bimoment > 0
        pulled = _tension_resistance(m, m.sheet("", "", "", False))
        pressed = rule.axial_resistance(self.classed.A, m.fy, m.annex)
        same = isinstance(pulled, float) and isinstance(pressed, float) and pulled == pressed
        self.N_Rd = (pulled if same else np.where(self.pulled, pulled, pressed)) * weakening.axial
        self.holes: Floats = None
        if (A_net := _net_area(m)) is not None and (
            m.design.A_net or getattr(m.design.angle_connection, "bolts", 0)
        ):
            flange = np.where(np.isnan(m.of("A_f")), m.constant("A"), m.of("A_f"))
            self.holes = rule.hole_reduction(flange, flange - m.constant("A") + A_net, m.fy, m.fu, m.annex)

    def sheets(self) -> Iterator[Sheet]:
        m, grade, (about_y, about_z) = self.m, self.classed.grade, self.bent
        bent, axial, warped, weak = about_y | about_z, self.axial, self.warped, self.weakening.acts
        if bent.any():
            yield self._each_axis(m.sheet("6.2.5", "6.12", Text("Bending"), bent), False)
        if weak.any() and (bent & weak).any():
            yield self._each_axis(
                m.sheet("6.2.8", "6.29", Text("Bending with shear or torsion"), bent & weak), True
            )
        together = (axial & (bent | weak)) | (about_y & about_z) | warped
        # Past the squash load there is no M_N,Rd, and the linear sum shows by how much the section fails.
        squashed = 0.999 * self.N_Rd <= self.N
        plastic = together & (grade <= 2) & (bent | warped) & ~squashed & m.profile.doubly_symmetric
        if plastic.any():
            yield from self._plastic(plastic)
        for equation, clause, title, cases in (
            ("6.2", "6.2.1", Text("Linear sum of axial force and bending"), (grade <= 2) & ~plastic),
            ("6.42", "6.2.9.2", Text("Axial force and bending, class 3"), grade == 3),
            ("6.44", "6.2.9.3", Text("Axial force and bending, class 4"), grade == 4),
        ):
            if (together & cases).any():
                yield self._linear(m.sheet(clause, equation, title, together & cases))

    def _resistances(self, sheet: Sheet, weakened: bool, shown: tuple[Floats, Floats]) -> list[Floats]:
        m, found = self.m, []
        m.put_class(sheet, self.classed.grade)
        m.put_factor(sheet, "gamma_M0")
        if m.kind in ("tube", "round"):
            sheet.note(Text("The moment is the resultant about both axes."), m.Mz != 0)
        if m.section.angle:
            sheet.note(Text("y and z are the principal axes."))
        if self.holes is not None:
            sheet.put("f_u", m.fu, "MPa")
            sheet.put("k_net", self.holes, source="(6.16)")
            sheet.note(Text("All holes are taken to lie in the tension flange."))
        if weakened:
            self.weakening.put(sheet)
        for i, (axis, W) in enumerate((("y", self.classed.W_y), ("z", self.classed.W_z))):
            sheet.put(f"M_{axis}_Ed", self.moments[i], "kNm", when=shown[i])
            sheet.put(f"W_{axis}", W, "cm3", source=self.classed.modulus_name, when=shown[i])
            M_Rd, formula = rule.moment_resistance(W, m.fy, m.annex), f"W_{axis} * f_y / gamma_M0"
            if self.holes is not None:
                M_Rd, formula = self.holes * M_Rd, f"k_net * {formula}"
            sheet.put(f"M_c_{axis}_Rd", M_Rd, "kNm", formula, when=shown[i])
            if weakened:
                M_Rd = M_Rd * self.weakening.bending[i]
                reduced = Choice(self.weakening.acts, (f"M_c_{axis}_Rd", f"k_V{axis} * M_c_{axis}_Rd"))
                sheet.put(f"M_{axis}_Rd", M_Rd, "kNm", reduced, when=shown[i])
            found.append(M_Rd)
        return found

    def _each_axis(self, sheet: Sheet, weakened: bool) -> Sheet:
        y, z = map(share, self.moments, self._resistances(sheet, weakened, self.bent))
        c = "" if weakened else "c_"
        formula = terms(
            (f"M_y_Ed / M_{c}y_Rd", self.bent[0]), (f"M_z_Ed / M_{c}z_Rd", self.bent[1]), joint="max"
        )
        return sheet.close(np.maximum(y, z), formula, self.m.x)

    def _axial(self, sheet: Sheet) -> Floats:
        sheet.put("N_Ed", self.N, "kN")
        return sheet.put("N_Rd", self.N_Rd, "kN", source=Choice(self.pulled, ("6.2.4", "6.2.3")))

    def _linear(self, sheet: Sheet) -> Sheet:
        m = self.m
        shifts = [
            np.where((self.classed.grade == 4) & (m.N < 0), e, 0.0) if np.any(e) else np.float64(0)
            for e in m.of("e_N")
        ]
        shown = self.bent[0] | (shifts[0] > 0), self.bent[1] | (shifts[1] > 0)
        resistances = self._resistances(sheet, True, shown)
        total, parts = share(self.N, self._axial(sheet)), [("N_Ed / N_Rd", self.axial)]
        for axis, M, shift, M_Rd, acts in zip("yz", self.moments, shifts, resistances, shown, strict=True):
            sheet.put(f"e_N{axis}", shift, "mm", when=shift > 0)
            total = total + share(M + shift * m.compression if shift.any() else M, M_Rd)
            parts.append((f"M_{axis}_Ed / M_{axis}_Rd", acts & (shift == 0)))
            if shift.any():
                parts.append((f"(M_{axis}_Ed + e_N{axis} * N_Ed) / M_{axis}_Rd", shift > 0))
        if m.B_Ed.any():
            warped = self.warped
            B_Rd = rule.moment_resistance(m.of("W_B"), m.fy, m.annex) * self.weakening.bending[1]
            sheet.put("B_Ed", self.bimoment, "kNm2", when=warped)
            sheet.put("B_Rd", B_Rd, "kNm2", source=Text("first yield by warping stress"), when=warped)
            total = total + share(self.bimoment, B_Rd)
            parts.append(("B_Ed / B_Rd", warped))
        return sheet.close(total, terms(*parts), m.x)

    def _plastic(self, cases: Floats) -> Iterator[Sheet]:
        m, warped = self.m, self.warped
        acts = self.bent[0], self.bent[1] | warped
        title = Text("Axial force and bending, class 1 or 2")
        sheet = m.sheet("6.2.9.1", "6.31", title, cases & (self.axial | warped))
        resistances = self._resistances(sheet, True, acts)
        n = sheet.put("n", self.N / self._axial(sheet), "", "N_Ed / N_Rd")
        n = np.minimum(n, 0.999)
        My, Mz, minor = *self.moments, "M_z_Ed"
        if warped.any():
            B, h_s = sheet.put("B_Ed", self.bimoment, "kNm2"), sheet.put("h_s", m.of("h_s"), "mm")
            Mz, minor = Mz + 2 * B / h_s, "(M_z_Ed + 2 * B_Ed / h_s)"
            sheet.note(Text("The bimoment bends each flange in its plane, and is added to M_z."), warped)
        for axis, (factor, formula), M_Rd, shown in zip(
            "yz", self._reductions(sheet, n), resistances, acts, strict=True
        ):
            reduced = sheet.put(
                f"M_N_{axis}_Rd", factor * M_Rd, "kNm", f"M_{axis}_Rd * {formula}", when=shown
            )
            My, Mz = (My / reduced, Mz) if axis == "y" else (My, Mz / reduced)
        y, z = "M_y_Ed / M_N_y_Rd", f"{minor} / M_N_z_Rd"
        yield sheet.close(np.maximum(My, Mz), terms((y, acts[0]), (z, acts[1]), joint="max"), m.x)
        if (cases & acts[0] & acts[1]).any():
            both = sheet.fork("6.41", Text("Bending about both axes, class 1 or 2"))
            both.applies = cases & acts[0] & acts[1]
            alpha, beta = map(both.put, ("alpha", "beta"), rule.biaxial_exponents(m.kind, n))
            yield both.close(My**alpha + Mz**beta, f"({y}) ** alpha + ({z}) ** beta", m.x)

    def _reductions(self, sheet: Sheet, n: Floats) -> list[tuple[Floats, str]]:
        """M_N,Rd/M_pl,Rd about y and z, each with its formula."""
        m = self.m
        if m.kind in ("tube", "round"):  # a solid circle lies above the tube's curve
            return [(rule.reduced_moment_tube(n), "(1 - n ** 1.7)")] * 2
        if m.kind == "rectangle":
            return [(rule.reduced_moment_rectangle(n), "(1 - n ** 2)")] * 2
        # Shear weakens the web, whose share of the area is what lets N in without loss of moment.
        A, (left_y, left_z) = m.constant("A"), self.weakening.webs
        a = sheet.put("a", np.minimum(left_z * (1 - 2 * m.of("A_f") / A), 0.5))
        major = rule.reduced_moment(n, a), "min(1, (1 - n) / (1 - 0.5 * a))"
        if m.kind == "I":
            return [major, (rule.reduced_moment_minor(n, a), "(1 - (max(n - a, 0) / (1 - a)) ** 2)")]
        walls = 2 * (m.of("h_s") + m.of("t_w")[0]) * m.of("t_w")[1]
        a_f = sheet.put("a_f", np.clip(left_y * (1 - walls / A), 0, 0.5))
        return [major, (rule.reduced_moment(n, a_f), "min(1, (1 - n) / (1 - 0.5 * a_f))")]
