import pytest

from tests.families.support import configurator


def test_the_sample_code_is_decoded_field_by_field():
    result = configurator.check("GUA-C-6A", {})
    assert result.verdict == "valid"
    assert result.drive.options == {
        "type": "U",
        "display": "A",
        "voltage": "C",
        "output": "6",
        "frequency": "50",
    }


@pytest.mark.parametrize("code", ["GUD-U-40B", "GPS-D-180A", "GSA-J-25", "GNA-L"])
def test_a_supply_on_its_own_frequency_is_valid(code):
    result = configurator.check(code, {})
    assert (result.verdict, result.drive.code) == ("valid", code)


@pytest.mark.parametrize("code", ["GUA-U-6A", "GUA-D-6B", "GUA-U-6", "GUA-D-6"])
def test_a_single_frequency_supply_is_invalid_on_the_other_or_on_both(code):
    assert configurator.check(code, {}).verdict == "invalid"


def test_the_count_is_the_product_of_the_code_fields():
    types, displays, outputs, supplies = 4, 3, 9, 3 * 3 + 2
    assert configurator.count("k-controller", {}) == types * displays * outputs * supplies


def test_choosing_50_hz_rules_out_110_v():
    result = configurator.options("k-controller", {"frequency": 50})
    assert result.excluded["voltage"] == ["U"]
