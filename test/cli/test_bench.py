import json


def test_each_decoder_is_measured_beside_its_baseline(cli):
    result = cli("bench", "--only", "decoders", "--seconds", 2, "--json")
    figures = json.loads(result.out.splitlines()[-1])["figures"]
    assert len(figures) == 3
    assert all(figure["ratio"] == figure["value"] / figure["baseline"] > 0 for figure in figures)


def test_the_navigators_ticks_are_measured(cli):
    result = cli("bench", "--only", "navigation", "--seconds", 2, "--json")
    slow, slowest, tracking, searching = json.loads(result.out.splitlines()[-1])["figures"]
    assert 0 < tracking["value"] < searching["value"]
    assert 0 < slow["value"] <= slowest["value"]
