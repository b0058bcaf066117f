"""`mini-eg list`."""

import pytest

from mini_eg.cli import main
from mini_eg.harness import targets
from mini_eg.harness.plan import catalog
from mini_eg.methods import NAMES, method_class

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def test_every_method_has_a_config_and_is_listed(capsys):
    assert main(["list"]) == 0
    listed, config = capsys.readouterr().out.split(), catalog.reference_config()
    for name in NAMES:
        assert name in listed
        assert targets.resolve(config["method"][name]["_target_"]) is method_class(name)
