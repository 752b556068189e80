"""Runs the manual's snippets and the examples."""

import os
import re
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def snippets(page, language):
    return re.findall(
        rf"^```(?:{language})\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL
    )


def output_of(command, folder, **environment):
    paths = {"PYTHONPATH": str(ROOT / "python"), "RFLOW_LIBRARY": str(library())}
    run = subprocess.run(
        command, cwd=folder, env=os.environ | paths | environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout


def library():
    return ROOT / os.environ.get("RFLOW_LIBRARY", "build/lib/librflow.so")


@pytest.mark.parametrize("page", [p for p in PAGES if snippets(p, "python")], ids=lambda p: p.name)
def test_python_snippets_run(page, tmp_path, monkeypatch):
    for folder in "examples", "tests":
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for snippet in snippets(page, "python"):
        exec(compile(snippet, page.name, "exec"), namespace)
    plt.close("all")


def test_links_lead_to_files():
    links = [(p, t) for p in PAGES for t in re.findall(r"\]\(([\w./-]+\.\w+)[#)]", p.read_text())]
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_readme_lists_every_page():
    assert [p.name for p in PAGES[1:] if f"(docs/{p.name})" not in PAGES[0].read_text()] == []


@pytest.mark.slow
def test_each_way_of_linking_builds_the_program(tmp_path):
    page, stage = ROOT / "docs" / "linking.md", tmp_path / "stage"
    build = library().parents[1]
    output_of(["meson", "install", "-C", build, "--no-rebuild", "--destdir", stage], tmp_path)
    (description,) = stage.rglob("rflow.pc")
    description.write_text(description.read_text().replace("prefix=", f"prefix={stage}", 1))
    for snippet in snippets(page, "c|cmake|meson"):
        (tmp_path / snippet.split()[1].rstrip(":")).write_text(snippet)
    paths = {"PKG_CONFIG_PATH": description.parent, "LD_LIBRARY_PATH": description.parents[1]}
    outputs = [output_of(["sh", "-c", line], tmp_path, **paths) for line in snippets(page, "sh")]
    assert [output.splitlines()[-1] for output in outputs] == ["drag 352.953"] * 3


def numbers_from_example(name, folder):
    output = output_of([sys.executable, ROOT / "examples" / f"{name}.py"], folder)
    assert (folder / f"{name}.png").stat().st_size > 10_000
    return np.array(re.findall(r"[-+]?\d+\.\d+", output), float)


def test_islands_get_the_stream_values_of_finite_elements(tmp_path):
    alphas = sorted(numbers_from_example("islands", tmp_path))
    assert alphas == approx([0.7273109657, 1, 1.7671799066], abs=1e-5)


def test_pillars_add_to_the_pressure_drop_of_the_empty_channel(tmp_path):
    drop, fastest, slowest = numbers_from_example("pillars", tmp_path)
    assert drop > 8 * 1e-3 * 1.5e-3 * 350e-6 / 150e-6**2
    assert fastest < 350e-6 / 1e-3 < slowest


def test_the_splitter_divides_the_flow_about_as_its_lengths_and_widths_say(tmp_path):
    """A leg resists as length / width^3. The meander is 16 long; the vane parts 2 of the other
    leg's 9 into two channels of about 0.4."""
    (share,) = numbers_from_example("splitter", tmp_path)
    meander, straight = 16 / 0.8**3, 7 + 2 / (2 * 0.4**3)
    assert share == approx(straight / (straight + meander), rel=0.1)


@pytest.mark.slow
def test_sweep_on_a_local_dask_cluster_is_symmetric(tmp_path):
    _, drag, lift = numbers_from_example("sweep", tmp_path).reshape(-1, 3).T
    assert drag == approx(drag[::-1], abs=2e-4)
    assert lift == approx(-lift[::-1], abs=2e-4)
    assert drag[5] == approx(5.58, abs=0.01)


def test_poster_example_matches_the_closed_forms(tmp_path):
    output = output_of([sys.executable, ROOT / "examples" / "poster.py"], tmp_path)
    assert (tmp_path / "poster.png").stat().st_size > 10_000
    assert max(map(float, re.findall(r"\d\.\de-?\+?\d+", output))) < 1e-3
    assert float(output.split()[-1]) == approx(7, abs=1e-4)


def test_galerkin_example_prints_the_drag_and_bubble_of_finite_elements(tmp_path):
    output = output_of(
        [sys.executable, ROOT / "examples" / "galerkin.py", "at5.png", "5"], tmp_path
    )
    assert (tmp_path / "at5.png").stat().st_size > 10_000
    true = np.array(re.findall(r"true (\d+\.\d+)", output), float)
    assert true == approx([2.932467, 0.997472], abs=1e-3)
