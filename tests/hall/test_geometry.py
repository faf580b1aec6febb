import math
from collections import Counter

import numpy as np
import pytest

from alphacr.design.actions import combinations
from alphacr.design.bill import bill
from alphacr.errors import InputError
from alphacr.hall import Hall
from alphacr.model import Model
from tests.hall.halls import CRANE, LATTICE, TRUSSES, TUBE, hall, true_ends

COS, TAN = math.cos(math.radians(15)), math.tan(math.radians(15))


def test_members_by_group():
    groups = Counter(member.group for member in hall().model().members.values())
    assert groups == {
        "columns": 10,
        "rafters": 10,
        "gable_posts": 4,
        "purlins": 4 * 7,
        "rails": 3 * 2 * (4 + 3),
        "roof_bracing": 8,
        "wall_bracing": 4,
    }


def test_purlins_sit_on_the_rafters_and_rails_outside_the_columns():
    model = hall().model()
    a, b, z = true_ends(model, "purlin-2-2")
    assert a == pytest.approx([2, 6, 6 + 2 * TAN + (0.15 + 0.09) / COS]) and b[1] == 11
    assert z == pytest.approx([-TAN * COS, 0, COS])
    assert true_ends(model, "purlin-1-4")[2] == pytest.approx([0, 0, 1])
    for name, place, outward in [
        ("A-1-1", [-0.237, 0, 1], [-1, 0, 0]),
        ("back-1-3", [0, 24.167, 5], [0, 1, 0]),
    ]:
        a, _, z = true_ends(model, f"rail-{name}")
        assert a == pytest.approx(place) and z == pytest.approx(outward, abs=1e-9)


def test_fly_brace_reaches_the_flange_of_the_haunch():
    rafters = {"section": "IPE 300", "haunch": {"length": 4 / COS, "h": 0.6}}
    model = hall(rafters=rafters, fly_braces={"section": "L 50x5", "purlins": 1}).model()
    foot, head, _ = true_ends(model, "fly-2-2b")
    assert foot == pytest.approx([2, 6, 6 + 2 * TAN - 0.3 / COS])
    assert head == pytest.approx([2, 6 + 0.54 / COS, 6 + 2 * TAN + 0.24 / COS])


def test_diagonals_meet_the_axes_of_their_struts():
    model = hall(bracing={"walls": {"tiers": 2}}).model()
    struts = [
        end
        for name in model.members
        if name.startswith(("purlin", "rail"))
        for end in true_ends(model, name)[:2]
    ]
    for name, member in model.members.items():
        for end in true_ends(model, name)[:2] if member.group.endswith("bracing") else ():
            assert abs(end[2]) < 1e-8 or np.linalg.norm(struts - end, axis=1).min() < 1e-8


def test_parameters_and_model_survive_a_round_trip():
    given = hall(trusses=TRUSSES, purlins=LATTICE, cranes=[CRANE], bays={"count": 2, "length": 9}, snow="III")
    assert Hall.from_data(given.to_data()) == given
    model = given.model()
    assert Model.from_data(model.to_data()) == model


def test_base_is_merged_and_left_unchanged():
    base = Model(annex="CZ", title="Mine", sections={"own": {"base": "IPE 400"}}, nodes={"tip": (-2, 0, 6)})
    base.add_member("canopy", "R1-1", "tip", "own", "S235")
    base.add_member("column-A2", "A2", "R2-1", "HEB 300", "S235")
    base.add_support("A2", "fixed")
    base.add_case("S1").add_load(member="canopy", qz=-3)
    before = base.to_data()
    model = hall(rafters="own", design={"rafters": {"ltb": "rolled"}}).model(base)
    assert base.to_data() == before and model.to_data()["title"] == "Mine"
    assert model.members["column-A2"].section == "HEB 300" and model.supports["A2"].ry == "fixed"
    assert model.cases["S1"].action == "snow" and model.cases["S1"].loads[-1].member == "canopy"
    assert model.members["rafter-1-1"].design.to_data() == {"ltb": "rolled", "role": "roof_girder"}
    assert any("0.75 kN/m²" in note for note in model.notes)


