"""The sets. Each holds its description, from which any process can make it again in the engine."""
import ctypes
import math
from typing import Any, Callable, Hashable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Array, array, count, flag, number, refusal, vector, whole
from ._labels import Labels, Vector, entries, in_position, length, row_labels, width

MOST_VARIABLES = 2 ** 31 - 1


class ConvexSet:
    """The points that are allowed. A set never changes, so runs and threads can share it.

    It is the base of the other sets. For one of your own, use `CustomSet`.
    """

    _labels: Sequence[Hashable] | None = None

    def __init__(self, kind: str, dimension: int, /, **arguments: Any) -> None:
        if dimension > MOST_VARIABLES:
            raise refusal("dimension", dimension, f"at most {MOST_VARIABLES}")
        self._kind, self._dimension, self._arguments = kind, dimension, arguments
        self._handles: dict[_native.Library, _native.Handle] = {}
        self._handle()

    @property
    def dimension(self) -> int:
        """The length of a point."""
        return self._dimension

    @property
    def labels(self) -> list[Hashable] | None:
        """The variables' labels, in the order of a point, if the set was made from anything that has some."""
        return None if self._labels is None else list(self._labels)

    def contains(self, point: Vector, tolerance: float = 1e-9) -> bool:
        """Whether a point is in the set, or outside by no more than that share of the set's extent."""
        handle, x = self._handle(), self._variables().vector("point", point)
        return handle.library.call("contains", handle.number, x.ctypes.data, number("tolerance", tolerance)) == 1

    def __repr__(self) -> str:
        return f"<glissade.{type(self).__name__} of dimension {self.dimension}>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_handles": {}}

    def _variables(self) -> Labels:
        return Labels(self.dimension, self._labels)

    def _each(self, variables: Labels, **given: Vector) -> dict[str, Array]:
        """Reads arguments that have a number for each variable, and keeps any labels."""
        arguments = {name: variables.broadcast(name, value) for name, value in given.items()}
        self._labels = variables.known
        return arguments

    def _project(self, point: Array) -> Array:
        handle, x = self._handle(), vector("point", point, self.dimension)
        handle.library.call("project", handle.number, x.ctypes.data)
        return x

    def _handle(self) -> _native.Handle:
        library = _native.library()
        if library not in self._handles:
            # If two threads get here, both go on with the handle that is kept.
            spec = _native.encode({"kind": self._kind, **self._spec()})
            self._handles.setdefault(library, _native.Handle("set", spec))
        return self._handles[library]

    def _spec(self) -> dict[str, Any]:
        return self._arguments


class Box(ConvexSet):
    """Each variable between its bounds. Give `dimension` if both are single numbers. An open box needs a start."""

    def __init__(self, lower: Vector, upper: Vector, dimension: int | None = None) -> None:
        sizes = [size for size in map(length, (lower, upper)) if size is not None]
        if dimension is None and not sizes:
            raise ValueError("A box needs a bound for each variable, or a dimension: Box(-1, 1, dimension=3).")
        found = sizes[0] if entries(lower) else max(sizes, default=0)
        size = count("dimension", found if dimension is None else dimension)
        super().__init__("box", size, **self._each(Labels(size), lower=lower, upper=upper))


class Simplex(ConvexSet):
    """Variables between bounds that add up to `total` or, with `at_most`, to no more than it."""

    def __init__(
            self, dimension: int, total: float = 1.0, lower: Vector = 0.0, upper: Vector = math.inf,
            at_most: bool = False) -> None:
        size = count("dimension", dimension)
        super().__init__(
            "simplex", size, total=number("total", total), at_most=flag("at_most", at_most),
            **self._each(Labels(size), lower=lower, upper=upper))


class L1Ball(ConvexSet):
    """The points within `radius` of `center` in the 1-norm."""

    def __init__(self, dimension: int, radius: float, center: Vector = 0.0) -> None:
        size = count("dimension", dimension)
        super().__init__("l1-ball", size, radius=number("radius", radius), **self._each(Labels(size), center=center))


class L2Ball(ConvexSet):
    """The points within `radius` of `center` in the 2-norm."""

    def __init__(self, dimension: int, radius: float, center: Vector = 0.0) -> None:
        size = count("dimension", dimension)
        super().__init__("l2-ball", size, radius=number("radius", radius), **self._each(Labels(size), center=center))


class LpBall(ConvexSet):
    """The points within `radius` of `center` in the p-norm, for any p from 1 to infinity."""

    def __init__(self, dimension: int, p: float, radius: float, center: Vector = 0.0) -> None:
        size = count("dimension", dimension)
        super().__init__(
            "lp-ball", size, p=number("p", p), radius=number("radius", radius),
            **self._each(Labels(size), center=center))


