import re
from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval
from support.files.opensim_models import (
    ARM,
    ELBOW,
    LEG,
    SHOULDER,
    Builder,
    Hinge,
    length,
    moment_arms,
    needs_opensim,
)

from myoexo.anatomy.conversion import convert
from myoexo.anatomy.names import match_names
from myoexo.anatomy.opensim_model import OpenSimModel
from myoexo.anatomy.options import ConversionOptions
from myoexo.errors import MyoexoError
from myoexo.muscles.limb import load_limb

pytestmark = needs_opensim
USUAL = {"biceps": "BIClong", "triceps": "TRIlong", "deltoid_anterior": "DELT1", "deltoid_posterior": "DELT3"}


@pytest.fixture
def converted(tmp_path):
    return lambda builder, **options: convert(
        builder.save(tmp_path / "me.osim"), ConversionOptions(**options)
    )


@pytest.fixture(scope="module")
def plain_arm(tmp_path_factory):
    return Builder().limb().save(tmp_path_factory.mktemp("models") / "me.osim")


def differences(limb, name, line, joints=("shoulder", "elbow"), signs=(1, 1)):
    """The limb's length and moment arms less the closed form, at random poses: (3, poses), in mm."""
    ranges = np.array([limb.joints[joint].range for joint in joints])
    angles = dict(zip(joints, np.random.default_rng(1).uniform(*ranges.T, (2000, 2)).T, strict=True))
    turned = [sign * angles[joint] for joint, sign in zip(joints, signs, strict=True)]
    muscle = limb.muscles[name]
    path = sum(polyval(angles[joint], cubic) for joint, cubic in muscle.length.items())
    arms = [polyval(angles[joint], muscle.moment_arm.get(joint, [0])) for joint in joints]
    exact = [sign * arm for sign, arm in zip(signs, moment_arms(line, *turned), strict=True)]
    return 1000 * (np.array([path, *arms]) - [length(line, *turned), *exact])


def assert_is_the_arm(limb):
    for name, source in USUAL.items():
        # A line across two joints is not quite a sum of cubics. A wrong sign or zero costs centimetres.
        tolerance = 3.0 if "long" in source else 1.2
        assert np.abs(differences(limb, name, ARM[source])).max() < tolerance, name


def test_usual_names_give_the_closed_form_and_its_true_errors(plain_arm):
    result = convert(plain_arm, ConversionOptions())
    limb, shipped = result.limb, load_limb("arm")
    assert_is_the_arm(limb)
    assert (limb.name, limb.segments, limb.shape) == ("me-arm", shipped.segments, shipped.shape)
    triceps = limb.muscles["triceps"]
    assert (triceps.max_force, triceps.optimal_length, triceps.tendon_length) == ARM["TRIlong"][2:]
    assert (triceps.pennation, triceps.passive_limit, triceps.passive_scale) == (0.1, 0.12, 0.25)
    assert list(limb.muscles["deltoid_anterior"].moment_arm) == ["shoulder"]
    errors = result.errors["biceps"]
    reported = [1000 * each.rms for each in (errors.length, *errors.moment_arms.values())]
    true = np.sqrt(np.mean(differences(limb, "biceps", ARM["BIClong"]) ** 2, axis=1))
    assert reported == pytest.approx(true, rel=0.35)


def test_a_moment_arm_that_changes_sign_is_named_with_its_angle(plain_arm):
    warnings = " ".join(convert(plain_arm, ConversionOptions()).warnings)
    # The line passes through the joint's centre when origin and insertion lie in one direction from it.
    (_, origin), (_, insertion) = ARM["DELT1"][:2]
    found = re.search(r"deltoid_anterior about shoulder changes sign at (\d+)°", warnings)
    assert float(found[1]) == pytest.approx(np.degrees(np.angle(origin / insertion)), abs=1)
    narrow = convert(plain_arm, ConversionOptions(ranges={"shoulder": (0, 90), "elbow": (0, 90)}))
    assert "changes sign" not in " ".join(narrow.warnings)
    assert narrow.limb.joints["shoulder"].range == pytest.approx((0, np.pi / 2), abs=1e-4)


