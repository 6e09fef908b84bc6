"""Writes docs/library.md from the docstrings. Run it from the checkout: `python packaging/write_library_page.py`."""

import ast
import sys
from collections.abc import Iterator, Sequence
from functools import cache
from importlib import import_module
from itertools import pairwise
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

PAGE = ROOT / "docs" / "library.md"
PACKAGES = ("plant", "rules", "solvers", "reports", "sheets", "sheets.export", "project", "planning")
_OPENING = """# The library

Every name that a program may rely on. [Command line and library](programming.md#library) has examples."""


def page() -> str:
    lines = [_OPENING]
    for package in (import_module(f"core.{name}") for name in PACKAGES):
        lines += ["", f"## {package.__name__}", "", _flat(package.__doc__ or "")]
        for name in sorted(package.__all__, key=str.casefold):
            lines += ["", *_entry(*definition(package.__name__, name))]
    return "\n".join([*lines, "", f"<!-- Written by packaging/{Path(__file__).name}: change the docstrings. -->\n"])


def definition(module: str, name: str) -> tuple[ast.stmt, str]:
    """The statement that defines a name, wherever it is imported from, and its docstring.

    It is read from the source, because only there does a constant or a field have a docstring.
    """
    for statement, text in _documented(_source(module).body):
        if _name(statement) == name:
            return statement, text
        if isinstance(statement, ast.ImportFrom) and name in (alias.name for alias in statement.names):
            return definition(statement.module or "", name)
    raise LookupError(f"{module} does not define {name}.")


@cache
def _source(module: str) -> ast.Module:
    return ast.parse(Path(import_module(module).__file__ or "").read_text(encoding="utf-8"))


def _documented(body: Sequence[ast.stmt]) -> Iterator[tuple[ast.stmt, str]]:
    for statement, following in pairwise([*body, ast.Pass()]):
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            yield statement, ast.get_docstring(statement) or ""
        else:
            text = following.value if isinstance(following, ast.Expr) else None
            yield statement, str(text.value) if isinstance(text, ast.Constant) else ""


def _name(statement: ast.stmt) -> str:
    match statement:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return name
        case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
            return name
    return ""


def _entry(statement: ast.stmt, text: str) -> Iterator[str]:
    yield f"**`{_heading(statement)}`**: {_flat(text)}"
    for member, own in _documented(statement.body) if isinstance(statement, ast.ClassDef) else ():
        if (name := _name(member)) == "__init__" or name[:1] not in ("", "_"):
            yield f"- `{_heading(member)}`" + (f": {_flat(own)}" if own else "")


def _heading(statement: ast.stmt) -> str:
    name = _name(statement)
    if isinstance(statement, ast.AnnAssign):
        return f"{name}: {ast.unparse(statement.annotation)}"
    if not isinstance(statement, ast.FunctionDef):
        return name
    result = ast.unparse(statement.returns) if statement.returns else "None"
    if any(ast.unparse(decorator).endswith("property") for decorator in statement.decorator_list):
        return f"{name}: {result}"
    arguments = ast.unparse(statement.args).removeprefix("self").removeprefix("cls").removeprefix(", ")
    return f"{name}({arguments}) -> {result}"


def _flat(text: str) -> str:
    return " ".join(text.split())


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
