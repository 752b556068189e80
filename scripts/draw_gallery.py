"""Draws the manual's pictures from the examples, with few colours to keep the files small.

Usage, after `make test`: build/venv/bin/python scripts/draw_gallery.py [NAME...]
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
WIDTH, COLORS = 1200, 128


def first_snippet(text: str) -> str:
    return text.split("```python\n")[1].split("```")[0]


def source_of(name: str) -> str:
    if name == "channel":
        return first_snippet((ROOT / "README.md").read_text())
    if name == "chip":
        section = (ROOT / "docs" / "tutorial.md").read_text().split("## A chip")[1]
        return "import rflow as rf\n" + first_snippet(section)
    return (ROOT / "examples" / f"{name}.py").read_text()


def draw(name: str) -> None:
    paths = {"PYTHONPATH": f"{ROOT}/python", "RFLOW_LIBRARY": f"{ROOT}/build/lib/librflow.so"}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "example.py").write_text(source_of(name))
        command = [sys.executable, "example.py"]
        subprocess.run(command, cwd=folder, env=os.environ | paths, check=True)
        picture = Image.open(next(Path(folder).glob("*.png"))).convert("RGB")
    picture.thumbnail((WIDTH, WIDTH), Image.Resampling.BOX)
    few = picture.quantize(COLORS, Image.Quantize.MAXCOVERAGE, kmeans=1)
    few.save(ROOT / "docs" / "images" / f"{name}.png", optimize=True)


if __name__ == "__main__":
    shown = re.findall(r"images/(\w+)\.png", (ROOT / "docs" / "gallery.md").read_text())
    for example in sys.argv[1:] or ["channel", "chip", *shown]:
        draw(example)
