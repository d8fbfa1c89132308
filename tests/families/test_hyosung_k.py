"""Hyosung K: codes can be checked, and no duty can be confirmed."""

from itertools import pairwise

import pytest

from tests.families.support import configurator, rows


def test_each_size_is_a_step_taller_than_the_last():
    heights = [int(row["height (mm)"]) for row in rows("hyosung-k/housings.csv")]
    assert len(heights) == 7
    assert all(1.15 < larger / smaller < 1.4 for smaller, larger in pairwise(heights))


@pytest.mark.parametrize(
    ("code", "verdict"),
    [
        ("KHM06-90", "valid"),
        ("KHHM04-80", "valid"),
        ("KFM07-112M", "valid"),
        ("KHM07-132S", "invalid"),
        ("KHM08-90", "unverified"),
        ("KFM12-225M", "unverified"),
    ],
)
def test_only_frames_that_all_three_tables_list_are_valid(code, verdict):
    assert configurator.check(code, {}).verdict == verdict


@pytest.mark.parametrize("duty", [{"torque": 1}, {"torque": 1, "speed": 30}, {"power": 0.1}])
def test_any_duty_is_unverified(duty):
    assert configurator.check("KHM06-90", duty).verdict == "unverified"


def test_no_drive_is_selected():
    assert configurator.select("hyosung-k", {"torque": 1, "speed": 30}).drives == []


def test_only_the_confirmed_codes_are_counted():
    assert configurator.count("hyosung-k", {}) == 3 * 3 * 4


def test_the_answer_says_that_the_designation_must_be_confirmed():
    notes = configurator.check("KHM06-90", {}).drive.notes
    assert any("confirm the designation" in note for note in notes)
