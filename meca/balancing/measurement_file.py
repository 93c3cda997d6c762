"""Turn a measurement table into readings: which column is which, in which unit."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from meca.balancing import _checks, _rotation
from meca.balancing._checks import Floats
from meca.balancing._doubts import DoubtError, DoubtWarning, warn
from meca.balancing.files import containers, loading, numerals, tables, text_rows
from meca.balancing.files.headers import scale
from meca.balancing.files.roles import ROLES, Column, assign, names, with_units
from meca.balancing.readings import ANGLE_ERROR, Readings
from meca.errors import MecaError
from meca.french import number

_USUAL_UNITS = {"angle": ("deg", "rad"), "time": ("s", "ms"), "speed": ("tr/min", "rad/s")}
_NO_MARK = "Sans angle ni top, les angles partent de la position du rotor à la première ligne."


def read_measurements(
    source: Any,
    *,
    angle: Column | None = None,
    time: Column | None = None,
    speed: float | str | None = None,
    pulse: Column | None = None,
    sensors: Column | Sequence[Column] | None = None,
    units: Mapping[Column, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Readings:
    r"""Read a text table, a workbook or a zip of them, from a path, bytes or an upload button.

    The table holds the angle, or the time with the speed or a once-per-turn `pulse`, and the
    sensors. Headers tell the roles and the units. To settle a doubt, name a column by its header
    or its rank from 1, and give `units={column: unit}`. `speed` is a value in rad/s or a header.

    >>> table = "Angle (°);Palier A (daN)\n0;1,5\n90;0,2\n".encode()
    >>> readings = read_measurements(table, speed=31.4)
    >>> readings["Palier A"].tolist(), readings.angle.round(3).tolist()
    ([15.0, 2.0], [0.0, 1.571])
    """
    if decimal is not None:
        _checks.choice(decimal, "decimal", (",", "."))
    data = loading.load(source, loading.MAX_BYTES)
    sheets = containers.sheets(data, partial(text_rows.split, encoding=encoding))
    sheet = containers.choose(sheets, sheet)
    units = {} if units is None else units
    if not isinstance(units, Mapping):
        raise MecaError('units associe une unité à chaque colonne : units={"Angle": "deg"}.')
    # A column that the user gives as the time or the angle prevails over a step in the settings.
    kinds = {scale(str(unit))[0] for column, unit in units.items() if column != "Temps"}
    table = tables.parse(sheets[sheet](), decimal, may_add_time=not kinds & {"time", "angle"})
    table = with_units(table, units)
    named = {"angle": angle, "time": time, "pulse": pulse}
    given_speed = None
    if isinstance(speed, str):
        named["speed"] = speed
    elif speed is not None:
        given_speed = _checks.real(speed, "la vitesse de rotation")
    return to_readings(table, *assign(table, named, sensors), given_speed, sheet)


def to_readings(
    table: tables.Table,
    roles: dict[str, int],
    channels: list[int],
    given_speed: float | None,
    sheet: str,
) -> Readings:
    """Return the readings of a table, once each role and each sensor has its column."""
    if given_speed is not None and "speed" in roles:
        _compare_speeds(table, roles.pop("speed"), given_speed)
    base = _base(table, roles, given_speed)

    # The rotation is worked out before rows with a missing sensor are dropped, so that a gap in
    # one channel moves neither a pulse nor the zero of angles.
    needed = [roles[base]]
    if "time" in roles and np.isfinite(table.columns[roles["time"]]).mean() > 0.5:
        needed.append(roles["time"])  # a last row of totals has its label there
    located = np.all([np.isfinite(table.columns[i]) for i in needed], axis=0)
    motion = {role: _in_si(table, index, role)[located] for role, index in roles.items()}
    kept = located & np.all([np.isfinite(table.columns[i]) for i in channels], axis=0)
    left_out = _report_skipped(table, kept, [*needed, *channels])
    _warn_of_doubts(table, [*roles.values(), *channels])
    pulse_name = table.headers[roles["pulse"]].name if "pulse" in roles else ""
    angles, mean_speed, error = _motion(motion, given_speed, table.lines[located], pulse_name)

    times = motion["time"][kept[located]] if "time" in motion else None
    notes = [line.lstrip("# ") for line in table.preamble if not line.startswith("sep=")]
    for note in notes:
        if note.startswith(ANGLE_ERROR):
            error = math.radians(numerals.value(note.removeprefix(ANGLE_ERROR)))
    if base == "time" and "pulse" not in roles:
        notes.append(_NO_MARK)
    values, symbols = {}, {}
    for index in channels:
        header = table.headers[index]
        kind, factor = scale(header.unit)
        values[header.name] = table.columns[index][kept] * (factor if kind == "force" else 1)
        symbols[header.name] = "N" if kind == "force" else header.unit
    return Readings(
        angles[kept[located]],
        values,
        mean_speed,
        time=times if times is not None and np.isfinite(times).all() else None,
        units=symbols,
        title=" — ".join(note for note in notes if not note.startswith(ANGLE_ERROR)),
        angle_error=error,
        skipped=int((~kept).sum()),
        understood=(
            *[("Feuille lue", sheet)] * bool(sheet),
            *(_understood(table, index, roles, channels) for index in range(len(table.headers))),
            *(("Autour du tableau", remark) for remark in table.remarks),
            ("Lignes ignorées", left_out),
        ),
    )


def _understood(
    table: tables.Table, index: int, roles: Mapping[str, int], channels: list[int]
) -> tuple[str, str]:
    """Say what a column was taken for, and in which unit."""
    header = table.headers[index]
    kind, factor = scale(header.unit)
    unit = f", en {header.unit}" if header.unit else ", sans unité"
    if kind == "force" and factor != 1:
        unit += f" (1 {header.unit} = {number(factor, 6)} N)"
    uses = {rank: ROLES[role] + unit * (role != "pulse") for role, rank in roles.items()}
    use = f"le capteur « {header.name} »{unit}" if index in channels else uses.get(index)
    title = f" « {header.written} »" if header.written else ""
    return f"Colonne {index + 1}{title}", use or "non utilisée"


def _warn_of_doubts(table: tables.Table, used: list[int]) -> None:
    for header in (table.headers[index] for index in used):
        if word := header.doubt():
            read = f"en {header.unit}" if scale(header.unit)[0] else "sans conversion"
            warn(
                f"Dans l’en-tête « {header.written} », « {word} » n’est pas compris, et la colonne "
                f"est lue {read}. Vérifiez son unité, puis écrivez-la seule entre parenthèses, ou "
                f'précisez units={{"{header.name}": "…"}}.'
            )


def _base(table: tables.Table, roles: Mapping[str, int], speed: float | None) -> str:
    """Return the role without which a row cannot be placed on the turn."""
    if "angle" in roles:
        return "angle"
    if "time" not in roles:
        raise DoubtError(
            f"Rien n’indique laquelle des colonnes {names(table)} est l’angle ou le temps.",
            "angle",
            'Désignez-la, avec son unité : par exemple angle=1, units={1: "deg"}.',
        )
    if speed is None and not {"speed", "pulse"} & roles.keys():
        raise DoubtError(
            "Le tableau donne le temps, mais ni l’angle, ni la vitesse, ni un top par tour.",
            "speed",
            f"Ajoutez speed=… (en rad/s), ou désignez le top avec pulse=…, parmi {names(table)}.",
        )
    return "time"


def _in_si(table: tables.Table, index: int, role: str) -> Floats:
    header, values = table.headers[index], table.columns[index]
    if role == "pulse":
        return values
    kind, factor = scale(header.unit)
    if kind != role:
        first, second = _USUAL_UNITS[role]
        cause = f"« {header.unit} » n’en est pas une unité connue"
        if not header.unit:
            cause = "sans unité" + (" : degrés ou radians" if role == "angle" else "")
        raise DoubtError(
            f"La colonne « {header.name} » donne {ROLES[role]}, mais {cause}.",
            "units",
            f'Précisez units={{"{header.name}": "{first}"}} ou "{second}".',
        )
    seen = values[np.isfinite(values)]
    like_degrees = len(seen) > 3 and 90 < np.abs(seen).max() <= 360
    if role == "angle" and factor == 1 and like_degrees and np.median(np.abs(np.diff(seen))) >= 1:
        cause = f"La colonne « {header} » ressemble à des degrés : elle va jusqu’à "
        remedy = f'Si c’en est, précisez units={{"{header.name}": "deg"}}.'
        warn(DoubtWarning(f"{cause}{number(seen.max())}.", "units", remedy))
    return values * factor


def _compare_speeds(table: tables.Table, index: int, speed: float) -> None:
    kind, factor = scale(table.headers[index].unit)
    seen = table.columns[index][np.isfinite(table.columns[index])]
    if kind == "speed" and seen.size:
        _rotation.check_speed(speed, factor * seen.mean(), f"la colonne {names(table, [index])}")
    elif seen.size:
        warn(
            f"On laisse de côté {names(table, [index])}, dont le nom annonce une vitesse. "
            "Si c’est un capteur, nommez-le dans sensors=[…]."
        )


def _report_skipped(table: tables.Table, kept: Any, needed: list[int]) -> str:
    if not kept.any():
        index = min(needed, key=lambda i: np.isfinite(table.columns[i]).sum())
        raise MecaError(
            f"Aucune ligne n’est complète. Dans la colonne {names(table, [index])}, la ligne "
            f"{table.lines[0]} contient « {table.examples[index]} ». Il y faut des nombres seuls, "
            "avec l’unité dans l’en-tête."
        )
    if not (count := int((~kept).sum())):
        return "aucune"
    plural = "s" * (count > 1)
    lines = f"ligne{plural} " + ", ".join(map(str, table.lines[~kept][:5])) + "…" * (count > 5)
    warn(
        f"{count} ligne{plural} ignorée{plural} sur {len(kept)}, pour une valeur absente, "
        f"illisible ou en trop : {lines}.".replace("….", "…")
    )
    return f"{count} sur {len(kept)} : {lines}"


def _motion(
    columns: Mapping[str, Floats], speed: float | None, lines: Any, pulse_name: str
) -> tuple[Floats, float | None, float]:
    """Return the angle of each row, the mean speed, and the standard error of the zero angle."""
    known = np.isfinite(columns.get("speed", np.empty(0)))
    if known.any():
        speed = _rotation.mean_speed(columns["speed"][known])
    if "angle" in columns:
        angle = columns["angle"]
        dated = np.isfinite(columns.get("time", np.empty(0)))
        time = columns["time"][dated] if dated.any() else np.zeros(1)
        if np.ptp(time) and speed is None:
            speed = _rotation.speed_from_angle(_elapsed(time, lines[dated]), angle[dated])
        elif np.ptp(time) and speed is not None and (np.diff(time) >= 0).all():
            rate = _rotation.angle_rate(time, angle[dated])
            _rotation.check_speed(speed, rate, "l’angle et le temps")
        return angle, speed, 0.0

    time = _elapsed(columns["time"], lines)
    if "pulse" in columns:
        angle, measured, error = _rotation.from_pulses(time, columns["pulse"], pulse_name)
        if speed is not None and abs(abs(speed) - measured) > 0.05 * measured:
            warn(
                f"Les tops donnent {_rotation.rpm(measured)}, vitesse retenue, et non "
                f"{_rotation.rpm(speed)}. Vérifiez l’unité de la vitesse et qu’il y a un seul top "
                "par tour."
            )
        sense = -1 if speed is not None and speed < 0 else 1
        return sense * angle, sense * measured, error
    if speed is None:
        raise DoubtError("La colonne de la vitesse est vide.", "speed", "Ajoutez speed=… (rad/s).")
    if not known.any():
        return speed * time, speed, 0.0
    local = np.interp(time, time[known], columns["speed"][known])
    return np.append(0, np.cumsum(np.diff(time) * (local[1:] + local[:-1]) / 2)), speed, 0.0


def _elapsed(time: Floats, lines: Any) -> Floats:
    if (back := np.flatnonzero(np.diff(time) < 0)).size:
        raise MecaError(
            f"Le temps revient en arrière à la ligne {lines[back[0] + 1]}. "
            "Ne gardez qu’une acquisition par fichier, triée par temps croissant."
        )
    return time - time[0]