def test_combinations_of_a_portal_hall():
    """20 winds and 3 snows: 143 with either, 1 with the imposed load, 1 with none and 5 of erection."""
    found = combinations(hall().model())
    assert sum(c.limit_state == "ultimate" for c in found.values()) == 2 * (143 + 1 + 1 + 5)
    assert "ULS 1.35 G + 1.5 S1 + 0.9 WL1 + 0.9 Wi2" in found


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"bracing": {"roof": None}}, "hall.bracing.roof: the roof has no wind girder"),
        ({"bracing": {"walls": {"bays": []}}}, "hall.bracing.walls: the long walls have no bracing"),
        ({"bracing": {"walls": {"bays": [5]}}}, "there is no bay 5. Give a number from 1 to 4"),
        ({"bracing": {"roof": {"pattern": "K", "tension_only": True}}}, "only crossed diagonals"),
        ({"bracing": {"trusses": TUBE}}, "nothing to hold without trusses"),
        ({"bracing": {"purlins": {"section": TUBE, "spacing": 8}}}, "gives no row"),
        ({"bracing": {"gable_girders": {"section": TUBE, "web": TUBE, "height": 9}}}, "gable_girders.height"),
        ({"wall_posts": "IPE 200"}, "hall.bracing.eaves: is missing"),
        ({"gable_posts": {"section": "IPE 200", "rafter": "IPE 200"}}, "hall.bracing.gables: is missing"),
        ({"gable_posts": {"section": "IPE 200", "count": 6}}, "Give 5 or fewer"),
        ({"columns": "IPE 355"}, "hall.columns.section: "),
        ({"material": "S356"}, "hall.material: unknown material"),
        ({"rafters": {"section": "IPE 300", "haunch": {"length": 7, "h": 0.6}}}, "longer than the rafter"),
        ({"rafters": {"section": "IPE 300", "haunch": {"length": 1, "h": 0.2}}}, "no deeper than the rafter"),
        ({"rafters": {"section": "IPE 300", "section_eaves": "IPE 200"}}, "shallower"),
        ({"rafters": None}, "rafters: is missing"),
        ({"trusses": TRUSSES | {"depth": 5.5}}, "under 1 m below the truss"),
        ({"trusses": TRUSSES | {"connection": "pinned"}}, "fall over"),
        ({"fly_braces": {"section": TUBE, "purlins": [4]}}, "there is no purlin 4"),
        ({"cranes": [CRANE | {"height": 5.8}]}, r"cranes\[0\].height: puts the runway above"),
        ({"cranes": [CRANE | {"span": 2}]}, "there is no span 2"),
        ({"cranes": [CRANE | {"positions": [23]}]}, "off the runway"),
        ({"spans": [12000]}, 'Did you mean "12000 mm"'),
        ({"bays": []}, "from 1 to 2000 bays"),
        ({"bays": {"count": 2000, "length": 6}, "spans": [100] * 20}, "too many"),
        ({"snow": "IX"}, "snow.ground: unknown value"),
        ({"design": {"rafter": {}}}, 'Did you mean "rafters"'),
    ],
)
def test_impossible_halls_are_named(changes, words):
    with pytest.raises(InputError, match=words):
        hall(**changes).model()


def test_bill_of_materials():
    """Catalogue masses: IPE 360 57.1, IPE 300 42.2 and IPE 180 18.8 kg/m. The haunch adds 7.1 mm of web."""
    rows = bill(hall(rafters={"section": "IPE 300", "haunch": {"length": 2, "h": 0.6}}).model()).rows
    assert rows[0] == ("columns", "IPE 360", "S235", 6, 10, 60, pytest.approx(60 * 0.0571, rel=2e-3))
    assert rows[1][6] == pytest.approx(10 * (6 / COS * 0.0422 + 0.3 * 0.0071 * 7.85), rel=2e-3)
    purlins = [row for row in rows if row[0] == "purlins"]
    assert [row[3:5] for row in purlins] == [(7, 7), (6, 14), (5, 7)]
    assert sum(row[6] for row in purlins) == pytest.approx(7 * 24 * 0.0188, rel=2e-3)
    assert next(row[3] for row in rows if row[0] == "wall_bracing") == round(math.hypot(6, 6 + 0.24 / COS), 3)
    assert rows[-1][4] == 106 and rows[-1][6] == pytest.approx(sum(row[6] for row in rows[:-1]))


def test_sway_limit_of_portal_frames_yields_to_the_users_and_to_a_crane():
    assert hall().model().design.drift_limit == "portal"
    assert hall().model(Model(design={"drift_limit": "storey"})).design.drift_limit == "storey"
    assert hall(cranes=[CRANE]).model().design.drift_limit == "storey"


def test_a_saved_base_keeps_what_it_states_although_that_is_the_default():
    base = Model(design={"drift_limit": "storey"}, bracing={"roof-1": {"chords": []}})
    assert hall().model().bracing["roof-1"].chords
    built = hall().model(Model.from_data(base.to_data()))
    assert (built.design.drift_limit, built.bracing["roof-1"].chords) == ("storey", ())
