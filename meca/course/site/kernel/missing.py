"""A library that the browser lacks stops only the cells that use it."""

import ast
from collections.abc import Iterator
from contextlib import contextmanager


class MissingLibraries(ast.NodeTransformer):
    """Lets a cell go on after an `import` that fails. `names` lists what could not be imported."""

    GUARD = "_meca_import"  # the name of `forgiven` in the notebook

    def __init__(self) -> None:
        self.names: list[str] = []

    def visit_Module(self, node: ast.Module) -> ast.Module:
        for rank, statement in enumerate(node.body):
            is_directive = getattr(statement, "module", "") == "__future__"
            if isinstance(statement, ast.Import | ast.ImportFrom) and not is_directive:
                guard = ast.withitem(ast.Call(ast.Name(self.GUARD, ast.Load()), [], []))
                node.body[rank] = ast.copy_location(ast.With([guard], [statement]), statement)
        return node

    @contextmanager
    def forgiven(self) -> Iterator[None]:
        """Note a missing module, in place of its error."""
        try:
            yield
        except ModuleNotFoundError as error:
            self.explain(error)

    def explain(self, error: BaseException) -> bool:
        """Whether a cell's error comes from a missing library, or from a cell that needed one."""
        if isinstance(error, ModuleNotFoundError):
            name = (error.name or "").partition(".")[0]
            self.names = list(dict.fromkeys([*self.names, name]))
            return True
        return bool(self.names) and isinstance(error, NameError)
