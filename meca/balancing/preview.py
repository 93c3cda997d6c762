"""The first rows of a measurement file, with menus that say what each column is."""

import contextlib
import html
import math
import warnings
from dataclasses import replace
from itertools import islice

import ipywidgets
import numpy as np
import traitlets

from meca.balancing.files import containers, loading, roles, tables
from meca.balancing.files.headers import scale
from meca.balancing.files.numerals import read_numbers
from meca.balancing.files.text_rows import HEAD
from meca.balancing.identification import bearing_pair
from meca.balancing.measurement_file import to_readings
from meca.balancing.readings import Readings
from meca.errors import MecaError
from meca.french import listing, number

_ROWS = 5
_SENSORS = {"A": "le capteur A", "B": "le capteur B"}
_USES = {"": "ignorée", **roles.ROLES, **_SENSORS}
_SPEED = "Vitesse lue à part (tr/min)"
_GAIN = "N par unité"
_LABELLED = {"style": {"description_width": "17em"}, "layout": {"width": "36em"}}
_NARROW = {"style": {"description_width": "initial"}, "layout": {"width": "11em"}}
_OFFERED = {  # the kind of unit that each use calls for, and its menu
    "angle": ["°", "rad", "tr"],
    "time": ["s", "ms", "µs", "min"],
    "speed": ["tr/min", "rad/s", "tr/s", "°/s"],
    "force": ["N", "daN", "kN", "mN", "kgf", "V", "mV", "autre"],
}


class _Column(ipywidgets.VBox):
    """A column's use, its unit, its first cells, and a gain if a sensor needs one."""

    def __init__(self, table: tables.Table, index: int, use: str) -> None:
        self.index, self.header = index, table.headers[index]
        self.use = ipywidgets.Dropdown(
            options=[(label, key) for key, label in _USES.items()], value=use, **_NARROW
        )
        self.unit = ipywidgets.Dropdown(description="en", **_NARROW)
        self.gain = ipywidgets.Text(description=_GAIN, **_NARROW)
        title = html.escape(self.header.written or self.header.name)
        cells = "<br>".join(number(value, 7) for value in table.columns[index][:_ROWS])
        first_rows = ipywidgets.HTML(
            f'<div class="tex2jax_ignore mathjax_ignore" style="line-height:1.5;text-align:right">'
            f'<div style="white-space:nowrap;overflow:hidden;text-overflow:ellipsis" '
            f'title="{title}"><b>{title}</b></div>{cells}</div>',
            layout={"width": "11em", "display": "block", "padding": "0 0.5em"},
        )
        super().__init__([self.use, self.unit, first_rows, self.gain], layout={"flex": "none"})
        self.use.observe(self._offer_units, "value")
        self.unit.observe(self._offer_gain, "value")
        self._offer_units()

    def _offer_units(self, _: object = None) -> None:
        kind = "force" if self.use.value in _SENSORS else self.use.value
        offered = _OFFERED.get(kind, [])
        written = "" if self.header.doubt() else self.header.unit
        if kind != "force" and scale(written)[0] != kind:
            written = ""
        self.unit.options = [(unit or "?", unit) for unit in dict.fromkeys([written, *offered])]
        self.unit.value = written
        self.unit.layout.visibility = "visible" if offered else "hidden"
        self._offer_gain()

    def _offer_gain(self, _: object = None) -> None:
        self.gain.value = ""  # it was meant for another unit
        self.gain.layout.display = None if self._is_raw() else "none"

    def _is_raw(self) -> bool:
        unit = self.unit.value
        return bool(self.use.value in _SENSORS and unit and scale(unit)[0] != "force")

    def newtons(self) -> float:
        """Return what turns the sensor's readings into newtons; a force is converted already."""
        if not self._is_raw():
            return 1.0
        typed = read_numbers(self.gain.value)
        if len(typed) != 1 or not typed[0]:
            raise MecaError(
                f"La colonne « {self.header} » n’est pas en newtons. Écrivez l’étalonnage de son "
                f"capteur, un nombre non nul, dans la case « {_GAIN} », sous cette colonne."
            )
        return typed[0]


def _suggested(table: tables.Table, filled: list[int]) -> dict[int, str]:
    """Return the uses that the headers leave in no doubt."""
    uses: dict[int, str] = {}
    for role in roles.ROLES:
        if len(best := roles.candidates(table, role, filled)) == 1:
            uses.setdefault(best[0], role)
        filled = [index for index in filled if not table.headers[index].may_be(role)]
    sensors = {table.headers[index].name: index for index in filled}
    kinds = {name: scale(table.headers[index].unit)[0] for name, index in sensors.items()}
    pair = bearing_pair({name: "N" if kind == "force" else "" for name, kind in kinds.items()})
    return uses | {sensors[name]: letter for name, letter in zip(pair, _SENSORS, strict=False)}


