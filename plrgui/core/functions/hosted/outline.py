"""What a user's Python file shows of its functions and inputs, without being run."""

import ast
from dataclasses import dataclass, field
from pathlib import Path

from plrgui.core.support.files import read_text


@dataclass(frozen=True)
class Outline:
    """The functions that a file defines, and whether it assigns to `inputs`."""

    arguments: dict[str, int] = field(default_factory=dict)
    """How many arguments each function needs, if it takes any."""
    has_inputs: bool = False
    input_count: int | None = None
    """The number of inputs, where they are written out one by one."""

    @property
    def names(self) -> list[str]:
        """The functions' names, the likeliest to be meant first. The others may be helpers."""
        if self.has_inputs:
            return sorted(self.arguments, key=lambda name: self.arguments[name] != self.input_count)
        return sorted(self.arguments, key=lambda name: self.arguments[name] > 1)

    def dimension(self, name: str) -> int | None:
        """Return the function's number of variables, if that can be seen."""
        needed = self.arguments.get(name, 0)
        return needed if needed > 1 else self.input_count


def outline(path: Path) -> Outline:
    try:
        statements = ast.parse(read_text(path)).body
    except (SyntaxError, RecursionError, MemoryError):
        return Outline()
    arguments = {
        node.name: len(node.args.posonlyargs + node.args.args) - len(node.args.defaults)
        for node in statements
        if isinstance(node, ast.FunctionDef) and node.args.posonlyargs + node.args.args
    }
    values = [value for node in statements if (value := _assigned_to_inputs(node))]
    return Outline(arguments, bool(values), _length(values[-1]) if values else None)


def _assigned_to_inputs(node: ast.stmt) -> ast.expr | None:
    if not isinstance(node, ast.Assign | ast.AnnAssign):
        return None
    targets = node.targets if isinstance(node, ast.Assign) else [node.target]
    is_inputs = any(isinstance(each, ast.Name) and each.id == "inputs" for each in targets)
    return node.value if is_inputs else None


def _length(value: ast.expr) -> int | None:
    if isinstance(value, ast.Dict) and all(value.keys):
        return len(value.keys) or None
    if isinstance(value, ast.List | ast.Tuple):
        is_unpacked = any(isinstance(each, ast.Starred) for each in value.elts)
        return None if is_unpacked else len(value.elts) or None
    return None
