"""Aliases work in a YAML file, but cannot make it endless."""

import pytest
from formats.spreadsheets import saved

import crewroute
from crewroute.files import yaml_text

LISTS = "a0: &a0 [x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(11)
)
MERGES = LISTS.replace("[x]", "{x: 1}").replace(" [*", " {<<: [*").replace("]\n", "]}\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LISTS, "line 7: with its aliases written out, it passes the limit of 1 MB"),
        (MERGES, "with its aliases written out"),
        (f"day: &a {'x' * 9999}\ndepot: [{'*a,' * 999}]", "line 2: with its aliases written out"),
        ("depot: &a [*a]", "line 1: the alias .a stands within itself"),
        ("depot: " + "[" * 9999, "nested too deeply"),
        ("depot: *a", "line 1: not YAML: found undefined alias"),
        ("#" * (2**20 + 1), "the limit is 1 MB"),
    ],
    ids=["lists", "merges", "long text", "cycle", "deep", "unknown", "large"],
)
def test_an_endless_file_is_refused(tmp_path, text, cause):
    path = saved(tmp_path / "firm.yaml", text)
    with pytest.raises(crewroute.InputError, match=f"firm.yaml: .*{cause}"):
        crewroute.read("R101_5", settings=path)
    with pytest.raises(crewroute.InputError, match=cause):
        yaml_text.read(path)


def test_an_alias_stands_for_its_value(tmp_path):
    path = saved(tmp_path / "firm.yaml", "capacity: &same 90\nshift: *same")
    settings = crewroute.read("R101_5", settings=path).settings
    assert (settings.capacity, settings.shift) == (90, 90)
