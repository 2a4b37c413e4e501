"""The library as a package: installed away from the checkout, and with imports that run one way."""

import ast
import json
import os
import subprocess
import sys

import pytest

from fishlib.claims import PAPERS
from tools.notebooks import NOTEBOOKS, ROOT, read

PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


def install(source, tmp_path):
    """Install into a folder of its own, and return how to run Python with it."""
    subprocess.run([*PIP, "install", *OFFLINE, "--target", tmp_path / "lib", source], check=True)
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "lib")}}
    where = [sys.executable, "-c", "import fishlib; print(fishlib.__file__)"]
    assert subprocess.check_output(where, text=True, **options).startswith(str(tmp_path / "lib"))
    return options


def test_from_the_sites_wheel_the_ledger_prints_with_progress_on_a_terminal(site, tmp_path):
    pty = pytest.importorskip("pty")
    (wheel,) = (site / "_static").glob("fishlib-*.whl")
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "fishlib", "--json"]
    entries = json.loads(
        subprocess.check_output(command, stderr=terminal, **install(wheel, tmp_path))
    )
    os.close(terminal)
    assert "Checking yardstick (7 of 7)" in os.read(screen, 4096).decode()
    os.close(screen)
    assert tuple(dict.fromkeys(entry["paper"] for entry in entries)) == PAPERS


def test_from_a_git_url_the_ledger_prints_even_on_an_ascii_console(checkout, tmp_path):
    git = [
        "git",
        "-c",
        "user.name=Test",
        "-c",
        "user.email=test@example.org",
        "-c",
        "commit.gpgsign=0",
    ]
    for step in ["init"], ["add", "."], ["commit", "--message", "Copy"]:
        subprocess.run([*git, *step], cwd=checkout, check=True, capture_output=True)
    options = install(f"git+{checkout.as_uri()}", tmp_path)
    options["env"]["PYTHONIOENCODING"] = "ascii"
    command = [sys.executable, "-m", "fishlib", "predator_prey"]
    result = subprocess.run(command, capture_output=True, text=True, check=True, **options)
    assert "[confirmed] Lemma 1" in result.stdout and result.stderr == ""


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_tells_a_reader_without_fishlib_how_to_get_it(path, tmp_path):
    first = next(cell for cell in read(path).cells if cell.cell_type == "code")
    bare = [sys.executable, "-I", "-S", "-c", first.source]
    last_line = subprocess.run(bare, cwd=tmp_path, capture_output=True, text=True).stderr
    assert "ModuleNotFoundError: This notebook needs" in last_line and "%pip install" in last_line


def test_importing_fishlib_loads_no_display_library():
    code = "import sys, fishlib; print(*{'matplotlib', 'IPython', 'sympy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("models", ("fishlib.claims", "fishlib.display", "fishlib.exercises", "tools")),
        ("claims", ("fishlib.display", "fishlib.exercises", "tools")),
        ("display", ("fishlib.models", "fishlib.exercises", "tools")),
    ],
)
def test_imports_run_one_way(folder, forbidden):
    files = (ROOT / "fishlib" / folder).glob("*.py")
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_text("utf-8")))]
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert modules and not [module for module in modules if module.startswith(forbidden)]
