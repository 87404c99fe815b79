import sys

import pytest

from crewroute.cli.app import main


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs `crewroute` in an empty folder, and gives its status, its output and its errors."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        monkeypatch.setattr(sys, "argv", ["crewroute", *line.split()])
        with pytest.raises(SystemExit) as leaving:
            main()
        return (leaving.value.code, *capsys.readouterr())

    return run