@pytest.mark.parametrize(
    ("shoulder", "elbow", "sign", "zero"),
    [
        (Hinge("arm_flex_r", (-180, 90), gain=-1), Hinge("elbow_flex_r", (-130, 0), gain=-1), -1, 0),
        (SHOULDER, Hinge("elbow_angle", (50, 180), gain=-1, zero=180, default=90), -1, 180),
        (SHOULDER, Hinge("Elbow", (-90, 40), zero=-90, default=0), 1, -90),
        (replace(SHOULDER, locked=True, default=50), replace(ELBOW, locked=True, default=90), 1, 0),
    ],
    ids=["reversed", "inner angle", "zero when bent", "locked"],
)
def test_any_convention_gives_the_same_arm(converted, shoulder, elbow, sign, zero):
    result = converted(Builder().limb(shoulder, elbow))
    assert_is_the_arm(result.limb)
    assert (result.joints["elbow"].sign, np.degrees(result.joints["elbow"].zero)) == pytest.approx(
        (sign, zero)
    )
    assert result.limb.ranges.T.ravel() == pytest.approx([-0.35, 2.1, 0, np.radians(130)], abs=1e-3)


def test_a_plane_of_elevation_and_coupled_coordinates(converted):
    result = converted(Builder().holzbaur_arm())
    assert_is_the_arm(result.limb)
    assert result.posture == "shoulder_rot 0°, elv_angle 90°"
    assert result.limb.joints["shoulder"].range == (0.0, 2.1)


def test_a_range_may_pass_a_clamp_with_a_warning(converted):
    result = converted(Builder().holzbaur_arm(), ranges={"shoulder": (-20, 120)})
    assert_is_the_arm(result.limb)
    assert "made for 0 to 180° only" in result.warnings[0]


def test_abduction_is_not_taken_for_flexion_in_silence(converted):
    result = converted(Builder().holzbaur_arm(), held={"elv_angle": 30})
    assert "are 60° apart" in " ".join(result.warnings)
    with pytest.raises(MyoexoError, match="elbow_rest follows another coordinate"):
        converted(Builder().holzbaur_arm(), joints={"elbow": "elbow_rest"})


def test_a_shoulder_that_does_not_hang_at_zero_needs_a_word(converted):
    raised = replace(SHOULDER, range=(-180, 90), zero=-90, default=0)
    with pytest.raises(MyoexoError, match="give --zero shoulder=-90;"):
        converted(Builder().limb(raised))
    assert_is_the_arm(converted(Builder().limb(raised), zeros={"shoulder": -90}).limb)


def test_the_chosen_leg_with_a_knee_that_bends_below_zero(converted):
    builder = Builder()
    for side, strength in (("r", 1), ("l", 0.5)):
        muscles = {f"{name}_{side}": (*line[:2], strength * line[2], *line[3:]) for name, line in LEG.items()}
        builder.limb(
            Hinge(f"knee_angle_{side}", (-100, 10)), Hinge(f"ankle_angle_{side}", (-90, 90)), muscles
        )
    exchanged = converted(
        builder,
        muscles={"soleus": ("tibant_r",), "tibialis_anterior": ("soleus_r",)},
        joints={"ankle": "+ankle_angle_r"},
    )
    assert exchanged.limb.muscles["gastrocnemius_medialis"].max_force == 1500
    assert "soleus_r is given as tibialis_anterior, but its name says soleus" in exchanged.warnings[0]
    assert "soleus turns ankle the other way than in the ankle model" in " ".join(exchanged.warnings)
    result = converted(builder, side="left")
    limb = result.limb
    assert limb.muscles["soleus"].max_force == 1500
    assert limb.joints["knee"].range == pytest.approx((0, np.radians(100)), abs=1e-4)
    assert limb.aliases == {"tibialis_anterior": ("tib_ant",), "gastrocnemius_medialis": ("med_gas",)}
    assert result.notes == ["Left out, since no muscle was found: gastrocnemius_lateralis."]
    for name, line in zip(limb.muscles, LEG.values(), strict=True):
        assert np.abs(differences(limb, name, line, ("knee", "ankle"), (-1, 1))).max() < 3


def test_other_names_by_option_and_lumped_muscles(converted):
    muscles = {"m1": ARM["BIClong"], "m2": ARM["TRIlong"], "m3": ARM["BRA"]}
    builder = Builder().limb(replace(SHOULDER, name="q1"), Hinge("q2", (-130, 0), gain=-1), muscles)
    given = {"biceps": ("m1", "m3"), "triceps": ("m2",)}
    result = converted(builder, joints={"shoulder": "q1", "elbow": "q2"}, muscles=given)
    assert result.like == "elbow"
    lump = result.limb.muscles["biceps"]
    assert (lump.max_force, lump.optimal_length) == pytest.approx((1600, (600 * 0.14 + 1000 * 0.09) / 1600))
    # The lump's torque at full force is that of its parts.
    torque = sum(ARM[name][2] * moment_arms(ARM[name], 0.9, 1.0)[1] for name in ("BIClong", "BRA"))
    assert lump.max_force * polyval(1.0, lump.moment_arm["elbow"]) == pytest.approx(torque, rel=0.02)


