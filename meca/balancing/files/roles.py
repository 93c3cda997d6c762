"""Which column is the angle, the time, the speed or the pulse, and which are sensors."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from meca.balancing._doubts import warn
from meca.balancing.files.headers import Header
from meca.balancing.files.tables import Table
from meca.errors import MecaError
from meca.french import listing, unaccented

Column = str | int
ROLES = {"angle": "l’angle", "time": "le temps", "speed": "la vitesse", "pulse": "le top"}


def names(table: Table, indices: Sequence[int] | None = None) -> str:
    """List some headers, or all, for a message."""
    chosen = range(len(table.headers)) if indices is None else indices
    return listing(f"« {table.headers[index]} »" for index in chosen)


def _find(table: Table, column: Any) -> int:
    """Return the index of a column, given by its rank or by its header in any spelling."""
    found = _titled(table, str(column))
    if isinstance(column, int | np.integer) and 1 <= column <= len(table.headers):
        if found and found != [column - 1]:
            raise MecaError(
                f"{column} est à la fois le rang de la colonne {names(table, [int(column) - 1])} "
                f'et le titre d’une autre. Écrivez le titre entre guillemets : "{column}" ou '
                f'"{table.headers[column - 1].name}".'
            )
        return int(column) - 1
    if len(found) == 1:
        return found[0]
    raise MecaError(
        f"La colonne « {column} » est {'ambiguë' if found else 'introuvable'} : le tableau "
        f"contient {names(table)}. Donnez l’un de ces noms, ou un numéro de colonne à partir de 1."
    )


def _titled(table: Table, title: str) -> list[int]:
    spellings = [
        (h.name, str(h), h.written, f"{h.name} colonne {rank}", Header.parse(h.written).name)
        for rank, h in enumerate(table.headers, 1)
    ]
    for text in (title, str(Header.parse(title))):
        for form in (str, unaccented):
            for kinds in (2, 5):
                found = [k for k, s in enumerate(spellings) if form(text) in map(form, s[:kinds])]
                if found:
                    return found
    return []


def with_units(table: Table, units: Mapping[Column, str]) -> Table:
    """Return the table with the units that the user states."""
    headers = list(table.headers)
    for column, unit in units.items():
        index = _find(table, column)
        headers[index] = replace(headers[index], unit=str(unit), loose=False, stated=True)
    return replace(table, headers=headers)


def candidates(table: Table, role: str, free: Iterable[int]) -> list[int]:
    """Return the columns that best suit a role, the fullest first, without its copies."""
    filled = {i: np.isfinite(table.columns[i]).sum() for i in free if table.headers[i].may_be(role)}
    found = sorted((index for index in filled if filled[index]), key=lambda index: -filled[index])
    best = [index for index in found if table.headers[index].is_named(role)] or found
    return best[:1] + [index for index in best[1:] if not table.repeats(index, best[0])]


def assign(
    table: Table, named: Mapping[str, Column | None], sensors: Any
) -> tuple[dict[str, int], list[int]]:
    """Return the column of each role that the table has, and the columns of the sensors."""
    roles = {role: _find(table, column) for role, column in named.items() if column is not None}
    if sensors is not None and not isinstance(sensors, list | tuple):
        sensors = [sensors]
    channels = [_find(table, column) for column in sensors or ()]
    taken = [*roles.values(), *channels]
    if twice := [index for index in taken if taken.count(index) > 1]:
        raise MecaError(
            f"La colonne {names(table, twice[:1])} est désignée deux fois. Gardez un seul rôle."
        )
    free = [index for index in range(len(table.headers)) if index not in taken]
    spare = []  # columns that could have played a role, which another one plays
    by_pulse = "pulse" in roles and "angle" not in roles
    for role, label in ROLES.items():
        able = [index for index in free if table.headers[index].may_be(role)]
        free = [index for index in free if index not in able]
        if role == "angle" and by_pulse:
            continue
        found = [index for index in able if np.isfinite(table.columns[index]).any()]
        if role not in roles and able:
            best = candidates(table, role, able) or able[:1]
            roles[role] = best[0]
            if len(best) > 1:
                raise MecaError(
                    f"Plusieurs colonnes peuvent être {label} : {names(table, best)}. "
                    f'Choisissez, par exemple {role}="{table.headers[best[0]].name}".'
                )
        spare += [index for index in found if not table.repeats(index, roles[role])]
    return roles, channels or _sensors(table, roles, free, spare)


def _sensors(table: Table, roles: dict[str, int], free: list[int], spare: list[int]) -> list[int]:
    filled = [int(np.isfinite(column).sum()) for column in table.columns]
    channels = [index for index in free if 2 * filled[index] >= max(filled)]
    lost = [index for index in free if index not in channels and table.headers[index].unit]
    if not channels and not lost:  # the other axes of a gyroscope, say
        channels = [index for index in spare if not table.headers[index].may_be("time")]
    if not channels:
        uses = [f"{names(table, [i])} est prise pour {ROLES[role]}" for role, i in roles.items()]
        if free:
            uses.append(f"les nombres manquent dans {names(table, free)}")
        raise MecaError(
            f"Aucune colonne de capteur ne reste : {listing(uses)}. Désignez les capteurs avec "
            f"sensors=[…]{', et ne laissez pas d’unité dans les cellules' * bool(free)}."
        )
    for cause, left in {
        "Faute de nombres sur la plupart des lignes": lost,
        "Une autre colonne donnant déjà cette grandeur": [i for i in spare if i not in channels],
    }.items():
        if left:
            warn(
                f"{cause}, on laisse de côté {names(table, left)}. "
                "Pour lire quand même une telle colonne, nommez-la dans sensors=[…]."
            )
    return channels
