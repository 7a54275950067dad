"""The built wheel, in an environment of its own and away from the checkout."""

import os
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from relkit import METHODS
from tests.dashboard.serving import serving

ROOT = Path(__file__).parents[1]
pytestmark = pytest.mark.skipif(
    not os.environ.get("RELKIT_TEST_WHEEL"), reason="installs packages: set RELKIT_TEST_WHEEL=1"
)


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    home = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "build", "--outdir", home, ROOT], check=True, capture_output=True)
    venv.create(home / "venv", with_pip=True)
    scripts = home / "venv" / ("Scripts" if os.name == "nt" else "bin")
    install = ["install", "--quiet", "--constraint", ROOT / "constraints.txt", *home.glob("*.whl")]
    subprocess.run([scripts / "python", "-m", "pip", *install], check=True)
    return [scripts / "relkit"]


def test_demo(installed, tmp_path):
    subprocess.run([*installed, "demo"], cwd=tmp_path, check=True, capture_output=True)
    assert all((tmp_path / "relkit-demo" / name / "report.docx").exists() for name in METHODS)


def test_dashboard(installed, tmp_path, page):
    with serving("dashboard", command=installed, cwd=tmp_path) as (address, _):
        page.goto(f"{address}/outages")
        page.wait_for_selector(".rk-plot svg")
        assert page.locator(".rk-figure").count() >= 3


def test_lab_shows_the_same_widgets(installed, tmp_path, page, monkeypatch):
    monkeypatch.setenv("JUPYTER_TOKEN", "test")
    monkeypatch.setenv("JUPYTER_CONFIG_DIR", str(tmp_path / "config"))
    with serving("lab", command=installed, cwd=tmp_path) as (address, _):
        page.goto(f"{address}/lab/tree/dashboards/maintenance.ipynb?token=test")
        page.wait_for_selector(".jp-Notebook-ExecutionIndicator[data-status=idle]")
        page.locator(".jp-Cell .cm-content").first.click()
        page.keyboard.press("Control+Enter")
        page.wait_for_selector(".rk-plot svg", state="attached")
        assert page.locator(".rk-figure").count() >= 3
