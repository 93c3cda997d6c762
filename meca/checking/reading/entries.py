"""The shapes that an answer has on paper, and how what is typed in each is read.

An entry is one text, or the texts of a field's boxes in nested lists. Whatever else stands in
their place is a Python value, and is left as it is.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.checking.reading import measures, operations
from meca.checking.reading.grammar import readings
from meca.checking.reading.measures import Measure, with_unit
from meca.checking.reading.tables import with_commas
from meca.checking.reading.text import DOT, DOTS, GREEK, Doubt, Text
from meca.checking.reading.values import wrong_form
from meca.checking.reading.vocabulary import NO_SUCH_POINT, Reading, Vocabulary, usual_spelling
from meca.errors import Unreadable
from meca.mechanics.notation import latex, number_latex, stack
from meca.mechanics.torsors import Torsor
from meca.symbolic.dimensions import Dimensions
from meca.symbolic.zero_test import generic_points
from meca.units import Dimension, conversion

_BLANK = Reading(..., r"\ldots")
_MOST_READINGS = 40
MOST_LINES = 12
NOT_ISOLATED = "isolez ce qui est demandé, et donnez son expression."


def is_blank(entry: Any) -> bool:
    """Whether a value is left for later."""
    entry = entry.plain if isinstance(entry, Text) else entry
    return (
        entry is ...
        or entry is None
        or (isinstance(entry, str) and entry.strip() in ("", "...", "…"))
    )


@dataclass(frozen=True)
class Shape:
    """The boxes of one answer. `layout` describes them to the field."""

    def layout(self) -> dict[str, Any]:
        """Plain data for the browser."""
        raise NotImplementedError

    def read(self, entry: Any, names: Vocabulary) -> Reading:
        """The value that was meant, and its LaTeX; ``...`` where nothing is typed yet."""
        if is_blank(entry):
            return _BLANK
        if isinstance(entry, Text):
            return self._from_text(entry, names)
        if not isinstance(entry, str):
            return (
                self._from_boxes(entry, names)
                if isinstance(entry, list | tuple) and has_text(entry)
                else Reading(entry, "")
            )
        try:
            return self._from_typed(entry, names)
        except Doubt as doubt:
            return self._homogeneous(doubt, names)

    def fits(self, value: Any, dimensions: Dimensions) -> bool:
        """Whether a value that was read has the right dimensions, as far as they are known."""
        return True

    def _homogeneous(self, doubt: Doubt, names: Vocabulary) -> Reading:
        """The only reading of l/2e that has the right dimensions. If both do, the student picks."""
        found, texts = [], list(doubt.texts)
        for text in texts:
            try:
                found.append(self._from_typed(text, names))
            except Doubt as another:
                texts += another.texts
                if not another.texts or len(texts) > _MOST_READINGS:
                    raise doubt from None
            except Unreadable:
                raise doubt from None
        if len(found) > 1:
            found = [reading for reading in found if self.fits(reading.value, names.dimensions)]
        if len(found) != 1:
            raise doubt
        return found[0]

    def _from_typed(self, entry: str, names: Vocabulary) -> Reading:
        try:
            return self._from_text(Text.of(entry), names)
        except Unreadable as error:
            if isinstance(error, Doubt) or not re.search(r"[(\[].*\d,\d", entry):
                raise
            try:  # as in diag(1,1,2)
                return self._from_text(Text.of(entry, decimal=False), names)
            except Unreadable:
                raise error from None

    def _from_text(self, text: Text, names: Vocabulary) -> Reading:
        raise NotImplementedError

    def _from_boxes(self, entry: Sequence[Any], names: Vocabulary) -> Reading:
        return Reading(entry, "")


def has_text(entry: Any) -> bool:
    """Whether anything in an answer was typed."""
    items = list(entry.values()) if isinstance(entry, Mapping) else entry
    return isinstance(entry, str) or (isinstance(items, list | tuple) and any(map(has_text, items)))


@contextmanager
def in_box(*path: int) -> Iterator[None]:
    """Tell a complaint which box it comes from."""
    try:
        yield
    except Unreadable as error:
        error.box = (*path, *error.box)
        raise


def labelled(text: Text) -> tuple[str, Text]:
    """The name before an equals sign, as in "Cm = …", and the last member after it."""
    *before, last = text.split("=")
    if before and (re.match(r"\d", before[0].plain) or any(before[0].outside("[-+](?!>)"))):
        raise before[0].fault(NOT_ISOLATED)
    if before and not last.plain:
        raise text.fault("il manque le résultat après le signe =.")
    return before[0].plain if before else "", last


def _only(text: Text, fitting: list[Reading]) -> Reading:
    """Where z1 is both a length and a unit vector, it is the length wherever that makes sense."""
    arrows = [reading.latex.count(r"\vec") for reading in fitting]
    fitting = [reading for reading, n in zip(fitting, arrows, strict=True) if n == min(arrows)]
    if len(fitting) > 1:
        raise text.fault(
            "un même nom désigne ici une longueur et un vecteur unitaire, d’où deux lectures. "
            "Prenez le vecteur dans la palette, avec sa flèche."
        )
    return fitting[0]


@dataclass(frozen=True)
class Line(Shape):
    """A "scalar" or a "vector" of some `dimension`; or a "number", in `unit` by default."""

    nature: str
    unit: str = ""
    dimension: Dimension | None = None

    def layout(self) -> dict[str, Any]:
        return {"shape": "line", "nature": self.nature, "unit": self.unit}

    def fits(self, value: Any, dimensions: Dimensions) -> bool:
        found = dimensions.of(value)
        return dimensions.are_alike(value) and (
            None in (found, self.dimension) or found == self.dimension
        )

    def _from_text(self, text: Text, names: Vocabulary) -> Reading:
        return self._formula(labelled(text)[1], names)

    def _formula(self, text: Text, names: Vocabulary) -> Reading:
        found = list(readings(text, names, self.nature))
        if self.nature == "vector":
            fitting = [r for r in found if isinstance(r.value, Vector) or r.value == 0]
        else:
            fitting = [r for r in found if isinstance(r.value, sp.Expr) and not r.value.is_Matrix]
        if not fitting:
            raise wrong_form(
                found[0].value, "un vecteur" if self.nature == "vector" else "un scalaire"
            )
        if self.nature != "number":
            return _only(text, fitting)
        # A unit may have two meanings, as ms has: take the first one that converts.
        return self._measured(text, next(filter(self._converts, fitting), fitting[0]))

    def _converts(self, reading: Reading) -> bool:
        split = measures.split_unit(reading.value, self.unit)
        with suppress(Unreadable):  # the question's own unit, which the judge will report
            return split is not None and conversion(split[1], self.unit) is not None
        return False

    def _measured(self, text: Text, reading: Reading) -> Reading:
        split = measures.split_unit(reading.value, self.unit)
        if split is None:
            if reading.value.free_symbols <= set(measures.units_in(reading.value)):
                raise text.fault("ces termes n’ont pas la même unité, et ne s’ajoutent pas.")
            return reading
        number = complex(generic_points().value(split[0])[0])
        if not abs(number.imag) <= 1e-9 * abs(number) < operations.LARGEST:
            raise text.fault("ce calcul ne donne pas un nombre réel et fini. Vérifiez-le.")
        measure, shown = Measure(number.real, split[1]), reading.latex
        if not re.fullmatch(
            r"[-+ ]*[\d ,.]+(?:[eE][-+]?\d+)?[^\d+*×π√]*(?:\^?\{?-?\d\}?)?", text.plain
        ):
            shown += " = " + with_unit(number_latex(measure.number, 5), measure.unit)
        return Reading(measure, shown if measure.unit else with_unit(shown, self.unit))


@dataclass(frozen=True)
class Braces(Shape):
    """A torsor: resultant, moment and point, which is `point` unless another is given."""

    point: Point | None
    basis: Any = None
    lines: tuple[Line, Line] = field(default=(Line("vector"), Line("vector")), kw_only=True)

    def fits(self, value: Any, dimensions: Dimensions) -> bool:
        parts = (value.resultant, value.moment) if isinstance(value, Torsor) else value
        return all(line.fits(x, dimensions) for line, x in zip(self.lines, parts, strict=False))

    def layout(self) -> dict[str, Any]:
        return {"shape": "torsor", "point": usual_spelling(self.point.name) if self.point else ""}

    def _from_text(self, text: Text, names: Vocabulary) -> Reading:
        if len(text.items()) == 1 or not all(any(item.outside("=")) for item in text.items()[:2]):
            text = text.split("=")[-1]  # {T} = {…}, but not Ω = … ; V = …
        call = re.match(r"Torsor(?:\.(force|couple))?(?=\()", text.plain)
        before = re.match(r"_?([^\W\d_][\w']*) *(?=\{)", text.plain)
        opening = call or before
        inside = text[opening.end() :] if opening else text
        end = inside.group_end()
        after = re.fullmatch(
            r" *(?:_|en |au point )? *[{(]?((?:∀ ?)?[^\W\d_][\w']*)?[})]?", inside.plain[end:]
        )
        if text.plain == "0" or text.plain == "{0}":
            return self._from_boxes(["0", "0"], names)
        items: list[Any] = (inside[:end] if end and after else inside).items()
        if call and call[1]:
            items = [*items[:1], "0", *items[1:]] if call[1] == "force" else ["0", *items]
        elif len(items) == 3 and self.basis and all(len(row.items()) == 2 for row in items):
            columns = zip(*(row.items() for row in items), strict=True)
            items = [self._in_basis(column, names) for column in columns]
        if len(items) > 1 and _is_resultant(items[1]) and not _is_resultant(items[0]):
            items[:2] = items[1::-1]
        point = (before[1] if before else None) or (after[1] if end and after else None)
        items += [point] if point else []
        if len(items) not in (2, 3):
            raise Unreadable("On attend un torseur : { résultante ; moment } suivi de son point.")
        return self._from_boxes(items, names)

    def _in_basis(self, column: Sequence[Text], names: Vocabulary) -> Vector:
        values = [Line("scalar").read(entry, names).value for entry in column]
        return sum(
            (value * unit for value, unit in zip(values, self.basis, strict=True)), Vector(0)
        )

    def _from_boxes(self, entry: Sequence[Any], names: Vocabulary) -> Reading:
        if len(entry) not in (2, 3):
            return Reading(entry, "")
        lines = []
        for index in (0, 1):
            with in_box(index):
                lines.append(self.lines[index].read(entry[index], names))
        with in_box(2):
            point = self._point(entry[2] if len(entry) == 3 else None, names)
        if (named := _point_of(entry[1], names)) not in (None, point):
            if len(entry) == 3 and not is_blank(entry[2]):
                raise Unreadable("Le moment est donné en un autre point que celui du torseur.")
            point = named
        rows = stack([line.latex or latex(line.value) for line in lines])
        shown = rf"\left\{{\begin{{array}}{{c}} {rows} \end{{array}}\right\}}"
        shown += f"_{{{latex(point)}}}" if point else ""
        resultant, moment = values = [line.value for line in lines]
        if any(value is ... for value in values):
            return Reading(values, shown)
        if not all(isinstance(value, Vector) or value == 0 for value in values):
            return Reading(values, shown)
        if point is None and resultant != 0:
            raise Unreadable("Il manque le point de réduction du torseur.")
        return Reading(Torsor(resultant, moment, point), shown)

    def _point(self, entry: Any, names: Vocabulary) -> Point | None:
        if is_blank(entry) or isinstance(entry, Point):
            return self.point if is_blank(entry) else entry
        text = entry if isinstance(entry, Text) else Text.of(str(entry))
        if re.fullmatch(r"∀ ?\w?|tout point", text.plain):
            return self.point
        if text.plain not in names.points:
            raise text.fault(NO_SUCH_POINT)
        return names.points[text.plain]


def _label(entry: Any) -> str:
    text = Text.of(entry) if isinstance(entry, str) else entry
    return labelled(text)[0] if isinstance(text, Text) else ""


def _is_resultant(entry: Any) -> bool:
    return bool(re.match("[ΩωR]|[oO]mega", _label(entry)))


def _point_of(entry: Any, names: Vocabulary) -> Point | None:
    """The point in the label of a moment: V(A ∈ 1/0) = …, M_A = …, δ(O) = …"""
    index = re.match(r"(?:sigma|delta|[^\W\d_])\u20d7?_?[({]? *(\w+'?)", _label(entry))
    return names.points.get(index[1]) if index else None


@dataclass(frozen=True)
class Grid(Shape):
    """A matrix; `index` is the LaTeX of its point and basis."""

    rows: int
    columns: int
    index: str = ""
    box: Line = Line("scalar")

    def fits(self, value: Any, dimensions: Dimensions) -> bool:
        return all(self.box.fits(entry, dimensions) for entry in value)

    def layout(self) -> dict[str, Any]:
        return {"shape": "grid", "rows": self.rows, "columns": self.columns}

    def _from_text(self, text: Text, names: Vocabulary) -> Reading:
        text = with_commas(labelled(text)[1], self.rows, self.columns)
        reading = readings(text, names, "scalar")[0]
        try:
            matrix = operations.matrix(reading.value)
        except operations.Senseless:
            matrix = sp.Matrix([])
        if matrix.shape != (self.rows, self.columns):
            raise Unreadable(
                f"On attend une matrice {self.rows} × {self.columns}, ligne par ligne : "
                "(a, b ; c, d), ou diag(a ; b)."
            )
        return Reading(matrix, reading.latex + self.index)

    def _from_boxes(self, entry: Sequence[Any], names: Vocabulary) -> Reading:
        table: list[list[Reading]] = []
        for i, row in enumerate(entry):
            table.append([])
            for j, box in enumerate(row if isinstance(row, list | tuple) else [row]):
                with in_box(i, j):
                    table[-1].append(self.box.read(box, names))
        rows = stack([" & ".join(box.latex for box in row) for row in table])
        shown = rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}{self.index}"
        return Reading([[box.value for box in row] for row in table], shown)


@dataclass(frozen=True)
class Lines(Shape):
    """Equations, scalar or vector ones, on as many lines as the student wants."""

    several: bool

    def fits(self, value: Any, dimensions: Dimensions) -> bool:
        return all(map(dimensions.are_alike, value))

    def layout(self) -> dict[str, Any]:
        return {"shape": "lines", "count": 1 + self.several, "most": MOST_LINES}

    def _from_text(self, text: Text, names: Vocabulary) -> Reading:
        return _system([self._equation(item, names) for item in text.items()])

    def _equation(self, text: Text, names: Vocabulary) -> Reading:
        text = text.split(":")[-1]  # as in "sur x0 : …"
        found = readings(text, names, "equation")
        fitting = [r for r in found if isinstance(r.value, tuple) and isinstance(r.value[0], sp.Eq)]
        if not fitting or not all(isinstance(item, sp.Eq) for item in fitting[0].value):
            raise text.fault("il manque le signe = et l’autre membre de l’équation.")
        return _only(text, fitting)

    def _from_boxes(self, entry: Sequence[Any], names: Vocabulary) -> Reading:
        lines = []
        for index, line in enumerate(entry):
            with in_box(index):
                if not is_blank(line):
                    lines.append(
                        self.read(line, names) if isinstance(line, str) else Reading([line], "")
                    )
        return _system(lines) if lines else _BLANK


def _system(lines: list[Reading]) -> Reading:
    equations, rows = [e for line in lines for e in line.value], stack([x.latex for x in lines])
    if len(equations) > 2 * MOST_LINES:
        raise Unreadable(
            f"Il y a plus de {2 * MOST_LINES} équations. Gardez celles qui sont utiles."
        )
    braced = rf"\left\{{\begin{{array}}{{l}} {rows} \end{{array}}\right."
    return Reading(equations, braced if len(lines) > 1 else rows)


@dataclass(frozen=True)
class Boxes(Shape):
    """Choices in Markdown, to tick; with none, room for a reasoning. The text is left as it is."""

    choices: tuple[str, ...] = ()
    several: bool = False

    def layout(self) -> dict[str, Any]:
        if not self.choices:
            return {"shape": "prose"}
        return {"shape": "choices", "choices": self.choices, "several": self.several}

    def read(self, entry: Any, names: Vocabulary) -> Reading:
        return Reading(entry, "")


@dataclass(frozen=True)
class Group(Shape):
    """Several values, each with its label in LaTeX."""

    parts: tuple[tuple[str, Shape], ...]

    def fits(self, value: Any, dimensions: Dimensions) -> bool:
        pairs = zip(self.parts, value, strict=True)
        return all(item is ... or shape.fits(item, dimensions) for (_, shape), item in pairs)

    def _from_text(self, text: Text, names: Vocabulary) -> Reading:
        items: list[Any] = text.items() if len(self.parts) > 1 else [text]
        wanted = [_bare_label(Text.of(label).plain) for label, _ in self.parts]
        given = [_bare_label(item.split("=")[0].plain) for item in items if "=" in item.plain]
        if len(set(given)) == len(items) and set(given) <= set(wanted):
            items = [items[given.index(label)] if label in given else "" for label in wanted]
        if len(items) != len(self.parts):
            raise Unreadable(f"On attend {len(self.parts)} valeurs, séparées par « ; ».")
        return self._from_boxes(items, names)

    def _from_boxes(self, entry: Sequence[Any], names: Vocabulary) -> Reading:
        if len(entry) != len(self.parts):
            return Reading(entry, "")
        values = []
        for index, ((_, shape), item) in enumerate(zip(self.parts, entry, strict=True)):
            with in_box(index):
                values.append(shape.read(item, names).value)
        return Reading(values, "")


def _bare_label(label: str) -> str:
    """A label whatever its spelling: omega_1, w1 and ω₁ are one."""
    label = re.sub("|".join(sorted(GREEK, key=len, reverse=True)), lambda m: GREEK[m[0]], label)
    order = label.count("'") + label.count(DOT) + 2 * label.count(DOTS)
    return re.sub(r"\(t\)|[\W_]", "", label).replace("w", "ω") + "'" * order


def read_measure(text: str) -> Measure:
    """A number and its unit, such as a tolerance.

    >>> read_measure("≈ 3,2.10^2 rad/s"), read_measure("2 kg × 9,81 m/s²").number
    (Measure(number=320.0, unit='rad/s'), 19.62)
    """
    value = Line("number").read(text, _NO_NAMES).value
    if not isinstance(value, Measure):
        raise Unreadable("Donnez un nombre, puis son unité.")
    return value


_NO_NAMES = Vocabulary()
