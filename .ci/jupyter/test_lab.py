"""The Rhai tutorial in JupyterLab, in headless Chromium."""

import json
import os
import secrets
import shutil
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

from tutorials import FOLDER

NOTEBOOK = "tutorial-rhai.ipynb"
SECONDS = 120


class JupyterLab(unittest.TestCase):
    def serve(self) -> str:
        """Starts a server on a copy of the notebook, and gives the notebook's address."""
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copy(FOLDER / NOTEBOOK, folder)
        token = secrets.token_hex()
        command = [
            *["jupyter-lab", "--no-browser", "--allow-root", "--ip=127.0.0.1", "--log-level=ERROR"],
            "--LabApp.news_url=None",
            "--LabApp.extension_manager=readonly",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        ]
        runtime = folder / ".runtime"
        variables = {**os.environ, "JUPYTER_TOKEN": token, "JUPYTER_RUNTIME_DIR": str(runtime)}
        server = self.enterContext(subprocess.Popen(command, cwd=folder, env=variables))
        self.addCleanup(server.terminate)
        record = runtime / f"jpserver-{server.pid}.json"
        deadline = time.monotonic() + SECONDS
        # The record is written once the port is open, and this page after it.
        while not record.with_name(f"{record.stem}-open.html").exists():
            self.assertTrue(server.poll() is None and time.monotonic() < deadline, "no server")
            time.sleep(0.2)
        return f"{json.loads(record.read_text())['url']}lab/tree/{NOTEBOOK}?token={token}"

    def open(self, address: str) -> Page:
        playwright = self.enterContext(sync_playwright())
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        self.addCleanup(browser.close)
        page = browser.new_page(viewport={"width": 1200, "height": 1400})
        page.set_default_timeout(SECONDS * 1000)
        expect.set_options(timeout=SECONDS * 1000)
        page.goto(address)
        return page

    def test_running_cells_draws_a_figure(self) -> None:
        page = self.open(self.serve())
        expect(page.get_by_text("Auxo | Idle")).to_be_visible()
        for number in range(2):
            cell = page.locator(".jp-CodeCell").nth(number)
            cell.locator(".cm-content").click()
            page.keyboard.press("Shift+Enter")
            expect(cell.locator(".jp-InputPrompt")).to_have_text(f"[{number + 1}]:")

        expect(page.locator(".jp-OutputArea-output").first).to_contain_text("2.71828")
        figure = page.locator(".jp-RenderedSVG img").first
        expect(figure).to_be_visible()
        figure.evaluate("image => image.decode()")
        self.assertGreater(figure.evaluate("image => image.naturalWidth"), 200)

        colour = "word => getComputedStyle(word).color"
        code = page.locator(".jp-CodeCell .cm-content").first
        keyword = code.get_by_text("let", exact=True).first
        self.assertNotEqual(keyword.evaluate(colour), code.evaluate(colour))
        if path := os.environ.get("AUXO_SCREENSHOT"):
            page.screenshot(path=path)
            print(f"The screenshot is {path}")
