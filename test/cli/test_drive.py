import json

from scipy.stats import binom


def figures(cli, *options):
    result = cli("drive", "--scheme", "tanaka", "--world", "grid", "--json", *options)
    assert result.status == 0, result.err
    return json.loads(result.out.splitlines()[-1])


def test_the_synthetic_pilot_arrives_and_a_seed_repeats_exactly(cli):
    first = figures(cli, "--runs", 2, "--seed", 5)
    assert (first["runs"], first["success"], first["collisions"], first["eeg"]) == (2, 1, 0, "synthetic")
    assert first["pilot"] == "ideal"
    assert figures(cli, "--runs", 2, "--seed", 5, "--pilot", "ideal") == first


def test_real_imagery_arrives_in_four_runs_of_five(cli, real_imagery):
    result = figures(cli, *real_imagery, "--runs", 100)
    assert result["eeg"] == "real"
    assert result["success"] >= 0.8


def test_scrambled_imagery_arrives_at_chance(cli, real_imagery):
    low, high = binom.interval(0.99, 60, 5 / 16)
    assert low <= 60 * figures(cli, *real_imagery, "--runs", 60, "--scramble")["success"] <= high


def test_a_map_and_a_mask_reach_the_scheme_that_drives_by_them(cli):
    for option in ("--map", "--keepout"):
        assert "gone.yaml: no such file" in cli("drive", "--scheme", "destinations", option, "gone.yaml").err
        assert "uses no map" in cli("drive", "--scheme", "shared", option, "gone.yaml").err
