"""Wheels made from what is installed, so that neither a checkout nor a connection is needed."""

import io
import json
import zipfile
from importlib.metadata import Distribution
from pathlib import Path

from ..core import language

_WHEEL = b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def files_under(folder: Path) -> dict[str, Path]:
    """By relative path, all but what is hidden or compiled."""
    found = {file.relative_to(folder).as_posix(): file for file in sorted(folder.rglob("*"))}
    return {
        name: file
        for name, file in found.items()
        if file.is_file() and not any(p.startswith((".", "__pycache__")) for p in name.split("/"))
    }


def own_files(languages: list[str]) -> dict[str, bytes]:
    """demolib as it is imported, without the course but with the words of some ``languages``."""
    inside = files_under(Path(__file__).parents[1]).items()
    files = {f"demolib/{n}": file.read_bytes() for n, file in inside if not n.startswith("course/")}
    for code in languages:
        for file in (language.folder() / code).iterdir():
            entries = json.dumps(language.entries(file.with_suffix(".po")), ensure_ascii=False)
            files[f"demolib/course/translations/{code}/{file.stem}.json"] = entries.encode()
    return files


def wheel(installed: Distribution, files: dict[str, bytes]) -> tuple[str, bytes]:
    """A wheel's name and content. The same files always give the same bytes."""
    stem = f"{installed.name.lower().replace('-', '_')}-{installed.version}"
    files = files | {f"{stem}.dist-info/WHEEL": _WHEEL}
    for file in installed.files or []:
        kept = file.name.startswith(("METADATA", "LICEN", "entry_")) or "licenses" in file.parts
        if kept and file.parts[0].endswith(".dist-info"):
            files["/".join([f"{stem}.dist-info", *file.parts[1:]])] = file.read_binary()
    record = f"{stem}.dist-info/RECORD"
    files[record] = "".join(f"{path},,\n" for path in sorted([*files, record])).encode()
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path in sorted(files):
            entry = zipfile.ZipInfo(path)  # dated 1980
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, files[path], zipfile.ZIP_DEFLATED)
    return f"{stem}-py3-none-any.whl", buffer.getvalue()
