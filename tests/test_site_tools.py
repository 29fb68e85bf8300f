"""The preparation of the site's pages, without a renderer or a browser."""

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from tools.site.maths import typeset
from tools.site.pages import page


def test_maths_is_typeset_and_code_is_left_alone():
    text = typeset("`$5 or $6` costs \\$1, and $a_i * |b|$ and\n\n$$x^2$$\n\n```\n$y$\n```")
    assert text.startswith("`$5 or $6` costs \\$1") and text.endswith("```\n$y$\n```")
    assert text.count("<math") == 2 and text.count('display="block"') == 1
    assert not set("_*|") & set(text)


def test_an_unknown_command_stops_the_build():
    with pytest.raises(ValueError, match=r"cannot typeset \\nonsense"):
        typeset(r"$\nonsense{x}$")


def test_a_solution_and_its_code_share_one_fold():
    cells = [
        new_markdown_cell("# Title\n\n> What it is: a test"),
        new_code_cell("#| default_exp a.b"),
        new_markdown_cell("<details><summary>Solution</summary>\n\nSix.\n\n</details>"),
        new_code_cell("#| code-fold: true\nassert 2 * 3 == 6"),
    ]
    sources = [cell.source for cell in page(new_notebook(cells=cells), "a.ipynb").cells]
    assert 'description: "What it is: a test"' in sources[0]
    assert sources[-3].endswith("Six.\n\n") and sources[-2:] == ["assert 2 * 3 == 6", "</details>"]


def test_a_table_is_kept_but_not_as_the_html_output_that_makes_quarto_fetch_scripts():
    table = new_output("display_data", {"text/html": "<table></table>"})
    cells = [new_markdown_cell("# Title\n\n> A test"), new_code_cell("frame", outputs=[table])]
    shown = page(new_notebook(cells=cells), "a.ipynb").cells[-1].outputs[0].data
    assert shown == {"text/markdown": "````{=html}\n<table></table>\n````"}
