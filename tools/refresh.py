"""Rerun lessons, and store their outputs and answer keys.

    python make.py refresh [LESSON ...]

Read the diff afterwards: a number that moved needs a reason.
"""

import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat

from demolib.exercises import answer_key
from demolib.figures import mode

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "book/_ext"))

from coursebook import running  # noqa: E402


def refresh(path: Path) -> None:
    before = path.read_bytes()
    results = running.run(path, mode.TEST)
    key_file = answer_key.FOLDER / f"{path.stem}.json"
    key = json.dumps(results.key, indent=1, ensure_ascii=False) + "\n"
    if not key_file.exists() or key_file.read_text(encoding="utf-8") != key:
        key_file.write_text(key, encoding="utf-8", newline="\n")
        results = running.run(path, mode.TEST)  # The lesson's calls to check() read the key.
    if path.read_bytes() != before:
        raise running.LessonError(f"{path.name} was saved while it ran. Refresh it again.")
    lesson = running.with_stored_outputs(running.read(path), results)
    path.write_text(nbformat.writes(lesson) + "\n", encoding="utf-8", newline="\n")
    print(f"{path.stem}: {'unchanged' if path.read_bytes() == before else 'updated'}")


def main(names: list[str]) -> None:
    lessons = {path.stem: path for path in sorted(ROOT.glob("lessons/*.ipynb"))}
    wanted = dict.fromkeys(Path(name).stem for name in names) or lessons
    if unknown := [name for name in wanted if name not in lessons]:
        sys.exit(f"No lesson is called {unknown[0]}. Choose from: {', '.join(lessons)}.")
    try:
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(refresh, [lessons[name] for name in wanted]))
    except running.LessonError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main(sys.argv[1:])
