import pytest
from click.testing import CliRunner

import cli
from configurator import Configurator


@pytest.fixture(scope="session")
def built_in():
    return Configurator()


@pytest.fixture
def run():
    """Run the command line; an exception that would be a traceback fails the test."""

    def invoke(*arguments, typed=None):
        return CliRunner().invoke(
            cli.main, list(map(str, arguments)), typed, catch_exceptions=False
        )

    return invoke


@pytest.fixture
def starter(tmp_path, run):
    """The folder that `configurator new` writes."""
    folder = tmp_path / "acme"
    assert run("new", folder).exit_code == 0
    return folder
