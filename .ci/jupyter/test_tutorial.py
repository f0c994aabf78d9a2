"""The Rhai tutorial, through nbclient and nbconvert."""

import math
import unittest

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbconvert import HTMLExporter

from tutorials import FLUID_RADIUS, SOFT_RADIUS, Tutorial


class RhaiTutorial(unittest.TestCase):
    tutorial: Tutorial

    @classmethod
    def setUpClass(cls) -> None:
        cls.tutorial = Tutorial("tutorial-rhai.ipynb", seconds_per_cell=120)

    def test_numbers(self) -> None:
        self.assertAlmostEqual(self.tutorial.numbers("uniform")[0], math.e, delta=1e-5)
        self.assertAlmostEqual(self.tutorial.numbers("steady")[0], SOFT_RADIUS, delta=1e-5)
        self.assertAlmostEqual(self.tutorial.numbers("after")[0], FLUID_RADIUS, delta=1e-5)

    def test_figures_are_svg_and_png(self) -> None:
        for cell, count in {"first-figure": 1, "inside": 2, "schedule": 1, "release": 1}.items():
            self.assertEqual(self.tutorial.figures(cell), count, cell)
            self.assertEqual(len(self.tutorial.shown(cell, "image/png")), count, cell)

    def test_summaries_and_tables_are_html(self) -> None:
        for cell in ["tumour", "sweep"]:
            self.assertIn("<table", self.tutorial.shown(cell, "text/html")[0])

    def test_export_is_highlighted_without_errors(self) -> None:
        page, _ = HTMLExporter().from_notebook_node(self.tutorial.notebook)
        self.assertIn('<span class="k">let</span>', page)
        self.assertNotIn('<span class="err">', page)

    def test_a_failed_cell_fails_the_notebook(self) -> None:
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("sqrtt(2)")])
        with self.assertRaisesRegex(CellExecutionError, "did you mean"):
            NotebookClient(notebook, kernel_name="auxo").execute()
        self.assertEqual(notebook.cells[0].outputs[0].output_type, "error")
