"""Runs a tutorial notebook, and finds its outputs by the id of their cell."""

import re
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import nbformat
from nbclient import NotebookClient

FOLDER = Path(__file__).resolve().parents[2] / "kernels"

# The equilibrium radius of the tutorials' tumour at beta = 0.3 and 10, from a separate solver.
SOFT_RADIUS = 1.6089213895
FLUID_RADIUS = 1.4234611635


class Tutorial:
    """An executed notebook. An error in any cell raises."""

    def __init__(self, name: str, seconds_per_cell: int) -> None:
        self.notebook = nbformat.read(FOLDER / name, as_version=4)
        nbformat.validate(self.notebook)
        resources = {"metadata": {"path": str(FOLDER)}}
        NotebookClient(
            self.notebook, timeout=seconds_per_cell, startup_timeout=300, resources=resources
        ).execute()

    def outputs(self, cell_id: str) -> Any:
        return next(cell.outputs for cell in self.notebook.cells if cell.id == cell_id)

    def shown(self, cell_id: str, mime: str) -> list[str]:
        bundles = (output.get("data", {}) for output in self.outputs(cell_id))
        return [bundle[mime] for bundle in bundles if bundle.get(mime)]

    def numbers(self, cell_id: str) -> list[float]:
        """Those with a decimal point that the cell printed or gave."""
        printed = [one.text for one in self.outputs(cell_id) if one.get("name") == "stdout"]
        text = "".join(printed) + "\n".join(self.shown(cell_id, "text/plain"))
        return [float(number) for number in re.findall(r"-?\d+\.\d+(?:e-?\d+)?", text)]

    def figures(self, cell_id: str) -> int:
        """How many well-formed SVG pictures the cell showed."""
        roots = map(ElementTree.fromstring, self.shown(cell_id, "image/svg+xml"))
        return sum(root.tag.endswith("svg") and len(root) > 0 for root in roots)
