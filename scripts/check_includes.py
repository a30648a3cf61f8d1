#!/usr/bin/env python3
"""Fails on an include that goes against the table of folders in docs/architecture.md."""
import re
import sys
from fnmatch import fnmatchcase
from pathlib import Path

ROOT = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1]
# These use the library, and may include any part of it.
OUTSIDE = ("build", "tests", "web/node_modules", ".")


def read_table() -> dict[str, set[str]]:
    """Each folder, and all that it may include from. A row can name only the rows above it."""
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    allowed: dict[str, set[str]] = {}
    for folders, uses in re.findall(r"^\| (`\S+/`[^|]*)\|.*\|([^|]*)\|$", page.split("\n## Results")[0], re.M):
        used = re.findall("`([^`]*)`", uses)
        for name in set(used) - set(allowed):
            sys.exit(f"docs/architecture.md: {folders.strip()} uses {name}, which is not in a row above it")
        for folder in re.findall("`([^`]*)`", folders):
            allowed[folder] = set(used).union(*(allowed[name] for name in used))
    return allowed


def row_of(path: str, rows: dict[str, set[str]]) -> tuple[str, str] | None:
    """The most exact row for a file, and the folder that it stands for there."""
    parts = path.split("/")[:-1]
    for depth in range(len(parts), 0, -1):
        folder = "/".join(parts[:depth]) + "/"
        matches = [row for row in rows if row.count("/") == depth and fnmatchcase(folder, row)]
        if matches:
            return min(matches, key=lambda row: "*" in row), folder
    return None


def faults_in(path: str, rows: dict[str, set[str]]) -> list[str]:
    own = row_of(path, rows)
    if not own:
        return [f"{path}: its folder has no row in docs/architecture.md"]
    faults = []
    for number, line in enumerate((ROOT / path).read_text(encoding="utf-8").splitlines(), 1):
        for header in re.findall(r'^\s*#\s*include\s*["<](.*/.*)[">]', line):
            other = row_of(header, rows)
            if ".." in header or (other and other[1] != own[1] and other[0] not in rows[own[0]]):
                faults.append(f"{path}:{number}: {own[1]} may not include {header}")
    return faults


def main() -> None:
    rows = read_table()
    paths = [path.relative_to(ROOT).as_posix() for path in sorted(ROOT.glob("*/**/*.[chy]"))]
    paths = [path for path in paths if not path.startswith(OUTSIDE)]
    faults = [fault for path in paths for fault in faults_in(path, rows)] if paths else ["there are no sources"]
    sys.exit("\n".join(faults) or 0)


if __name__ == "__main__":
    main()
