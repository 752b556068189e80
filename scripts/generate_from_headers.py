#!/usr/bin/env python3
"""Writes the Python binding's table and the C reference from the public headers.

With --check it writes nothing, and fails if either file is out of date.
"""

import argparse
import re
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HEADERS = ROOT / "include" / "rflow"
COMMAND = "python3 scripts/generate_from_headers.py"
COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)
BOILERPLATE = re.compile(r'^(#.*|extern "C" \{|\})\n', re.MULTILINE)
PARAGRAPH_START = re.compile(r"^/\*.*?\*/\n", re.DOTALL | re.MULTILINE)
FIRST_HEADERS = ["rflow", "types", "context", "geometry", "problem", "solver", "solution", "output"]


def headers() -> list[Path]:
    first = [HEADERS / f"{name}.h" for name in FIRST_HEADERS]
    return first + sorted(set(HEADERS.glob("*.h")) - set(first))


def declarations() -> str:
    text = "".join(BOILERPLATE.sub("", header.read_text()) for header in headers())
    return " ".join(COMMENT.sub("", text).split())


def enumerations(code: str) -> Iterator[tuple[str, dict[str, int]]]:
    for body, name in re.findall(r"typedef enum \w* ?\{(.*?)\} (\w+);", code):
        members = [member.split("=") for member in body.split(",") if member.strip()]
        yield name, {key.strip(): int(value, 0) for key, value in members}


def signature_table(title: str, pattern: str, code: str) -> Iterator[str]:
    yield f"\n{title}: dict[str, tuple[str, str]] = {{"
    for result, name, parameters in sorted(re.findall(pattern, code), key=lambda found: found[1]):
        listed = "" if parameters == "void" else parameters.strip()
        yield f'    "{name}": ("{result.strip()}", "{listed}"),'
    yield "}"


def binding_table() -> Iterator[str]:
    code = declarations()
    yield f'"""The C interface. `{COMMAND}` writes this file."""'
    yield "\n# ruff: noqa: E501\n# fmt: off\nENUMS: dict[str, dict[str, int]] = {"
    for name, members in sorted(enumerations(code)):
        yield f'    "{name}": {{'
        yield from (f'        "{key}": {value},' for key, value in members.items())
        yield "    },"
    yield "}"
    yield from signature_table("CALLBACKS", r"typedef ([\w ]+)\(\*(\w+)\)\((.*?)\);", code)
    yield from signature_table("FUNCTIONS", r"RF_API ([\w *]+?)(rf_\w+)\((.*?)\);", code)


def prose(comment: str) -> Iterator[str]:
    """Markdown paragraphs; those that the comment indents are formulas or tables."""
    text = "\n".join(line[3:] for line in comment.strip().removesuffix("*/").splitlines())
    for paragraph in re.split(r"\n\s*\n", text):
        if re.search(r"^  ", paragraph, re.MULTILINE):
            yield f"```text\n{textwrap.dedent(paragraph).rstrip()}\n```\n"
        else:
            spans = paragraph.strip().split("`")
            spans[::2] = [re.sub(r"([*<])", r"\\\1", span) for span in spans[::2]]
            yield "`".join(spans) + "\n"


def listing(code: str) -> Iterator[str]:
    for block in re.split(r"\n\s*\n", code.strip("\n")):
        if block.strip():
            lines = re.sub(r"^RF_API ((?:.+\n?)+?;)", without_export, block, flags=re.MULTILINE)
            yield f"```c\n{lines}\n```\n"


def without_export(declaration: re.Match[str]) -> str:
    return declaration[1].replace("\n" + " " * len("RF_API "), "\n")


def reference() -> Iterator[str]:
    yield f"<!-- `{COMMAND}` writes this file. -->\n# C reference\n"
    yield "Include `<rflow/rflow.h>`. Each description stands above what it describes.\n"
    yield " · ".join(f"[{header.name}](#{header.stem}h)" for header in headers()) + "\n"
    for header in headers():
        yield f"## {header.name}\n"
        text = BOILERPLATE.sub("", header.read_text())
        comments = PARAGRAPH_START.findall(text)
        for comment, code in zip(["", *comments], PARAGRAPH_START.split(text), strict=True):
            if comment:
                yield from prose(comment)
            yield from listing(code)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    check = parser.parse_args().check
    for name, lines in ("python/rflow/_abi.py", binding_table), ("docs/c-reference.md", reference):
        path, text = ROOT / name, "\n".join(lines()).rstrip() + "\n"
        if not check:
            path.write_text(text, encoding="utf-8")
        elif path.read_text(encoding="utf-8") != text:
            print(f"{name} differs from the headers; run {COMMAND}", file=sys.stderr)
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
