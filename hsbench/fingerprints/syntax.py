"""What a Python text does, as a digest, and what it imports."""

import ast
import hashlib
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from importlib.util import decode_source, resolve_name
from typing import Any, NamedTuple

_IMPORT_BY_NAME = re.compile(r"(?:import_module|__import__)\(\s*['\"]([\w.]+)['\"]")
_BLOCKS = ("body", "orelse", "finalbody", "handlers", "cases")


class Syntax(NamedTuple):
    """``imports`` has every name that may be a module: ``from a import b`` gives ``a`` and ``a.b``."""

    digest: str
    imports: frozenset[str]


def decoded(raw: bytes) -> str:
    """The text of a Python file, in whatever encoding an editor saved it."""
    if raw[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return raw.decode("utf-16", errors="replace")
    try:
        return decode_source(raw)
    except (SyntaxError, UnicodeDecodeError):
        return raw.decode("cp1252", errors="replace")


@lru_cache(maxsize=4096)
def syntax_of(text: str, package: str = "") -> Syntax:
    """``package`` is where relative imports start."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text.removeprefix("\ufeff"))
    except (SyntaxError, ValueError):  # whoever runs the text reports this
        return Syntax(_digest(text), frozenset())
    imports = {name for statement in _strip(tree) for name in _imported(statement, package)}
    return Syntax(_digest(ast.dump(tree)), frozenset([*imports, *_IMPORT_BY_NAME.findall(text)]))


def _strip(node: Any) -> Iterator[ast.AST]:
    """Take out the statements that do nothing, at any depth, and yield the others."""
    for block in _BLOCKS:
        if statements := getattr(node, block, None):
            statements[:] = [statement for statement in statements if not _does_nothing(statement)]
            for statement in statements:
                yield statement
                yield from _strip(statement)


def _does_nothing(statement: ast.AST) -> bool:
    is_docstring = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
    return is_docstring or isinstance(statement, ast.Pass)


def _imported(statement: ast.AST, package: str) -> list[str]:
    if isinstance(statement, ast.Import):
        return [alias.name for alias in statement.names]
    if isinstance(statement, ast.ImportFrom):
        with suppress(ImportError):
            module = resolve_name("." * statement.level + (statement.module or ""), package)
            return [module, *(f"{module}.{alias.name}" for alias in statement.names)]
    return []


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
