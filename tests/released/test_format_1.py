"""What users stored and programmed against format 1 keeps working. Never edit its files."""

import json
from pathlib import Path

import pytest

import configurator

STORED = Path(__file__).parent / "format-1"
ANSWER = {"duty", "duty_units", "assumed", "derived", "choices", "notes"}


@pytest.mark.parametrize("duty", ["duty.toml", "duty.json"])
def test_a_stored_catalogue_duty_and_price_list_open(run, duty):
    request = ["select", "acme", "--catalogs", STORED, "--duty", STORED / duty, "--json"]
    (estimated,) = json.loads(run(*request).stdout)["drives"]
    (priced,) = json.loads(run(*request, "--prices", STORED / "prices.csv").stdout)["drives"]
    # 12 kg and 0.4 kW are 20 points.
    assert (estimated["code"], estimated["cost"]) == ("WG040-40F", 20)
    assert (priced["code"], priced["cost"]) == ("WG075-40B", 130.5)


def test_the_stored_catalogues_pass_their_own_examples(run):
    assert run("lint", STORED).output == "No problems in acme, bookshelf.\n"


@pytest.mark.parametrize(
    ("name", "fields"),
    [
        (
            "Selection",
            "status target minimize cost_basis currency drives absent conflict relaxations",
        ),
        ("Judgement", "verdict code orderable drive reasons holds_with conflict failures repairs"),
        (
            "Offer",
            "status family options excluded special conflict why costs cost_basis currency drive",
        ),
    ],
)
def test_the_answers_keep_their_fields(name, fields):
    assert ANSWER | set(fields.split()) <= set(getattr(configurator, name).model_fields)


def test_a_drive_keeps_its_fields(built_in):
    answer = built_in.check(code="RPH-05-60-4", values={"torque": 200}, time_limit=60, stop=None)
    drive = answer.repairs[0].model_dump(mode="json")
    assert set(drive) >= {
        *("family", "code", "parts", "options", "choices", "values", "units", "cost", "cost_basis"),
        *("currency", "size", "mass", "checks", "not_checked", "notes", "special", "changes"),
    }
    assert set(drive["parts"][0]) >= {"code", "description", "price", "price_name"}
    assert set(drive["checks"][0]) >= {
        "rule",
        "label",
        "demand",
        "capacity",
        "unit",
        "ok",
        "margin",
        "source",
    }
    assert set(answer.conflict[0].model_dump()) >= {"type", "name", "message", "source", "family"}
