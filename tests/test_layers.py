"""Who may import whom, and what importing the package costs."""

import ast
import importlib
import inspect
import re
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import queuebook

PACKAGE = Path(queuebook.__file__).parent
PARTS = sorted(p.parent.name for p in PACKAGE.glob("*/__init__.py"))
MODULES = sorted(PACKAGE.glob("*/[!_]*.py"))


def chapter_number(module):
    return int(re.search(r"File to edit: .*/(\d+)-[^/]*\.ipynb", module.read_text("utf-8"))[1])


@pytest.mark.parametrize("module", MODULES, ids=lambda p: f"{p.parent.name}.{p.stem}")
def test_a_chapter_imports_only_basics_and_earlier_chapters(module):
    part = module.parent.name
    for node in ast.walk(ast.parse(module.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            name = resolve_name("." * node.level + (node.module or ""), f"queuebook.{part}")
            top, *path = name.split(".")
            if top == "queuebook":
                assert path[:1] in (["basics"], [part]), name
            if top == "queuebook" and path[0] == part and len(path) == 2:
                assert chapter_number(module.with_stem(path[1])) < chapter_number(module), name


@pytest.mark.parametrize("part", PARTS)
def test_public_names_have_an_example_and_hide_no_module(part):
    package = importlib.import_module(f"queuebook.{part}")
    assert not set(package.__all__) & {m.stem for m in MODULES if m.parent.name == part}
    functions = [f for name in package.__all__ if inspect.isfunction(f := getattr(package, name))]
    assert [f.__name__ for f in functions if ">>>" not in (f.__doc__ or "")] == []


def test_import_compiles_nothing_and_loads_no_extra():
    program = """
import gc, sys, numba, queuebook
heavy = {"matplotlib", "nbdev", "IPython", "ipywidgets", "dask", "pySOT", "bayes_opt"}
kernels = [o for o in gc.get_objects() if type(o) is numba.core.registry.CPUDispatcher]
print(sorted(heavy & set(sys.modules)), [k for k in kernels if k.signatures], len(kernels) > 0)
"""
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=PACKAGE.parent, capture_output=True, text=True
    )
    assert done.stdout.strip() == "[] [] True", done.stderr
