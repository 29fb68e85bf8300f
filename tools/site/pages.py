"""Rewrite a notebook as the page that a reader of the website should see."""

import ast
import json
import re
from collections.abc import Iterator
from typing import Any

from nbformat.v4 import new_markdown_cell, new_notebook, new_raw_cell

from tools.site.maths import typeset

_DIRECTIVE = re.compile(r"^#\| *([\w-]+):? *(.*)\n?", re.MULTILINE)


def heading(notebook: Any) -> tuple[str, str, str]:
    """The title, the one-line description, and the rest of the first cell."""
    found = re.match(r"# (.+)\n+> (.+)\n*((?s:.*))", notebook.cells[0].source)
    if not found:
        raise ValueError("the first cell must hold '# Title' and then '> description'")
    return found[1], found[2], found[3]


def definitions(code: str) -> list[str]:
    """The functions and classes that a cell defines."""
    return re.findall(r"^(?:def|class) (\w+)", code, re.MULTILINE)


def _only_imports(code: str) -> bool:
    lines = [line for line in code.splitlines() if not line.startswith(("%", "!"))]
    statements = ast.parse("\n".join(lines)).body
    return all(isinstance(s, ast.Import | ast.ImportFrom) for s in statements)


def _summary(code: str, directives: dict[str, str]) -> str | None:
    """The label under which a cell is folded, or None for a cell that is shown."""
    if "export" in directives and (names := definitions(code)):
        return "Source of " + ", ".join(names[:3]) + (" and more" if names[3:] else "")
    if "export" in directives:
        return "Imports of the module" if "import " in code else "Source"
    if _only_imports(code):
        return "Imports of this page"
    return "Code" if "code-fold" in directives else None


def _html_as_markdown(cell: Any) -> None:
    """Quarto takes any HTML output, even a table, for a widget, and fetches jQuery from afar."""
    for output in cell.outputs:
        if html := output.get("data", {}).pop("text/html", None):
            output.data["text/markdown"] = f"````{{=html}}\n{html}\n````"


def _code(cell: Any, name: str, is_solution: bool) -> Iterator[Any]:
    directives = dict(_DIRECTIVE.findall(cell.source))
    code = _DIRECTIVE.sub("", cell.source).strip("\n")
    # The fences around the doc-tests.
    code = re.sub(r"\n+ +```$(?=\n +\"\"\")|\n +```$", "", code, flags=re.MULTILINE)
    if not code or "hide" in directives:
        return
    if directives.keys() & {"export", "exports"} and (names := definitions(code)):
        anchors = "".join(f'<span id="api-{each}"></span>' for each in names)
        yield new_markdown_cell(f'<div class="anchors">{anchors}</div>')
    options: dict[str, object] = {}
    if not is_solution and (summary := _summary(code, directives)):
        options |= {"code-fold": True, "code-summary": summary}
    if "fig-alt" in directives:
        options["fig-alt"] = directives["fig-alt"]
    cell.source = "".join(f"#| {k}: {json.dumps(v)}\n" for k, v in options.items()) + code
    cell.metadata = {}
    _html_as_markdown(cell)
    yield cell
    if re.search(r"^explore\(", code, re.MULTILINE):
        yield new_markdown_cell(
            "::: {.still}\nThis is a still. To move its sliders, run `make lab` and open "
            f"`nbs/{name}`.\n:::"
        )


def page(notebook: Any, name: str) -> Any:
    """The notebook called `name` with front matter, MathML, folds and anchors, and no directive."""
    title, description, rest = heading(notebook)
    front = f"---\ntitle: {json.dumps(title)}\ndescription: {json.dumps(description)}\n---"
    cells = [new_raw_cell(front), new_markdown_cell(typeset(rest))]
    for cell in notebook.cells[1:]:
        if cell.cell_type != "code":
            cells.append(new_markdown_cell(typeset(cell.source)))
            continue
        # A solution's code follows its text in the notebook. Here both go behind one fold.
        before = cells[-1].source.rstrip()
        is_solution = "#| code-fold" in cell.source and before.endswith("</details>")
        if is_solution:
            cells[-1].source = before.removesuffix("</details>")
        cells += _code(cell, name, is_solution)
        if is_solution:
            cells.append(new_markdown_cell("</details>"))
    return new_notebook(cells=cells, metadata=notebook.metadata)
