"""A reader's session in real JupyterLab: run a notebook, drag its slider, and open a solution."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

pytestmark = pytest.mark.kernel

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
NOTEBOOK = Path(__file__).resolve().parents[1] / "notebooks" / "01_model.ipynb"
TALL = {"width": 1280, "height": 9000}  # JupyterLab draws only the cells that are in view
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture
def lab(tmp_path, start, eventually):
    """The address of a JupyterLab on loopback that has no settings or kernels of the user's."""
    shutil.copy(NOTEBOOK, tmp_path)
    folders = {f"JUPYTER_{name}_DIR": str(tmp_path / name) for name in ("CONFIG", "DATA", "RUNTIME")}
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.extension_manager=readonly",  # it would ask a package index
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    start("jupyterlab", *options, cwd=tmp_path, env=os.environ | folders, stderr=subprocess.DEVNULL)
    text = eventually(lambda: "".join(p.read_text() for p in tmp_path.glob("RUNTIME/jpserver-*.json")))
    server = json.loads(text)
    return f"{server['url']}lab/tree/{NOTEBOOK.name}?token={server['token']}"


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on the PATH")
def test_the_slider_redraws_while_dragged_and_a_solution_unfolds(lab, eventually):
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE).new_page(viewport=TALL)
        page.set_default_timeout(120_000)
        page.goto(lab)
        kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
        page.wait_for_function(f"{kernel}?.status === 'idle'")
        folded, working = page.get_by_text("# Solution 1"), page.get_by_text('"crossing of the sum"')
        result = page.get_by_role("columnheader", name="crossing of the sum")
        folded.wait_for()
        assert not working.is_visible()
        assert not result.is_visible()
        folded.click()
        working.wait_for()

        page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
        handle, figure = page.locator(".noUi-handle"), page.locator("img.widget-image")
        handle.scroll_into_view_if_needed()
        page.wait_for_function("document.querySelector('img.widget-image')?.naturalWidth > 0")
        pixels = """image => {
            const canvas = Object.assign(document.createElement('canvas'), {width: 1000, height: 400});
            canvas.getContext('2d').drawImage(image, 0, 0);
            return image.complete && image.naturalWidth > 0 && canvas.toDataURL();
        }"""
        before = eventually(lambda: figure.evaluate(pixels))
        track = page.locator(".noUi-base").bounding_box()
        handle.hover()
        page.mouse.down()
        page.mouse.move(track["x"] + 0.9 * track["width"], track["y"], steps=20)
        assert eventually(lambda: figure.evaluate(pixels) not in (before, False))
        page.mouse.up()
        assert float(page.locator(".widget-readout").inner_text()) > 1.5
        assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0

        page.wait_for_function(f"{kernel}?.status === 'idle'")
        fold = page.locator("summary", has_text="Result").first
        fold.wait_for()
        discussion = page.locator("p", has_text="Only the sign of the exponential has changed")
        assert not result.is_visible()  # running all cells gives no answer away
        assert not discussion.is_visible()
        fold.click()
        result.wait_for()
        page.locator("summary", has_text="Discussion").first.click()
        discussion.locator("mjx-container").first.wait_for()
