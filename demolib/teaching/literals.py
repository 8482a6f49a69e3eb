"""The text in a lesson's code: its comments, and those of its strings that a reader reads.

The other strings are names, which the code or the data look things up by. They stay English, and
the word list translates them when they are shown.
"""

import ast
import io
import re
import tokenize
from collections.abc import Callable, Collection, Iterator
from itertools import accumulate

from matplotlib.colors import CSS4_COLORS

from ..figures.plots import COLOURS

#: Takes a unit and its kind (text, comment or f-string), and returns what replaces it.
Replace = Callable[[str, str], str]

# What these calls and arguments are given is only ever shown.
_SHOWING_CALLS = re.compile(
    r"print|show|canvas|label|text|annotate|(set_|sup)(title|[xy]label)|surface|_?key"
)
_SHOWING_ARGUMENTS = {"alt", "caption", "label", "title", "text", "xlabel", "ylabel", "mistakes"}
_NAMING_CALLS = re.compile(r"query|eval|load|check|read_table|isin|xs|get|drop|find|read|replace")
FIELD = re.compile(r"(\{(?:[^{}]|\{[^{}]*\})*\})")
_COLOURS = {*COLOURS, *CSS4_COLORS}
_WIDTH = 80


def strings(node: ast.AST, *above: ast.AST) -> Iterator[tuple[ast.expr, tuple[ast.AST, ...]]]:
    """Each whole string or f-string, with the nodes above it, the nearest first."""
    if isinstance(node, ast.JoinedStr) or (
        isinstance(node, ast.Constant) and type(node.value) is str
    ):
        yield node, above
        return
    for child in ast.iter_child_nodes(node):
        yield from strings(child, node, *above)


def template(node: ast.AST, literal: bool = True) -> str:
    """A string's text. An f-string's has its fields in braces."""
    if isinstance(node, ast.Constant):
        return str(node.value) if literal else re.sub("[{}]", r"\g<0>\g<0>", str(node.value))
    if isinstance(node, ast.JoinedStr):
        return "".join(template(part, literal=False) for part in node.values)
    assert isinstance(node, ast.FormattedValue)
    conversion = f"!{chr(node.conversion)}" if node.conversion > 0 else ""
    spec = f":{template(node.format_spec)}" if node.format_spec else ""
    return f"{{{ast.unparse(node.value)}{conversion}{spec}}}"


def looked_up(tree: ast.AST) -> set[str]:
    """The strings by which this code selects something."""
    found = set()
    for node, above in strings(tree):
        if _role(node, above) == "name":
            found |= {template(node), *re.findall(r"['`](.*?)['`]", template(node))}
        fields = [part.value for part in ast.walk(node) if isinstance(part, ast.FormattedValue)]
        found |= {template(inner) for field in fields for inner, _ in strings(field)}
    return found | {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}


def texts(tree: ast.AST, names: Collection[str]) -> list[ast.expr]:
    """The strings that are shown as they are, and those that read as prose and are no names."""
    found = []
    for node, above in strings(tree):
        text, role = template(node), _role(node, above)
        words = FIELD.sub("0", text) if isinstance(node, ast.JoinedStr) else text
        words = re.sub(r"\$[^$]+\$", "0", words)
        if (
            role == "name"
            or not re.search(r"[^\W\d_]{2}", words)
            or re.fullmatch(r"\S+\.\w+", text)
        ):
            continue
        prose = re.search(r"\S\s|\s\S|^[A-Z][a-z]", words) and text not in names
        if role == "shown" or prose:
            found.append(node)
    return found


def _role(node: ast.AST, above: tuple[ast.AST, ...]) -> str:
    if " == " in (text := template(node)):  # a query, kept for later
        return "name"
    for parent, grandparent in zip(above, (*above[1:], None), strict=True):
        if isinstance(parent, ast.Compare) or node is getattr(parent, "slice", None):
            return "name"
        if getattr(grandparent, "arg", "") == "mistakes" and node in getattr(parent, "values", ()):
            return "name"  # the wrong choice, not what is said of it
        if isinstance(parent, ast.keyword) and parent.arg in _SHOWING_ARGUMENTS:
            # A column made by assign() or dict() may have any name.
            return "" if _called(grandparent) in ("assign", "dict", "rename") else "shown"
        if isinstance(parent, ast.keyword):
            return "" if parent.arg in ("index", "columns", "name") else "name"
        if isinstance(parent, ast.Call) and node in parent.args:
            call = _called(parent)
            if _NAMING_CALLS.fullmatch(call) or (call == "key" and node in parent.args[:2]):
                return "name"
            if call == "label" and text in _COLOURS:
                return "name"
            return "shown" if _SHOWING_CALLS.fullmatch(call) else ""
        if not isinstance(parent, ast.List | ast.Tuple | ast.Dict | ast.IfExp | ast.BinOp):
            break
        node = parent
    return ""


def _called(node: ast.AST | None) -> str:
    return ast.unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else ""


def translate(code: str, replace: Replace, names: Collection[str]) -> str:
    lines = code.split("\n")
    starts = [0, *accumulate(len(line) + 1 for line in lines)]

    def place(row: int | None, byte: int | None) -> int:
        assert row
        return starts[row - 1] + len(lines[row - 1].encode()[:byte].decode())

    tree = ast.parse(code)
    spans: list[tuple[int, int, ast.expr | None]] = [
        (place(n.lineno, n.col_offset), place(n.end_lineno, n.end_col_offset), n)
        for n in texts(tree, names)
    ]
    bracketed = {n for n, above in strings(tree) if isinstance(above[0], ast.Call | ast.keyword)}
    for token in tokenize.generate_tokens(io.StringIO(code).readline):
        if token.type == tokenize.COMMENT and re.search(r"[^\W\d_]{2}", token.string):
            begin, end = (starts[row - 1] + column for row, column in (token.start, token.end))
            last = spans[-1] if spans else None
            alone = token.line.lstrip().startswith("#")
            if alone and last and not last[2] and re.fullmatch(r"\n *", code[last[1] : begin]):
                own_line = not code[: last[0]].rpartition("\n")[2].strip()
                begin = spans.pop()[0] if own_line else begin
            spans.append((begin, end, None))
    pieces, done = [], 0
    for begin, end, node in sorted(spans, key=lambda span: span[0]):
        old, indent = code[begin:end], " " * (begin - code.rfind("\n", 0, begin) - 1)
        if node is None:
            said = replace(re.sub(r"(?m)^ *# ?", "", old), "comment")
            new = "# " + said.replace("\n", f"\n{indent}# ")
        else:
            formatted = isinstance(node, ast.JoinedStr)
            said = replace(template(node), "f-string" if formatted else "text")
            wraps = node in bracketed and not code[begin - len(indent) : begin].strip()
            wraps |= node in bracketed and node.lineno != node.end_lineno
            new = old if said == template(node) else _source(said, formatted, indent, wraps)
        pieces += [code[done:begin], new]
        done = end
    return "".join([*pieces, code[done:]])


def _source(text: str, formatted: bool, indent: str, wraps: bool) -> str:
    """A literal for ``text``, cut between words to fit the page if it ``wraps``."""
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    lines = [""]
    for word in re.findall(rf"(?:{FIELD.pattern[1:-1]}|[^ ])+ *| +", escaped):
        if wraps and lines[-1] and len(indent + lines[-1] + word) > _WIDTH - 4:
            lines.append("")
        lines[-1] += word
    return f"\n{indent}".join(f'{"f" * formatted}"{line}"' for line in lines)
