"""The manual's example package, installed with pip. The EEG is synthetic."""

import json
import re
import shlex
from pathlib import Path

import pytest

import neurochair as nc
from neurochair.schemes import SCHEME_REGISTRY
from support.eeg import save, synthetic_run
from support.plugins import EXAMPLE, install_example, put_on_path

PAGE = (Path(__file__).parents[2] / "docs" / "extending.md").read_text()
TRAIN, DRIVE_SCHEME, DRIVE_DECODER = map(shlex.split, re.findall(r"^\./run (?!exec)(.*)", PAGE, re.MULTILINE))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return install_example(tmp_path_factory.mktemp("example"))


@pytest.fixture
def installed(site, monkeypatch, tmp_path):
    put_on_path(site, monkeypatch)
    monkeypatch.chdir(tmp_path)


def figures(finished):
    assert finished.status == 0, finished.err
    return json.loads(finished.out.splitlines()[-1])


def test_the_page_quotes_the_package():
    files = [EXAMPLE / "pyproject.toml", EXAMPLE / "neurochair_example" / "tangent.py"]
    for quoted, file in zip(re.findall(r"```(?:toml|python)\n(.*?)```", PAGE, re.DOTALL), files, strict=True):
        assert quoted in file.read_text()


@pytest.mark.usefixtures("installed")
def test_help_lists_the_plugins(cli):
    assert "dong-ssvep, mu, tangent" in " ".join(cli("train", "--help").out.replace("-\n", "-").split())
    assert "shared, destinations, hop" in " ".join(cli("drive", "--help").out.split())


@pytest.mark.usefixtures("installed")
def test_the_pipeline_trains_and_drives_the_scheme_with_its_settings(cli, tmp_path):
    save(synthetic_run(1), tmp_path / "run1.edf")
    assert figures(cli(*TRAIN, "--json"))["accuracy"] > 0.8
    assert figures(cli(*DRIVE_SCHEME, "--json"))["success"] == 1

    (tmp_path / "short.yaml").write_text(
        "{schemes: {hop: {distance: 0.5}}, decoders: {tangent: {period: 1}}}"
    )
    short = figures(
        cli("drive", "--scheme", "hop", "--model", "me.model", "--config", "short.yaml", "--json")
    )
    assert short["commands"] >= 4, "a turn, and three hops or more"


@pytest.mark.usefixtures("installed")
def test_the_plain_decoder_decodes_a_run_that_it_has_not_seen_and_drives(cli):
    nc.train("mu", synthetic_run(1), settings={"window": 1.5}, validate=False).save("mu.model")
    table = nc.decode("mu.model", synthetic_run(2), commands=True)
    answers = [
        command == trial.name
        for trial in synthetic_run(2).trials(("left", "right"))
        for time, command in zip(*table.values(), strict=True)
        if 2 < time - trial.time < trial.duration
    ]
    assert sum(answers) > 0.8 * len(answers) > 0
    assert figures(cli(*DRIVE_DECODER, "--json"))["success"] >= 0.6, "chance is 0.31"


@pytest.mark.live
def test_the_graph_runs_them_and_its_bag_replays_only_where_they_are_installed(site, cli, tmp_path):
    from support.bags import check_run
    from support.graph import Graph

    options = ["--scheme", "hop", "--model", "synthetic:tangent", "--speed", 2, "--record", "bag", "--json"]
    with pytest.MonkeyPatch.context() as patch:
        put_on_path(site, patch)
        with Graph(tmp_path, "demo", *options) as graph:
            assert graph.finish() == 0, graph.output
        assert json.loads(graph.stdout.splitlines()[-1])["success"] == 1, graph.output
        check_run(cli, tmp_path / "bag", tmp_path)

    if "hop" not in SCHEME_REGISTRY.names():  # Whoever followed the manual has it installed for good.
        refusal = cli("replay", tmp_path / "bag").err
        assert "needs the scheme 'hop' of the package neurochair-example" in refusal
