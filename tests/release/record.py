"""Prints answers.json: run it with a release on the path, as `python record.py > files/answers.json`."""

import csv
import io
import json
import shlex
import subprocess
import sys
from pathlib import Path

FILES = Path(__file__).parent / "files"


def answer(line):
    command = [sys.executable, "-m", "staffing", *shlex.split(line)]
    done = subprocess.run(command, cwd=FILES, capture_output=True, text=True, check=False)
    return {"code": done.returncode, "rows": [",".join(row) for row in trimmed(done.stdout)]}


def trimmed(output):
    """Prose may be reworded, so of `method` only the name is kept, and of `note` nothing."""
    header, *rows = list(csv.reader(io.StringIO(output))) or [[]]

    def kept(name, cell):
        return "" if name == "note" else cell.partition(":")[0] if name.startswith("method") else cell

    return [header, *([kept(*pair) for pair in zip(header, row, strict=True)] for row in rows)]


if __name__ == "__main__":
    lines = [line for line in (FILES / "commands.txt").read_text().splitlines() if not line.startswith("#")]
    print(json.dumps({line: answer(line) for line in lines}, indent=1))
