"""What a cell's code defines, found without running it."""

import ast
import re
import warnings

FUNCTION = re.compile(r"^(?:def +|class +|(?=\w+ *= *lambda\b))(\w+)", re.M)
MAGIC = re.compile(r"^([ \t]*)[!%].*", re.M)
LONGEST = 200_000  # characters: parsing takes far more memory than the text does


def functions(source: str) -> set[str]:
    """Return the names of the functions and classes that a cell defines."""
    return set(FUNCTION.findall(source))


def names(source: str) -> set[str]:
    """Return every name that a cell defines, assigns or imports."""
    found = functions(source)
    for statement in statements(source):
        if isinstance(statement, ast.Import | ast.ImportFrom):
            found |= {(alias.asname or alias.name).split(".")[0] for alias in statement.names}
        elif isinstance(statement, ast.Assign):
            nodes = [node for target in statement.targets for node in ast.walk(target)]
            found |= {node.id for node in nodes if isinstance(node, ast.Name)}
    return found


def definitions(source: str) -> str:
    """Return the part of a cell that does no work: its imports, functions and constants."""
    return "\n".join(ast.unparse(one) for one in statements(source) if _is_definition(one))


def leftovers(source: str) -> list[str]:
    """Return the definitions of a cell that did not finish, to be run one at a time."""
    kept = []
    for one in filter(_is_definition, statements(source)):
        text = ast.unparse(one)
        if isinstance(one, ast.Assign):  # the cell may have got as far as changing the value
            text = f"if {ast.unparse(one.targets[0])!r} not in globals(): {text}"
        kept.append(text)
    return kept[:100]


def without(source: str, unwanted: set[str]) -> str:
    """Return a cell's code without the functions of those names, or a bare `raise`."""
    return "\n".join(
        ast.unparse(one)
        for one in statements(source)
        if getattr(one, "name", None) not in unwanted and not isinstance(one, ast.Raise)
    )


def meaning(source: str) -> str:
    """Return a form of a cell that comments, docstrings and spacing do not change."""
    nodes = [node for statement in statements(source) for node in ast.walk(statement)]
    for node in nodes:
        if isinstance(node, ast.FunctionDef) and ast.get_docstring(node) is not None:
            node.body = node.body[1:]
    tops = [ast.dump(node) for node in nodes if isinstance(node, ast.stmt) and not node.col_offset]
    return "\n".join(tops) or " ".join(source.split())


def statements(source: str) -> list[ast.stmt]:
    """Return the statements of a cell, or none if it is not Python."""
    if len(source) > LONGEST:
        return []
    with warnings.catch_warnings(action="ignore"):
        for text in (source, MAGIC.sub(r"\1pass", source)):
            try:
                tree = ast.parse(text)
                ast.unparse(tree)  # fails now if it is too deeply nested to be used later
            except (SyntaxError, ValueError, RecursionError, MemoryError):
                continue
            return tree.body
    return []


def _is_definition(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.Assign):
        works = any(isinstance(node, ast.Call | ast.comprehension) for node in ast.walk(statement))
        plain = all(isinstance(target, ast.Name) for target in statement.targets)
        return plain and (isinstance(statement.value, ast.Lambda) or not works)
    return isinstance(statement, ast.FunctionDef | ast.ClassDef | ast.Import | ast.ImportFrom)
