#!/usr/bin/env python3
"""Usage: tools/setup/tidy.py [PATH]...

Runs clang-tidy on the sources of build/test, or on those under the given paths.

clang-tidy spends most of its time in the library headers, which are the same from file to file. So
files that are compiled alike are joined and checked as one. A file in which that finds anything (it
may be only a name that two files use) is checked again alone, and that verdict counts.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from bisect import bisect_left
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"


@dataclass
class Batch:
    flags: tuple[str, ...]
    files: list[Path]


def compiler_flags(command: str) -> tuple[str, ...]:
    """The flags of a compile command, without its files and what only gcc knows."""
    words = shlex.split(command)
    flags = [word for word in words[1 : words.index("-o")] if not word.startswith("-mtune-ctrl")]
    # One instruction set is enough to check a Highway kernel's source.
    return (*flags, "-DHWY_COMPILE_ONLY_STATIC", "-ferror-limit=0", "-Wno-unknown-warning-option")


def sources(compiled: Path) -> list[Path]:
    """Our files in what is compiled, which CMake may have joined or generated."""
    if compiled.parent.name == "Unity":
        return [Path(name) for name in re.findall(r'^#include "(.*)"', compiled.read_text(), re.M)]
    return [] if compiled.is_relative_to(BUILD) else [compiled]


def stands_alone(file: Path) -> bool:
    """Whether the file sets macros or includes itself, which would leak into the next file."""
    return file.suffix != ".cc" or re.search(r"^#(define|undef)", file.read_text(), re.M) is not None


def plan(wanted: list[Path]) -> list[Batch]:
    groups: dict[tuple[Path, tuple[str, ...]], list[Path]] = defaultdict(list)
    seen: set[Path] = set()
    for entry in json.loads((BUILD / "test/compile_commands.json").read_text()):
        for file in sources(Path(entry["file"]).resolve()):
            if file in seen or not any(file.is_relative_to(path) for path in wanted):
                continue
            seen.add(file)
            place = file if stands_alone(file) else file.parent
            groups[place, compiler_flags(entry["command"])].append(file)
    batches = [Batch(flags, files) for (_, flags), files in groups.items()]
    return sorted(batches, key=lambda batch: -len(batch.files))


def findings(file: Path, flags: tuple[str, ...]) -> str:
    """What clang-tidy has against the file; empty if it passes."""
    command = ["clang-tidy", "--quiet", f"--config-file={ROOT}/.clang-tidy", str(file), "--", *flags]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    return f"{result.stdout}{result.stderr}\n" if result.returncode != 0 else ""


def suspects(batch: Batch) -> list[Path]:
    """The files of a batch that do not pass when joined."""
    texts = [file.read_text() + "\n" for file in batch.files]
    with tempfile.NamedTemporaryFile("w", suffix=".cc") as joined:
        joined.write("".join(texts))
        joined.flush()
        report = findings(Path(joined.name), (*batch.flags, f"-iquote{batch.files[0].parent}"))
    if not report:
        return []
    last_lines = list(accumulate(text.count("\n") for text in texts))
    lines = re.findall(rf"^{re.escape(joined.name)}:(\d+):\d+: error", report, re.M)
    named = {batch.files[bisect_left(last_lines, int(line))] for line in lines}
    return sorted(named) or batch.files


def check(batch: Batch) -> str:
    if len(batch.files) <= 1:
        return "".join(findings(file, batch.flags) for file in batch.files)
    alone = suspects(batch)
    if not alone:
        return ""
    rest = Batch(batch.flags, [file for file in batch.files if file not in alone])
    return "".join(findings(file, batch.flags) for file in alone) + check(rest)


def main() -> int:
    batches = plan([Path(argument).resolve() for argument in sys.argv[1:]] or [ROOT])
    if not batches:
        print("tidy.py: build/test compiles no such source", file=sys.stderr)
        return 2
    failed = False
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for report in pool.map(check, batches):
            print(report, end="", flush=True)
            failed = failed or bool(report)
    count = sum(len(batch.files) for batch in batches)
    print(f"clang-tidy {'failed' if failed else 'passed'} on {count} files")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