class Preview(ipywidgets.VBox):
    r"""A file's first rows, under menus for each column's use and unit.

    `value` is the file, as `read_measurements` takes it; changing it forgets all that was chosen
    for the former one. `read()` gives the readings of sensors A then B, in newtons.

    >>> preview = Preview()
    >>> preview.value = "Angle (°);F2 (N);F1 (daN)\n0;1;2\n90;3;4".encode()
    >>> {name: values.tolist() for name, values in preview.read().channels.items()}
    {'F1': [20.0, 40.0], 'F2': [1.0, 3.0]}
    """

    value = traitlets.Any(())

    def __init__(self) -> None:
        super().__init__()
        self.observe(self._open, "value")
        self._open()

    def _open(self, _: object = None) -> None:
        """A file that cannot be shown raises nothing here: `read` tells why."""
        marks = [("à déduire du fichier", ""), ("virgule", ","), ("point", ".")]
        self._decimal = ipywidgets.Dropdown(options=marks, description="Signe décimal", **_LABELLED)
        self._sheet = ipywidgets.Dropdown(description="Feuille", **_LABELLED)
        self._speed = ipywidgets.Text(description=_SPEED, placeholder="facultatif", **_LABELLED)
        self._columns, self.children = list[_Column](), ()
        with contextlib.suppress(MecaError):
            sheets = self._sheets()
            self._sheet.options = list(sheets)
            self._sheet.index = 0
            self._sheet.value = containers.likely(sheets)[0]
            for menu in (self._sheet, self._decimal):
                menu.observe(self._lay_out, "value")
            self._lay_out()

    def _sheets(self) -> containers.Sheets:
        return containers.sheets(loading.load(self.value, loading.MAX_BYTES))

    def _parse(self, most: int | None = None) -> tables.Table:
        rows = self._sheets()[self._sheet.value]()
        return tables.parse(islice(rows, most), self._decimal.value or None)

    def _lay_out(self, _: object = None) -> None:
        self._columns = []
        with contextlib.suppress(MecaError), warnings.catch_warnings(action="ignore"):
            table = self._parse(2 * HEAD)
            filled = [k for k, column in enumerate(table.columns) if np.isfinite(column).any()]
            uses = _suggested(table, filled)
            self._columns = [_Column(table, index, uses.get(index, "")) for index in filled]
        grid = ipywidgets.HBox(self._columns, layout={"overflow": "auto", "margin": "0.6em 0"})
        sheet = [self._sheet] if len(self._sheet.options) > 1 else []
        self.children = (*sheet, grid, self._decimal, self._speed)

    def read(self) -> Readings:
        """Return the readings that the menus describe."""
        table = self._parse()
        chosen = self._chosen()
        units = {column.index: column.unit.value for column in chosen.values()}
        headers = [
            replace(header, unit=units[k], stated=True) if k in units else header
            for k, header in enumerate(table.headers)
        ]
        sensors = [chosen.pop(letter) for letter in _SENSORS]
        gains = {headers[column.index].name: column.newtons() for column in sensors}
        readings = to_readings(
            replace(table, headers=headers),
            {role: column.index for role, column in chosen.items()},
            [column.index for column in sensors],
            self._given_speed(),
            self._sheet.value,
        )
        calibrated = [
            (f"Étalonnage de « {name} »", f"{number(gain, 6)} {_GAIN}")
            for name, gain in gains.items()
            if readings.units[name] != "N"
        ]
        return replace(
            readings,
            channels={name: gain * readings[name] for name, gain in gains.items()},
            units={},
            understood=(*readings.understood, *calibrated),
        )

    def _chosen(self) -> dict[str, _Column]:
        chosen: dict[str, _Column] = {}
        for column in (column for column in self._columns if column.use.value):
            use, name = column.use.value, column.header.name
            if use in chosen:
                raise MecaError(
                    f"Les colonnes « {chosen[use].header.name} » et « {name} » donnent toutes "
                    f"deux {_USES[use]}. Choisissez « ignorée » au-dessus de l’une d’elles."
                )
            if use != "pulse" and not column.unit.value:
                raise MecaError(
                    f"L’unité de la colonne « {name} » n’est pas connue. "
                    "Choisissez-la dans le menu « en », au-dessus de cette colonne."
                )
            chosen[use] = column
        missing = [f"« {label} »" for letter, label in _SENSORS.items() if letter not in chosen]
        if not chosen.keys() & {"angle", "time"}:
            missing.insert(0, "« l’angle » (ou « le temps »)")
        if missing:
            raise MecaError(
                "Les titres ne disent pas ce que contient chaque colonne. Dans les menus "
                f"au-dessus des colonnes, désignez {listing(missing)}."
            )
        return chosen

    def _given_speed(self) -> float | None:
        if not self._speed.value.strip():
            return None
        if len(typed := read_numbers(self._speed.value)) != 1:
            raise MecaError(f"Dans la case « {_SPEED} », écrivez un nombre, ou rien.")
        return typed[0] * math.tau / 60
