"""Each notebook runs from top to bottom. Their own assertions check what they claim."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"


@pytest.mark.parametrize("name", ["paper", "hm", "own_data", "model"])
def test_a_notebook_runs_and_shows_a_picture(name):
    notebook = nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": NOTEBOOKS}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert any("image/png" in output.get("data", ()) for output in outputs)
    errors = "".join(output.text for output in outputs if output.get("name") == "stderr")
    assert not [line for line in errors.splitlines() if "is compiling" not in line]
