"""Run every lesson in JupyterLite. This is slow, so it runs only when it is named:

python make.py test tests/site/every_lesson_in_lite.py [-k LESSON]
"""

import pytest

from coursebook import pyodide
from demolib.teaching import course, running
from support import LESSONS
from support.lite import build, hosted, needs_pyodide

pytestmark = [pytest.mark.browser, needs_pyodide]

EXECUTE = """async (code) => {
  const outputs = [];
  const run = jupyterapp.shell.currentWidget.sessionContext.session.kernel.requestExecute({ code });
  run.onIOPub = ({ header, content }) => outputs.push({ output_type: header.msg_type, ...content });
  await run.done;
  return outputs;
}"""


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    site = build(LESSONS, tmp_path_factory.mktemp("lite") / "site", pyodide.local())
    with hosted(site) as (address, _):
        yield address


def faults(source, outputs):
    for output in outputs:
        if output["output_type"] == "error":
            yield f"{source}\n-> {output['ename']}: {output['evalue']}"
        elif output.get("name") == "stderr":
            yield f"{source}\n-> {output['text']}"


def words(outputs):
    """What a cell printed and tabulated. Its figures are stored in another form."""
    texts = []
    for output in outputs:
        data = output.get("data", {})
        drawn = output.get("metadata", {}).get("figure") or "<figure" in data.get("text/html", "")
        if not drawn and "application/vnd.jupyter.widget-view+json" not in data:
            texts.append(output.get("text") or f" {data.get('text/plain', '')} ")
    return "".join(texts).split()


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_it_runs_and_prints_what_is_stored(address, student, path):
    lesson, problems = course.read(path), []
    student.open(address, path.stem)
    student.wait_for_python()
    for stored, cell in zip(lesson.cells, student.run_all(), strict=True):
        if stored.cell_type == "code":
            problems += faults(stored.source, cell["outputs"])
            assert cell["execution_count"], "\n\n".join(["Run All stopped.", *problems])
            expected, found = words(stored.outputs), words(cell["outputs"])
            if found != expected:
                problems.append(f"{stored.source}\n-> {' '.join(found)}\nnot {' '.join(expected)}")
    assert student.notebook.locator("mjx-merror, .jp-RenderedMySTMarkdown").count() == 0

    # Once more with the solutions, whose answers `check` must accept as it does elsewhere.
    for cell in running.program(lesson).cells:
        outputs = student.page.evaluate(EXECUTE, cell.source)
        problems += faults(cell.source, outputs)
        for output in outputs:
            for name, entry in output.get("data", {}).get(running.KEY_TYPE, {}).items():
                verdict = student.page.evaluate(EXECUTE, f"check({name!r}, {entry['value']!r})")
                if "Right." not in words(verdict):
                    problems.append(f"{name}: {' '.join(words(verdict))}")
    assert not problems, "\n\n".join(problems)
    assert student.elsewhere == []