def test_the_complete_arm_takes_the_optional_muscles_that_are_there(plain_arm):
    limb = convert(plain_arm, ConversionOptions(like="arm-complete")).limb
    assert (limb.optional_muscles, limb.aliases, limb.method) == (("bra",), {"bra": ("brachialis",)}, "nmsk")
    assert np.abs(differences(limb, "bra", ARM["BRA"])).max() < 0.4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"muscles": {"biceps": ("TRIlong",), "triceps": ("BIClong",)}, "like": "elbow"}, "misses the usual"),
        ({"muscles": {"triceps": ("BRA",)}}, "do not show which way r_elbow_flex"),
        ({"joints": {"shoulder": "-r_shoulder_elev"}}, "opposite directions"),
        ({"muscles": {"biceps": ("DELT1",)}, "like": "elbow"}, "DELT1 does not cross r_elbow_flex"),
        ({"muscles": {"biceps": ("BIC",)}}, "unknown muscle of .* 'BIC'"),
        ({"muscles": {"biceps": ("BRA",), "brachialis": ("BRA",)}}, "BRA is given twice"),
        ({"muscles": {"bicep": ("BIClong",)}}, "no muscle with a usual name for biceps"),
        ({"joints": {"elbo": "r_elbow_flex"}}, "did you mean 'elbow'"),
        ({"held": {"r_elbow_flex": 90}}, "one of the limb's joints"),
        ({"ranges": {"elbow": (0, 2.2)}}, "in degrees"),
        ({"like": "ankle"}, "use --joint ankle=COORDINATE"),
        ({"like": "generic"}, "has no joints"),
        ({"side": "left"}, "of the left"),
    ],
)
def test_a_mistake_is_named(plain_arm, options, message):
    with pytest.raises(MyoexoError, match=message):
        convert(plain_arm, ConversionOptions(**options))


def test_doubtful_models_are_refused(converted):
    with pytest.raises(MyoexoError, match="is biceps BIClong or biceps_long"):
        converted(Builder().limb(muscles=ARM | {"biceps_long": ARM["BIClong"]}))
    with pytest.raises(MyoexoError, match=r"turns 2\.00° for each"):
        converted(Builder().limb(second=replace(ELBOW, gain=2)))


def test_a_tendon_longer_than_its_path_is_reported(converted):
    slack = ARM | {"DELT3": (*ARM["DELT3"][:4], 0.2)}
    weak = [each for each in converted(Builder().limb(muscles=slack)).warnings if "of its force" in each]
    assert len(weak) == 1
    assert "deltoid_posterior has under 5% of its force in 100% of the poses" in weak[0]


def test_a_shoulder_with_an_unknown_name_is_reported_and_stays_at_its_default(converted):
    result = converted(Builder().limb(replace(SHOULDER, name="q1")))
    assert "no coordinate was found for shoulder" in result.warnings[0]
    elbow = np.linspace(0, 2.2, 12)
    fitted = polyval(elbow, result.limb.muscles["biceps"].length["elbow"])
    assert fitted == pytest.approx(length(ARM["BIClong"], 0, elbow), abs=5e-4)


def test_a_joint_that_a_constraint_holds_is_refused(converted):
    builder = Builder().limb()
    vec, forearm = builder.opensim.Vec3, builder.model.getBodySet().get(1)
    strap = builder.opensim.PointOnLineConstraint(
        builder.model.getGround(), vec(0, 1, 0), vec(0), forearm, vec(0, -0.2, 0)
    )
    builder.model.addConstraint(strap)
    with pytest.raises(MyoexoError, match="a constraint keeps"):
        converted(builder)


def test_the_wrists_names_and_its_compartments(tmp_path):
    names = ["ECRB", "ECRL", "ECU", "FCR", "flexor_carpi_ulnaris", "FDSI", "FDSL", "FDSR", "EDM", "PT"]
    builder = Builder().limb(
        Hinge("deviation", (-10, 25)), Hinge("flexion", (-70, 70)), dict.fromkeys(names, ARM["BRA"])
    )
    match = match_names(OpenSimModel(builder.save(tmp_path / "me.osim")), ConversionOptions())
    assert match.coordinates == {"wrist_flexion": "flexion", "wrist_deviation": "deviation"}
    assert list(match.muscles) == ["ecrb", "ecrl", "ecu", "fcr", "fcu", "edm", "fds"]
    assert match.muscles["fds"] == ("FDSI", "FDSL", "FDSR")
