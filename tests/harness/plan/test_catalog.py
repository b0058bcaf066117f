"""Finding and reading config files."""

from pathlib import Path

import pytest
from omegaconf import OmegaConf
from planning import GRID, cells, experiment, write

from mini_eg.cli import main
from mini_eg.errors import InputError
from mini_eg.harness.plan import catalog

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def test_a_users_config_wins_over_a_built_in_one(tmp_path, capsys):
    write("method/eag_c.yaml", "_target_: mini_eg.methods.extragradient.EG")
    write("method/peg.yaml", "defaults: [peg, _self_]\nbeta: 0.5")
    write("experiment/anchored.yaml", "methods: [auto]\ncases: [cournot]")
    write("profile/standard.yaml", "{name: standard, trials: 2, thin_heavy_rows: false, out: .}")
    chosen = cells("experiment=[anchored,mini_eg_table2]")
    assert [(cell.problem.name, len(cell.seeds)) for cell in chosen["anchored"]] == [("cournot", 2)]
    methods = {cell.method.name: cell.method for cell in chosen["mini_eg_table2"]}
    assert methods["eag_c"].target.endswith(".EG")
    assert (methods["peg"].target[-3:], methods["peg"].options["beta"]) == ("PEG", 0.5)
    assert "eag_c.yaml replaces the built-in method" in capsys.readouterr().err


@pytest.mark.parametrize("text", ["a: [", "- 1", "a: ${nowhere}", "defaults: [nothing]", "a: '${'", "\x00"])
def test_a_broken_file_stops_only_what_uses_it(tmp_path, capsys, text):
    groups = "method", "problem", "dataset", "experiment", "profile"
    for group in groups:
        write(f"{group}/bad.yaml", text)
        write(f"{group}/two words.yml", text)
    assert cells("experiment=mini_eg_figure1")
    for group in groups:
        capsys.readouterr()
        assert main(["run", "experiment=mini_eg_figure1", f"{group}=bad", "--dry-run"]) == 2
        assert str(Path(group, "bad.yaml")) in capsys.readouterr().err or group == "profile"


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig"])
def test_a_config_may_have_a_byte_order_mark(tmp_path, encoding):
    write("experiment/wide.yaml", "methods: [eg]\r\ncases: [{problem: bilinear, label: β}]", encoding)
    assert [cell.case for cell in cells("experiment=wide")["wide"]] == ["β"]


def test_the_fast_reader_of_built_in_files_agrees_with_omegaconf():
    for path in catalog.BUILT_IN.rglob("*.yaml"):
        assert catalog.read_entry(path) == catalog.read(path), path


@pytest.mark.parametrize("encoding", ["cp1252", "mac_roman", "cp850"])
def test_a_config_in_a_legacy_code_page_says_how_to_save_it(tmp_path, encoding):
    (path := tmp_path / "mine.yaml").write_text("title: Pérez", encoding)
    with pytest.raises(InputError, match="Save it as UTF-8"):
        catalog.read(path)


def test_values_keep_omegaconfs_types_and_a_repeated_key_is_named():
    text = "a: 1e-8\nb: '1e-8'\nc: 2026-01-01\nd: [1:30, no, ~]\ne: &e {f: é}\ng: {<<: *e, h: }\n"
    write("values.yaml", text)
    assert catalog.read(Path("conf/values.yaml")) == OmegaConf.to_container(OmegaConf.create(text))
    with pytest.raises(InputError, match="duplicate key tol"):
        experiment(GRID + "tol: 1\ntol: 2")
