"""Turn a measurement table into readings: which column is which, in which unit."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from meca.balancing import _checks, _rotation
from meca.balancing._checks import Floats
from meca.balancing.files import loading, numerals, tables
from meca.balancing.files.headers import Header, scale
from meca.balancing.readings import ANGLE_ERROR, Readings
from meca.errors import MecaError, MecaWarning
from meca.french import listing, number, unaccented

Column = str | int
_ROLES = {"angle": "l’angle", "time": "le temps", "speed": "la vitesse", "pulse": "le top"}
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
    r"""Read a CSV, text or .xlsx table from a path, bytes, or a FileUpload (or its value).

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
    table = tables.parse(loading.load(source, loading.MAX_BYTES), sheet, decimal, encoding)
    table = _with_units(table, {} if units is None else units)
    named = {"angle": angle, "time": time, "pulse": pulse}
    given_speed = None
    if isinstance(speed, str):
        named["speed"] = speed
    elif speed is not None:
        given_speed = _checks.real(speed, "la vitesse de rotation")
    roles, channels = _assign(table, named, sensors)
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
    _report_skipped(table, kept, [*needed, *channels])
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
    )


def _names(table: tables.Table, indices: Sequence[int] | None = None) -> str:
    chosen = range(len(table.headers)) if indices is None else indices
    return listing(f"« {table.headers[index]} »" for index in chosen)


def _find(table: tables.Table, column: Any) -> int:
    if isinstance(column, int | np.integer) and 1 <= column <= len(table.headers):
        return int(column) - 1
    for form in (str, unaccented) if isinstance(column, str) else ():
        found = [
            i for i, h in enumerate(table.headers) if form(column) in map(form, (h.name, str(h)))
        ]
        if len(found) == 1:
            return found[0]
    raise MecaError(
        f"La colonne « {column} » est introuvable : le tableau contient {_names(table)}. "
        "Donnez l’un de ces noms, ou un numéro de colonne à partir de 1."
    )


def _with_units(table: tables.Table, units: Mapping[Column, str]) -> tables.Table:
    if not isinstance(units, Mapping):
        raise MecaError('units associe une unité à chaque colonne : units={"Angle": "deg"}.')
    headers = list(table.headers)
    for column, unit in units.items():
        index = _find(table, column)
        headers[index] = Header(headers[index].name, str(unit))
    return replace(table, headers=headers)


def _assign(
    table: tables.Table, named: Mapping[str, Column | None], sensors: Any
) -> tuple[dict[str, int], list[int]]:
    """Return the column of each role that the table has, and the columns of the sensors."""
    roles = {role: _find(table, column) for role, column in named.items() if column is not None}
    if sensors is not None and not isinstance(sensors, list | tuple):
        sensors = [sensors]
    channels = [_find(table, column) for column in sensors or ()]
    taken = [*roles.values(), *channels]
    if twice := [index for index in taken if taken.count(index) > 1]:
        raise MecaError(
            f"La colonne {_names(table, twice[:1])} est désignée deux fois. Gardez un seul rôle."
        )
    free = [index for index in range(len(table.headers)) if index not in taken]
    by_pulse = "pulse" in roles and "angle" not in roles
    for role, label in _ROLES.items():
        found = [index for index in free if table.headers[index].may_be(role)]
        free = [index for index in free if index not in found]
        if role in roles or (role == "angle" and by_pulse):
            continue
        found = [index for index in found if np.isfinite(table.columns[index]).any()] or found
        found = [index for index in found if table.headers[index].is_named(role)] or found
        if len(found) > 1:
            raise MecaError(
                f"Plusieurs colonnes peuvent être {label} : {_names(table, found)}. "
                f'Choisissez, par exemple {role}="{table.headers[found[0]].name}".'
            )
        if found:
            roles[role] = found[0]
    return roles, channels or _sensors(table, free)


