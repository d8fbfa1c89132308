"""Each mechanism against a hand calculation with g = 9.80665 m/s²."""

import csv
from pathlib import Path

import pytest
from pytest import approx

from rules.errors import InputError
from tests.families.support import configurator

MACHINES = Path(__file__).parents[2] / "catalogs" / "data" / "gear" / "machines.csv"
CONVEYOR = {"mechanism": "conveyor", "mass": 20, "diameter": 200, "velocity": 0.5, "friction": 0.2}
HOIST = {"mechanism": "hoist", "mass": 10, "diameter": 100, "velocity": 0.1}
SCREW = {"mechanism": "ball-screw", "mass": 100, "lead": 10, "velocity": 0.02, "friction": 0.1}
WHEEL = {"mechanism": "wheel", "mass": 50, "diameter": 150, "velocity": 0.3, "friction": 0.03}
TABLE = {"mechanism": "turntable", "mass": 4, "diameter": 400, "friction": 0.05}


def select(values):
    return configurator.select("k-gearhead", values)


@pytest.mark.parametrize(
    ("machine", "torque", "speed", "inertia"),
    [
        # 39.227 N at 0.1 m; 5 rad/s
        (CONVEYOR, 3.9227, 47.746, 0.2),
        # 196.133 N × (sin 30° + 0.2 cos 30°) + 10 N = 142.038 N, at 80 %
        (CONVEYOR | {"incline": 30, "force": 10, "efficiency": 0.8}, 17.755, 47.746, 0.2),
        # The drums add ½ × 4 × 0.1²; 0.22 kg·m² × 10 rad/s² adds 2.2 N·m.
        (CONVEYOR | {"drum_mass": 4, "acceleration_time": 0.5}, 6.1227, 47.746, 0.22),
        # 98.067 N at 0.05 m; 2 rad/s
        (HOIST, 4.9033, 19.099, 0.025),
        # (4.9033 + 0.0275 kg·m² × 20 rad/s²) / 0.9
        (
            HOIST | {"drum_mass": 2, "acceleration_time": 0.1, "efficiency": 0.9},
            6.0593,
            19.099,
            0.0275,
        ),
        # 98.067 N × 0.01 m / (2π × 0.9); 2 turns a second
        (SCREW, 0.17342, 120, 2.5330e-4),
        # Upright: 980.665 N + 200 N + 100 kg × 0.2 m/s²
        (SCREW | {"incline": 90, "force": 200, "acceleration_time": 0.1}, 2.1232, 120, 2.5330e-4),
        # 14.710 N at 0.075 m; 4 rad/s
        (WHEEL, 1.1032, 38.197, 0.28125),
        # 490.333 N × (sin 5° + 0.03 cos 5°) = 57.389 N; 0.28688 kg·m² × 2 rad/s²
        (WHEEL | {"incline": 5, "drum_mass": 2, "acceleration_time": 2}, 4.8779, 38.197, 0.28688),
        # 1.9613 N at 0.2 m; 2 rad/s; ½ × 4 × 0.2²
        (TABLE | {"velocity": 0.4}, 0.39227, 19.099, 0.08),
        # 6.9613 N at 0.2 m; 0.08 kg·m² × 2π rad/s²
        (TABLE | {"speed": 30, "force": 5, "acceleration_time": 0.5}, 1.8949, 30, 0.08),
    ],
)
def test_a_mechanism_gives_the_torque_speed_and_inertia_at_its_shaft(
    machine, torque, speed, inertia
):
    duty = select(machine).duty
    derived = duty["torque"], duty["speed"], duty["inertia"]
    assert derived == approx((torque, speed, inertia), rel=1e-4)


def test_a_belt_puts_the_mechanism_on_its_driven_pulley():
    duty = configurator.select("belt", CONVEYOR | {"ratio": 2, "pulley_diameter": 80}).duty
    assert (duty["torque"], duty["speed"]) == approx((3.9227 / 2, 47.746 * 2), rel=1e-4)


def test_a_belt_with_a_ratio_does_not_take_its_speed_for_the_turntables():
    with pytest.raises(InputError, match="velocity"):
        configurator.select("belt", TABLE | {"speed": 30, "ratio": 2, "pulley_diameter": 80})


def test_only_a_hoist_is_warned_that_the_drive_has_no_brake():
    assert any("no brake" in note for note in select(HOIST).drives[0].notes)
    assert not any("no brake" in note for note in select(WHEEL).drives[0].notes)


@pytest.mark.parametrize(
    ("duty", "words", "told"),
    [
        ({"torque": 1, "speed": 30, "machine": "goods-lift"}, "no brake", True),
        # A friction of 0.2 holds the load up to atan 0.2 = 11.3°.
        (CONVEYOR | {"mass": 5, "incline": 11}, "runs back", False),
        (CONVEYOR | {"mass": 5, "incline": 12}, "runs back", True),
        (SCREW | {"incline": 90}, "runs back", True),
        # The nearest drive turns at 30 rpm.
        ({"power": "3 W", "speed": 31}, "read as a torque", True),
        ({"power": "3 W", "speed": 29}, "read as a torque", False),
        (WHEEL | {"acceleration_time": 2}, "rotor", True),
        (WHEEL, "rotor", False),
    ],
)
def test_a_hazard_or_an_assumption_is_noted_where_it_applies(duty, words, told):
    assert any(words in note for note in select(duty).drives[0].notes) == told


@pytest.mark.parametrize(
    ("values", "named"),
    [
        (HOIST | {"mechanism": "conveyor"}, "friction"),
        (HOIST | {"friction": 0.1}, "friction"),
        (CONVEYOR | {"lead": 10}, "lead"),
        (CONVEYOR | {"torque": 5}, "torque"),
        ({"torque": 1, "speed": 30, "mass": 10}, "mass"),
        ({"torque": 1, "speed": 30, "machine": "belt-conveyer"}, "belt-conveyor"),
        ({"torque": 1, "speed": 30, "machine": "crusher", "load": "uniform"}, "load"),
    ],
)
def test_a_missing_idle_or_competing_input_is_named(values, named):
    with pytest.raises(InputError, match=named):
        select(values)


@pytest.mark.parametrize(
    ("machine", "load", "factor"),
    [
        ("packaging-machine", "uniform", 1),
        ("belt-conveyor", "moderate", 2),
        ("hoist", "moderate", 2),
        ("agitator", "moderate", 2),
        ("concrete-mixer", "moderate", 2),
        ("mixer", "heavy", 3),
        ("crusher", "heavy", 3),
    ],
)
def test_a_machine_gives_the_load_class_and_its_service_factor(machine, load, factor):
    result = select({"torque": 1, "speed": 30, "machine": machine})
    assert result.duty["load"] == load
    assert result.drives[0].values["service_factor"] == approx(factor)


def test_every_machine_takes_the_hardest_class_that_a_vendor_gives_it():
    with MACHINES.open(encoding="utf-8") as file:
        machines = list(csv.DictReader(file))
    assert len(machines) > 100
    for row in machines:
        classes = (row["forta"] + row["hyosung"]).replace("/", "")
        assert row["load"][0].upper() == max(classes, key="UMH".index), row