class KSparse(ConvexSet):
    """The hull of the points with at most `k` entries, each at most `radius` in size."""

    def __init__(self, dimension: int, k: int, radius: float) -> None:
        size = count("dimension", dimension)
        super().__init__("k-sparse", size, dimension=size, k=whole("k", k), radius=number("radius", radius))


class NuclearBall(ConvexSet):
    """Matrices, stored row by row, whose singular values add up to at most `radius`."""

    def __init__(self, rows: int, columns: int, radius: float) -> None:
        rows, columns = count("rows", rows), count("columns", columns)
        super().__init__("nuclear-ball", rows * columns, rows=rows, columns=columns, radius=number("radius", radius))


class Spectraplex(ConvexSet):
    """Symmetric positive semidefinite matrices of one trace, stored row by row."""

    def __init__(self, size: int, trace: float = 1.0) -> None:
        size = count("size", size)
        super().__init__("spectraplex", size * size, size=size, trace=number("trace", trace))


class Birkhoff(ConvexSet):
    """Doubly stochastic matrices, stored row by row."""

    def __init__(self, size: int) -> None:
        size = count("size", size)
        super().__init__("birkhoff", size * size, size=size)


class ConvexHull(ConvexSet):
    """The weighted averages of the rows of `points`."""

    def __init__(self, points: ArrayLike) -> None:
        rows, variables = _matrix("points", points)
        self._labels = variables.known
        super().__init__("hull", rows.shape[1], points=rows)


class Polytope(ConvexSet):
    """The points with `at_least <= coefficients @ x <= at_most` and `lower <= x <= upper`."""

    def __init__(
            self, coefficients: ArrayLike, *, at_least: Vector = -math.inf, at_most: Vector = math.inf,
            lower: Vector = -math.inf, upper: Vector = math.inf) -> None:
        rows, variables = _matrix("coefficients", coefficients)
        names = Labels(len(rows), row_labels(coefficients), of="constraints")
        limits = zip(rows, names.broadcast("at_least", at_least), names.broadcast("at_most", at_most))
        constraints = [{"coefficients": row, "lower": least, "upper": most} for row, least, most in limits]
        super().__init__(
            "polytope", variables.size, constraints=constraints, **self._each(variables, lower=lower, upper=upper))


class ProductSet(ConvexSet):
    """Several sets side by side, with the variables of the first one first."""

    def __init__(self, *parts: ConvexSet) -> None:
        if not parts or not all(isinstance(part, ConvexSet) for part in parts):
            raise refusal("parts", parts, "one set or more, as in ProductSet(first, second)")
        self._parts = parts
        if any(part.labels for part in parts):
            self._labels = [label for part in parts for label in part.labels or [None] * part.dimension]
        super().__init__("product", sum(part.dimension for part in parts))

    def _spec(self) -> dict[str, Any]:
        return {"parts": [part._handle().number for part in self._parts]}


class CustomSet(ConvexSet):
    """A bounded set of your own. `minimize_linear(direction)` returns a point of it with the least `direction @ x`."""

    def __init__(self, dimension: int, minimize_linear: Callable[[Array], ArrayLike]) -> None:
        if not callable(minimize_linear):
            raise refusal("minimize_linear", minimize_linear, "a function")
        self._minimize_linear = minimize_linear
        self._callback = _linear_callback(minimize_linear, count("dimension", dimension))
        super().__init__("callback", int(dimension))

    def __reduce__(self) -> tuple[Any, ...]:
        return CustomSet, (self.dimension, self._minimize_linear)

    def _spec(self) -> dict[str, Any]:
        return {"dimension": self.dimension, "callback": ctypes.cast(self._callback, ctypes.c_void_p).value}


def _linear_callback(minimize_linear: Callable[[Array], ArrayLike], dimension: int) -> Any:
    variables = Labels(dimension)

    def callback(source: int, target: int, is_done: Any) -> None:
        try:
            direction = np.empty(dimension)
            ctypes.memmove(direction.ctypes.data, source, direction.nbytes)
            returned = in_position(minimize_linear(direction))
            vertex = variables.vector("The point that minimize_linear returned", returned)
            if not np.isfinite(vertex).all():
                raise refusal("The point that minimize_linear returned", vertex, "finite for every direction")
            ctypes.memmove(target, vertex.ctypes.data, vertex.nbytes)
            is_done[0] = 1
        except BaseException as error:
            _native.pending.error = error

    return ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.POINTER(ctypes.c_int32))(callback)


def _matrix(name: str, value: Any) -> tuple[Array, Labels]:
    """With the variables that its columns stand for."""
    variables = Labels(width(value) or array(name, value, axes=2).shape[1])
    return variables.matrix(name, value), variables
