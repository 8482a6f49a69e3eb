"""Looking at a page of the site in Chromium."""

import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

from axe_playwright_python.sync_playwright import Axe

PHONE = {"width": 375, "height": 700}
#: The rules of axe whose verdict can change with the colours or the width.
LOOKS = ["color-contrast", "link-in-text-block", "scrollable-region-focusable"]
_passed = set()

_LOAD_EVERYTHING = """async () => {
  document.querySelectorAll("details").forEach((fold) => (fold.open = true));
  await window.MathJax?.startup?.promise;
  await Promise.all([...document.images].map((i) => ((i.loading = "eager"), i.decode())));
}"""

# The theme lets the keyboard into what scrolls only after a delay, and colours fade in.
_SETTLED = """() => !document.getAnimations().length && [...document.querySelectorAll(
  "pre, .cell_output > .output, .pst-scrollable-table-container")].every((box) =>
    box.scrollWidth <= box.clientWidth || box.tabIndex === 0)"""

# How text or a scrolling box looks to axe depends on its kind: its element, colours and size.
# This marks the first of each kind that is not among those `known`, and lists them.
_NEW_KINDS = """(known) => {
  const kinds = new Set(known), grounds = new Map();
  const ground = (node) => {
    if (node && !grounds.has(node)) {
      const { backgroundColor, backgroundImage, opacity } = getComputedStyle(node);
      const own = `${backgroundColor} ${backgroundImage} ${opacity}`;
      const clear = own === "rgba(0, 0, 0, 0) none 1";
      grounds.set(node, ground(node.parentElement) + (clear ? "" : own));
    }
    return grounds.get(node) ?? "";
  };
  for (const node of document.querySelectorAll("body :not(mjx-container *)")) {
    const writes = node.matches("input, select") ||
      [...node.childNodes].some((n) => n.nodeType === 3 && /[\\p{L}\\d]/u.test(n.data));
    const scrolls = node.scrollWidth > node.clientWidth && `scrolls ${node.tabIndex}`;
    let first = false;
    if ((writes || scrolls) && node.checkVisibility()) {
      const { color, fontSize, fontWeight, textDecorationLine } = getComputedStyle(node);
      const look = [color, fontSize, fontWeight, textDecorationLine, ground(node)];
      const kind = [node.tagName, node.className, scrolls, ...look].join();
      first = !kinds.has(kind) && Boolean(kinds.add(kind));
    }
    node.toggleAttribute("data-first-of-its-kind", first);
  }
  return [...kinds].slice(known.length);
}"""

_AXE = """async (rules) => {
  axe.configure({ rules: [{ id: "color-contrast", selector: "[data-first-of-its-kind]" }] });
  // Preloading serves rules on sound and rotation. Its requests would count as the page's errors.
  const options = { resultTypes: ["violations"], preload: false, ...(rules && { runOnly: rules }) };
  return (await axe.run(options)).violations;
}"""

# Four nodes in five are the insides of formulas, or coloured words of code.
_THIN_OUT = """() => {
  const formulas = [...document.querySelectorAll("mjx-math")].slice(3);
  const sizes = formulas.map((formula) => formula.getBoundingClientRect());
  formulas.forEach((formula, at) => {
    formula.replaceChildren();
    formula.nextElementSibling?.remove();
    formula.style.cssText += `;width: ${sizes[at].width}px; height: ${sizes[at].height}px`;
  });
  const seen = new Set();
  for (const word of document.querySelectorAll("pre > span")) {
    const kind = word.className + word.closest("div:not(.highlight)").className;
    if (seen.has(kind)) word.replaceWith(word.textContent);
    seen.add(kind);
  }
  document.querySelectorAll("pre").forEach((block) => block.normalize());
}"""


def watched_page(context):
    """A page that cannot reach another host, and lists its faults in ``problems``."""
    context.set_default_timeout(120_000)
    page = context.new_page()
    page.problems = problems = []

    def block(route):
        problems.append(f"other host: {route.request.url}")
        route.abort()

    context.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), block)
    page.on("pageerror", lambda error: problems.append(f"script: {error}"))
    page.on("console", lambda m: m.type == "error" and problems.append(f"console: {m.text}"))
    return page


def thin_out(page):
    """Spare axe what MathJax and Pygments repeat, but keep one of each and every size."""
    page.evaluate(_THIN_OUT)


def load_everything(page):
    page.evaluate(_LOAD_EVERYTHING)


def grave_faults(page, rules=None):
    """What axe-core rates serious or critical. A look that has passed is not measured again."""
    page.wait_for_function(_SETTLED, polling=100)
    new = page.evaluate(_NEW_KINDS, sorted(_passed))
    if rules == LOOKS and not new:
        return []
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    faults = [
        f"{fault['id']}: {node['html'][:200]}"
        for fault in page.evaluate(_AXE, rules)
        for node in fault["nodes"]
        if node["impact"] in ("serious", "critical")
    ]
    _passed.update(() if faults else new)
    return faults


@cache
def _text(file):
    return file.read_text(encoding="utf-8")


def broken_links(page, site):
    """The links of a page on disk that lead to no file of the site, or to no place in it."""
    broken = []
    for link in set(page.eval_on_selector_all("a[href]", "all => all.map((a) => a.href)")):
        parts = urlsplit(link)
        if parts.scheme == "file":
            target = Path(url2pathname(parts.path))
            found = target.is_file() and target.is_relative_to(site)
            if not found or (
                parts.fragment and f'id="{unquote(parts.fragment)}"' not in _text(target)
            ):
                broken.append(link)
    return broken
