"""The order of the C library's folders, and of the package's modules."""

import ast
import graphlib
import json
import runpy
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
violations = runpy.run_path(str(ROOT / "scripts" / "check_layers.py"))["violations"]


def build_library(root, files):
    """Each folder's own.c defines the function of its name; `files` come on top."""
    folders = ["core", "spline", "bem", "potential", "fd"]
    own = {f"{name}/own.c": f"int {name}(void) {{ return 0; }}" for name in folders}
    own |= {f"{name}/own.h": "" for name in folders}
    own["meson.build"] = f"foreach folder : {folders}\nendforeach"
    lib, build = root / "lib", root / "build"
    (build / "lib").mkdir(parents=True)
    commands = []
    for name, text in (own | files).items():
        (lib / name).parent.mkdir(parents=True, exist_ok=True)
        (lib / name).write_text(text + "\n")
        if name.endswith(".c"):
            source, output = f"../lib/{name}", f"lib/{len(commands)}.o"
            subprocess.run(["cc", "-c", source, "-o", output], cwd=build, check=True)
            commands.append({"directory": str(build), "file": source, "output": output})
    (build / "compile_commands.json").write_text(json.dumps(commands))
    return lib, build


def calling(name):
    return f"int {name}(void); int calls_{name}(void) {{ return {name}(); }}"


def test_calls_downward_and_within_an_engine_pass(tmp_path):
    files = {"fd/a.c": calling("core"), "potential/a.c": calling("bem")}
    assert violations(*build_library(tmp_path, files)) == []


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("core/a_simd.c", calling("bem"), "bem, but bem comes after core"),
        ("bem/deep/a.c", calling("potential"), "potential, but potential comes after bem"),
        ("fd/a.c", calling("spline"), "spline, but fd and spline belong to different engines"),
        ("core/a.h", '#include "fd/own.h"', "fd/own.h, but fd comes after core"),
        ("core/a.h", '#include "../fd/own.h"', "../fd/own.h, but fd comes after core"),
        ("new/a.c", calling("core"), "core, but lib/meson.build does not list new"),
    ],
)
def test_a_use_out_of_order_is_named(tmp_path, name, text, expected):
    assert violations(*build_library(tmp_path, {name: text})) == [f"lib/{name} uses {expected}"]


def test_a_library_that_is_not_built_does_not_pass(tmp_path):
    lib, build = build_library(tmp_path, {})
    (build / "lib" / "0.o").unlink()
    with pytest.raises(SystemExit, match="not built"):
        violations(lib, build)


def imported_names(source):
    """In full, wherever they stand: also in functions, under TYPE_CHECKING and in import_module."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parts = filter(None, ["rflow" if node.level else None, node.module])
            prefix = ".".join(parts)
            yield from (f"{prefix}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith("import_module"):
            name = ast.literal_eval(node.args[0])
            yield "rflow" + name if name.startswith(".") else name


def find_circle(sources):
    graph = {module: set() for module in sources}
    for module, source in sources.items():
        for name in imported_names(source):
            package, inner, *_ = *name.split("."), None
            if package == "rflow":
                graph[module].add(inner if inner in sources else "__init__")
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return None


def test_the_package_has_no_circle_of_imports():
    sources = {path.stem: path.read_text() for path in (ROOT / "python" / "rflow").glob("*.py")}
    assert "flow" in sources
    assert find_circle(sources) is None


@pytest.mark.parametrize(
    "back",
    [
        "from . import a",
        "def f():\n    from .a import x",
        "if TYPE_CHECKING:\n    import rflow.a",
        "from rflow import x",
        "importlib.import_module('rflow')",
    ],
)
def test_a_hidden_circle_of_imports_is_found(back):
    sources = {"__init__": "from .a import x", "a": "from .b import y", "b": back}
    assert {"a", "b"} <= set(find_circle(sources))
