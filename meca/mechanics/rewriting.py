"""Operations that take a scalar, a matrix or a vector alike."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import sympy as sp
from sympy.physics.vector import Vector

from meca import french
from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.notation import plain_list, plain_text
from meca.symbolic import checks
from meca.symbolic.algebra import tidy_scalar
from meca.symbolic.compiling import compiled
from meca.symbolic.substitution import Values, substitute
from meca.symbolic.time import carried_out, quantities


def tidy(value: Any, values: Values | None = None) -> Any:
    """A scalar, equation, matrix or vector in its tidy form, after substituting `values` if any.

    Unlike sympy's ``subs``, a value for θ leaves θ̇ alone, while a law such as θ = ω t gives it.

    >>> from meca import t, variables
    >>> theta = variables("theta")
    >>> tidy(theta.diff(t) * (sp.sin(theta) ** 2 + sp.cos(theta) ** 2), {theta: 3 * t})
    3
    """
    if isinstance(value, Vector):
        return vectors.tidy_vector(vectors.substitute_vector(value, values or {}))
    if isinstance(value, sp.MatrixBase):
        return value.applyfunc(lambda entry: tidy(entry, values))
    if isinstance(value, sp.Equality):
        return sp.Eq(tidy(value.lhs, values), tidy(value.rhs, values), evaluate=False)
    return tidy_scalar(substitute(checks.scalar(value, "Ce que tidy simplifie"), values or {}))


def express(vector: Vector, frame: Frame) -> Vector:
    """A vector in one basis, tidy.

    >>> from meca import variables
    >>> R0 = Frame("0")
    >>> express(R0.rotated("1", variables("theta"), R0.z).x, R0)
    cos(theta(t))*0.x + sin(theta(t))*0.y
    """
    return vectors.express(checks.vector(vector, "Ce qu'on projette"), frame_of(frame, "La base"))


def numeric(
    value: Any,
    arguments: Sequence[Any],
    values: Values | None = None,
    *,
    frame: Frame | None = None,
) -> Callable[..., np.ndarray]:
    """A numpy function of `arguments` (θ̇ and θ̈ may be among them), after substituting `values`.

    An argument wins over a value that is given for it.
    A scalar gives an array shaped like the arguments. A list, a column, or a vector with the
    `frame` to project on, gives one such array per component along a first axis.

    >>> a = sp.Symbol("a")
    >>> numeric([2 * a, 1], [a])([1, 2]).tolist()
    [[2.0, 4.0], [1.0, 1.0]]
    """
    arguments = tuple(arguments)
    if twice := [argument for argument in arguments if arguments.count(argument) > 1]:
        raise MecaError(
            f"{plain_text(twice[0])} figure deux fois parmi les arguments. Retirez-en un."
        )
    if isinstance(value, Vector):
        value = vectors.components(value, frame_of(frame, "La base de projection (frame=...)"))
    shape: tuple[int, ...] = (len(value),) if isinstance(value, list | tuple) else ()
    if isinstance(value, sp.MatrixBase):
        shape = (value.rows,) if value.cols == 1 else value.shape
    entries = [checks.scalar(entry, "Chaque expression") for entry in (value if shape else [value])]
    entries = [substitute(carried_out(entry), values or {}, arguments) for entry in entries]
    missing = quantities(*entries) - set(arguments)
    if missing:
        raise MecaError(
            f"Il manque une valeur pour {french.listing(sorted(map(plain_text, missing)))}. "
            "Complétez les arguments ou le dictionnaire des valeurs."
        )
    formulas = compiled(entries, arguments)

    def function(*inputs: Any) -> np.ndarray:
        if len(inputs) != len(arguments):
            names = plain_list(arguments)
            raise MecaError(f"Cette fonction attend {len(arguments)} valeurs : {names}.")
        arrays = [np.asarray(item, dtype=float)[()] for item in inputs]
        results = np.empty((len(entries), *np.broadcast_shapes(*{item.shape for item in arrays})))
        for row, result in enumerate(formulas(*arrays)):
            results[row] = np.asarray(result)
        return results.reshape(shape + results.shape[1:])[()]

    return function
