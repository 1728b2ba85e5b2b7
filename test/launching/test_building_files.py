import pytest

from neurochair.core.resources import share
from neurochair.launching.building_files import BuildingFiles
from support.maps import small_flat


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("chair port:=emulator models:=m scheme:=destinations", "needs a map. Add map:="),
        ("bci models:=m scheme:=destinations map:=gone.yaml", "gone.yaml: no such file"),
        ("bci models:=m scheme:=destinations map:=lab.places.yaml", "is not an occupancy map"),
        ("sim scheme:=destinations world:=lab.yaml places:=gone.yaml", "gone.yaml: no such file"),
        ("gazebo scheme:=destinations world:=lab.yaml keepout:=gone.yaml", "gone.yaml: no such file"),
        ("sim scheme:=shared keepout:=lab.yaml", "keeps out of no zone"),
    ],
)
def test_a_bad_building_is_refused_before_any_node_starts(cli, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(small_flat(tmp_path).parent)
    monkeypatch.setattr("neurochair.launching.run", lambda *_: pytest.fail("it was launched"))
    refused = cli("launch", *arguments.split())
    assert (refused.status, refused.err.count(cause), refused.err.count("\n")) == (2, 1, 1), refused.err


def test_new_places_go_beside_the_users_map_and_never_into_the_installation(tmp_path):
    flat, bundled = str(small_flat(tmp_path)), share("worlds", "apartment.places.yaml")
    (link := tmp_path / "link.yaml").symlink_to(bundled)
    assert BuildingFiles(map=flat).new_places_file == tmp_path / "lab.places.yaml"
    assert BuildingFiles(world=flat, map="other.yaml").new_places_file == tmp_path / "lab.places.yaml"
    assert BuildingFiles(world="apartment", places=flat).new_places_file == tmp_path / "lab.yaml"
    for places in ("", bundled, link):
        assert BuildingFiles(world="apartment", places=str(places)).new_places_file is None


def test_a_map_needs_no_places_yet(tmp_path):
    flat = small_flat(tmp_path)
    (tmp_path / "lab.places.yaml").unlink()
    assert BuildingFiles(map=str(flat)).load("destinations").places == {}


@pytest.mark.parametrize("world", ["lab.yaml", "apartment"])
def test_a_demos_goal_reaches_fusion_only_as_one_place_among_the_others(
    cli, tmp_path, monkeypatch, flicker_model, world
):
    def launch(_file, arguments):
        offered.update(BuildingFiles(places=arguments["places"], world=world).load("destinations").places)
        return 0

    offered = {}
    monkeypatch.chdir(small_flat(tmp_path).parent)
    monkeypatch.setattr("neurochair.launching.run", launch)
    cli("demo", "--scheme", "destinations", "--world", world, "--goal", "1.25,1.8", "--model", flicker_model)
    assert offered.pop("goal").point == (1.25, 1.8)
    assert offered.keys() & {"Desk", "Kitchen"}
