"""Check that no file of lib/ uses a later folder, and that no engine uses another.

Usage: check_layers.py BUILD, once the library is built there. Calls are read from the object files
by `nm`, and `#include` lines from the source, since inline functions and types leave no symbol.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent

# The engine that a folder belongs to. Within an engine, the order of the folders holds.
ENGINES = {
    **dict.fromkeys(["basis", "assembly", "spline"], "spline"),
    **dict.fromkeys(["panels", "bem", "potential"], "bem"),
    "fd": "fd",
}


class Use(NamedTuple):
    """`source`, relative to lib/, needs the symbol or header `name` of the folder `owner`."""

    source: Path
    name: str
    owner: str


def folder_order(lib: Path) -> list[str]:
    listed = re.search(r"foreach folder : \[(.*?)\]", (lib / "meson.build").read_text(), re.DOTALL)
    if not listed:
        raise SystemExit(f"{lib}/meson.build has no `foreach folder : [...]` to give the order")
    return re.findall(r"'(\w+)'", listed[1])


def included_headers(lib: Path) -> Iterator[Use]:
    for source in sorted(lib.glob("*/**/*.[ch]")):
        for name in re.findall(r'^\s*#\s*include\s*["<](.+?)[">]', source.read_text(), re.M):
            found = (path.resolve() for path in (source.parent / name, lib / name) if path.exists())
            header = next(found, None)
            if header and header.is_relative_to(lib):
                yield Use(source.relative_to(lib), name, header.relative_to(lib).parts[0])


def library_objects(lib: Path, build: Path) -> dict[Path, Path]:
    """The source of each object, without the copies that tests compile for themselves."""
    objects = {}
    for command in json.loads((build / "compile_commands.json").read_text()):
        source, output = (Path(command["directory"], command[key]) for key in ("file", "output"))
        if output.resolve().is_relative_to(build / "lib"):
            objects[output] = source.resolve().relative_to(lib)
    if not objects or not all(path.exists() for path in objects):
        raise SystemExit(f"the library is not built in {build}; run `make build`")
    return objects


def symbols(path: Path, which: str) -> list[str]:
    command = ["nm", "--portability", "--extern-only", which, str(path)]
    listing = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return [line.split()[0] for line in listing.splitlines()]


def linked_symbols(objects: dict[Path, Path]) -> Iterator[Use]:
    owners = {
        name: source.parts[0]
        for path, source in objects.items()
        for name in symbols(path, "--defined-only")
    }
    for path, source in objects.items():
        for name in symbols(path, "--undefined-only"):
            if name in owners:
                yield Use(source, name, owners[name])


def objection(use: Use, order: list[str]) -> str | None:
    user = use.source.parts[0]
    for folder in user, use.owner:
        if folder not in order:
            return f"lib/meson.build does not list {folder}"
    if order.index(use.owner) > order.index(user):
        return f"{use.owner} comes after {user}"
    if user in ENGINES and use.owner in ENGINES and ENGINES[user] != ENGINES[use.owner]:
        return f"{user} and {use.owner} belong to different engines"
    return None


def violations(lib: Path, build: Path) -> list[str]:
    order = folder_order(lib)
    uses = {*included_headers(lib), *linked_symbols(library_objects(lib, build))}
    return [
        f"lib/{use.source} uses {use.name}, but {reason}"
        for use in sorted(uses)
        if (reason := objection(use, order))
    ]


def main() -> int:
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    found = violations(ROOT / "lib", Path(sys.argv[1]).resolve())
    print("\n".join(found) or "the folders are in order")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
