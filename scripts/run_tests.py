"""Run the C tests through meson beside the Python tests through pytest, and count their cases."""

import json
import os
import re
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parent.parent


def count_program(output: str, result: str) -> Counter[str]:
    """Count the cases that a program reports in cmocka's form; one that reports none is a case."""
    if result == "SKIP":
        return Counter(skipped=1)
    started, passed, skipped = (
        len(re.findall(pattern, output, re.MULTILINE))
        for pattern in (r"^\[ RUN +\]", r"^\[ +OK \]", r"^\[ +SKIPPED \] \w+\n(?=\[ RUN|\[=)")
    )
    if result == "OK":
        return Counter(passed=passed, skipped=started - passed) if started else Counter(passed=1)
    return Counter(passed=passed, skipped=skipped, failed=max(1, started - passed - skipped))


def run_meson(build: Path) -> Counter[str]:
    log = build / "meson-logs" / "testlog.json"
    log.unlink(missing_ok=True)
    command = ["meson", "test", "-C", str(build), "--print-errorlogs"]
    status = subprocess.run(command, check=False).returncode
    counts: Counter[str] = Counter()
    for line in log.read_text().splitlines() if log.exists() else []:
        program = json.loads(line)
        counts += count_program(program["stdout"], program["result"])
    return with_exit_status(counts, status)


def run_pytest(build: Path) -> tuple[Counter[str], str]:
    """Also return the output, which would otherwise be mixed with meson's."""
    report = build / "pytest.xml"
    report.unlink(missing_ok=True)
    command = [sys.executable, "-m", "pytest", "-q", f"--junitxml={report}", "tests/python"]
    # The packages are installed uncompiled, so the first import must be free to cache its bytecode.
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "python"), "PYTHONDONTWRITEBYTECODE": ""}
    run = subprocess.run(
        command, cwd=ROOT, env=environment, check=False, capture_output=True, errors="replace"
    )
    counts: Counter[str] = Counter()
    for case in ElementTree.parse(report).iter("testcase") if report.exists() else []:
        tags = {child.tag for child in case}
        if tags & {"failure", "error"}:
            counts["failed"] += 1
        else:
            counts["skipped" if "skipped" in tags else "passed"] += 1
    return with_exit_status(counts, run.returncode), run.stdout + run.stderr


def with_exit_status(counts: Counter[str], status: int) -> Counter[str]:
    """A runner that fails without blaming any case still counts as a failure."""
    return counts + Counter(failed=1) if status and not counts["failed"] else counts


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    with ThreadPoolExecutor() as pool:
        python_tests = pool.submit(run_pytest, build)
        counts = run_meson(build)
        python_counts, output = python_tests.result()
    print(output, end="")
    counts += python_counts
    if counts["skipped"]:
        print(f"{counts['skipped']} skipped")
    print(f"{counts['passed']} passed, {counts['failed']} failed")
    return 1 if counts["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
