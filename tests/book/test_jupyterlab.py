"""An explorer in a real JupyterLab."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from fishlib import PredatorPrey
from tools.browser import offline_page
from tools.notebooks import CHAPTERS


@pytest.fixture
def lab(tmp_path):
    shutil.copy(CHAPTERS / "predator_prey.ipynb", tmp_path)
    settings = tmp_path / "settings" / "@jupyterlab" / "notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    folders = {
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
    }
    token = secrets.token_hex()
    environment = os.environ | {name: str(tmp_path / folder) for name, folder in folders.items()}
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"),
        "--LabApp.news_url=",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment | {"JUPYTER_TOKEN": token}
    ) as server:
        try:
            record = tmp_path / "runtime" / f"jpserver-{server.pid}.json"
            for _ in range(600):
                if record.with_name(f"{record.stem}-open.html").exists() or server.poll():
                    break
                time.sleep(0.2)
            url = json.loads(record.read_text())["url"]
            yield f"{url}lab/tree/predator_prey.ipynb?token={token}"
        finally:
            server.terminate()


def test_after_run_all_a_slider_leaves_one_updated_figure(browser, lab):
    page = offline_page(browser, [], viewport={"width": 1300, "height": 1000})
    page.set_default_timeout(180_000)
    page.goto(lab)
    page.get_by_text("| Idle").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    expect(page.locator(".explorer-figure")).to_have_count(3, timeout=180_000)

    output = page.locator(".jp-OutputArea", has_text="In the long run")
    curve, readout = output.locator("[data-curve='0']"), output.locator(".explorer-readout")
    start = curve.get_attribute("d")
    output.locator(".noUi-handle").first.press("ArrowRight")

    model = PredatorPrey(n_x=2)
    ratio = model.nash().steady_state[0] / model.optimum().steady_state[0]
    expect(readout).to_contain_text(f"leaves {ratio:.3g} times", timeout=120_000)
    assert curve.get_attribute("d") != start
    assert output.locator(".explorer-figure, img").count() == 1

    output.get_by_role("button", name="Reset").click()
    expect(curve).to_have_attribute("d", start, timeout=120_000)
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