def _sensors(table: tables.Table, free: list[int]) -> list[int]:
    filled = [int(np.isfinite(column).sum()) for column in table.columns]
    channels = [index for index in free if 2 * filled[index] >= max(filled)]
    lost = [index for index in free if index not in channels and table.headers[index].unit]
    if not channels:
        raise MecaError(
            f"Aucune colonne de capteur remplie de nombres parmi {_names(table)}. "
            "Désignez-les avec sensors=[…], et ne laissez pas d’unité dans les cellules."
        )
    if lost:
        warnings.warn(
            f"Faute de nombres sur la plupart des lignes, on laisse de côté {_names(table, lost)}. "
            "Pour lire quand même une telle colonne, nommez-la dans sensors=[…].",
            MecaWarning,
            stacklevel=4,
        )
    return channels


def _base(table: tables.Table, roles: Mapping[str, int], speed: float | None) -> str:
    """Return the role without which a row cannot be placed on the turn."""
    if "angle" in roles:
        return "angle"
    if "time" not in roles:
        raise MecaError(
            f"Rien n’indique laquelle des colonnes {_names(table)} est l’angle ou le temps. "
            'Désignez-la, avec son unité : par exemple angle=1, units={1: "deg"}.'
        )
    if speed is None and not {"speed", "pulse"} & roles.keys():
        raise MecaError(
            f"Le tableau ({_names(table)}) donne le temps, mais ni l’angle, ni la vitesse, ni un "
            "top par tour. Ajoutez speed=… (en rad/s), ou désignez le top avec pulse=…."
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
        raise MecaError(
            f"La colonne « {header.name} » donne {_ROLES[role]}, mais {cause}. "
            f'Précisez units={{"{header.name}": "{first}"}} ou "{second}".'
        )
    seen = values[np.isfinite(values)]
    like_degrees = len(seen) > 3 and 90 < np.abs(seen).max() <= 360
    if role == "angle" and factor == 1 and like_degrees and np.median(np.abs(np.diff(seen))) >= 1:
        warnings.warn(
            f"La colonne « {header} » ressemble à des degrés : elle va jusqu’à "
            f'{number(seen.max())}. Si c’en est, précisez units={{"{header.name}": "deg"}}.',
            MecaWarning,
            stacklevel=3,
        )
    return values * factor


def _compare_speeds(table: tables.Table, index: int, speed: float) -> None:
    kind, factor = scale(table.headers[index].unit)
    seen = table.columns[index][np.isfinite(table.columns[index])]
    if kind == "speed" and seen.size:
        _rotation.check_speed(speed, factor * seen.mean(), f"la colonne {_names(table, [index])}")


def _report_skipped(table: tables.Table, kept: Any, needed: list[int]) -> None:
    if not kept.any():
        index = min(needed, key=lambda i: np.isfinite(table.columns[i]).sum())
        raise MecaError(
            f"Aucune ligne n’est complète. Dans la colonne {_names(table, [index])}, la ligne "
            f"{table.lines[0]} contient « {table.examples[index]} ». Il y faut des nombres seuls, "
            "avec l’unité dans l’en-tête."
        )
    if count := int((~kept).sum()):
        plural = "s" * (count > 1)
        lines = ", ".join(map(str, table.lines[~kept][:5])) + "…" * (count > 5)
        warnings.warn(
            f"{count} ligne{plural} ignorée{plural} sur {len(kept)}, pour une valeur absente, "
            f"illisible ou en trop : ligne{plural} {lines}.".replace("….", "…"),
            MecaWarning,
            stacklevel=3,
        )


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
            warnings.warn(
                f"Les tops donnent {_rotation.rpm(measured)}, vitesse retenue, et non "
                f"{_rotation.rpm(speed)}. Vérifiez l’unité de la vitesse et qu’il y a un seul top "
                "par tour.",
                MecaWarning,
                stacklevel=3,
            )
        sense = -1 if speed is not None and speed < 0 else 1
        return sense * angle, sense * measured, error
    if speed is None:
        raise MecaError("La colonne de la vitesse est vide. Ajoutez speed=… (en rad/s).")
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
