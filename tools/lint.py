"""Check the code's style and types, and the workflow: python make.py lint"""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
WORKFLOWS = sorted(map(str, ROOT.glob(".github/workflows/*.yml")))
CHECKS = [
    ["ruff", "check", "."],
    ["ruff", "format", "--check", "."],
    ["check-jsonschema", "--builtin-schema", "vendor.github-workflows", *WORKFLOWS],
    ["zizmor", "--offline", "--quiet", ".github"],
    ["mypy"],
]

if __name__ == "__main__":
    programs = Path(sys.executable).parent
    running = [subprocess.Popen([programs / name, *more], cwd=ROOT) for name, *more in CHECKS]
    sys.exit(max(abs(check.wait()) for check in running))
