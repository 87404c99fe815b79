"""The cache of prepared extracts, and all else of `--streets` that needs no OSRM."""

import shutil
import threading
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace

import pytest
import towns

from crewroute import InputError
from crewroute.model.settings import Settings
from crewroute.streets import cache, extract, recorded


def writing(text):
    return lambda folder: (folder / "graph").write_text(text)


def test_a_folder_is_filled_once_and_again_if_it_is_damaged(empty_cache):
    graph = cache.folder("town", writing("first")) / "graph"
    cache.folder("town", writing("second"))
    assert graph.read_text() == "first"
    for damage in (
        lambda: graph.write_text("fi"),
        graph.unlink,
        graph.with_name(cache.SIZES).unlink,
    ):
        damage()
        cache.folder("town", writing("mended"))
        assert graph.read_text() == "mended"
        graph.write_text("marked")


def test_an_interrupted_run_leaves_nothing(empty_cache):
    def interrupted(folder):
        writing("half")(folder)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cache.folder("town", interrupted)
    assert not (empty_cache / "town").exists()


def test_a_second_run_waits_for_the_first_and_reads_its_folder(empty_cache):
    found = []

    def read():
        found.append((cache.folder("town", writing("second")) / "graph").read_text())

    second = threading.Thread(target=read)

    def slowly(folder):
        writing("half")(folder)
        second.start()
        second.join(0.2)
        writing("first")(folder)

    cache.folder("town", slowly)
    second.join()
    assert found == ["first"]


def test_what_a_killed_run_left_is_removed(empty_cache):
    (left := empty_cache / "town" / "half").mkdir(parents=True)
    cache.folder("town", writing("whole"))
    assert not left.exists()


def test_a_cache_that_cannot_be_written_is_named(empty_cache):
    empty_cache.parent.write_text("a file")
    with pytest.raises(InputError, match=r"the cache .*streets cannot be written: not a directory"):
        cache.folder("town", writing("whole"))


@pytest.mark.parametrize(("python", "is_too_old"), [((3, 11, 7), True), ((3, 12, 0), False)])
def test_without_the_extra_the_message_says_what_to_install(read, monkeypatch, python, is_too_old):
    def missing(name):
        raise metadata.PackageNotFoundError(name)

    stops, town = towns.write_stops(towns.some("south")), towns.write_map("town.osm")
    with monkeypatch.context() as patched:
        patched.setattr(metadata, "version", missing)
        patched.setattr(extract, "sys", SimpleNamespace(version_info=python))
        with pytest.raises(InputError, match=r"crewroute\[streets\].*pip install") as refusal:
            read(stops, streets=town)
    assert ("Python 3.12 or later" in str(refusal.value)) == is_too_old


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("gone.osm", "no such file"),
        ("stops.csv", "this is not an OpenStreetMap extract"),
        ("page.osm.pbf", "this is not an OpenStreetMap extract"),
        (".", "is a directory"),
    ],
)
def test_what_is_no_extract_is_refused(read, name, cause):
    Path("page.osm.pbf").write_text("<html>The download failed.</html>")
    with pytest.raises(InputError, match=f"^{name}: {cause}"):
        read(towns.write_stops(towns.some("south")), streets=name)


def test_a_plan_with_no_streets_records_nothing_of_them(read):
    instance = read(towns.write_stops(towns.some("south")), streets_revision=1)
    assert not [key for key in instance.settings.as_dict() if key.startswith(("streets", "truck"))]


def test_the_cache_knows_each_truck_and_each_edit_of_its_profile(monkeypatch):
    def key(**size):
        return extract.travellers(recorded.stated(Settings(streets="town.osm", **size)))[0].key

    monkeypatch.setattr(extract, "PROFILES", shutil.copytree(extract.PROFILES, Path("own")))
    keys = [key(), key(truck_weight=12), key(truck_height=4)]
    assert key(truck_weight=7.5, truck_height=3.2) == keys[0]
    Path("own/doors.lua").write_text("-- edited")
    assert len({*keys, key()}) == 4
