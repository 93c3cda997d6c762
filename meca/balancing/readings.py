"""Sensor readings against the rotor's angle, and the file that stores them."""

import csv
import io
import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meca import files
from meca.balancing import _checks, _text
from meca.balancing._checks import Floats
from meca.balancing._rotation import rpm
from meca.balancing.files.headers import Header
from meca.errors import MecaError
from meca.french import listing, number

ANGLE_ERROR = "Incertitude-type sur l’origine des angles (°) :"


@dataclass(frozen=True, eq=False)
class Readings:
    """One run: the angle θ (rad) and each sensor's value at every sample, and the speed (rad/s).

    `readings[name]` is a channel. Channels are in newtons unless `units` says otherwise.
    `angle_error` is the standard error of the zero of angles; `skipped` counts the rows of a file
    that could not be used, and `understood` tells in French how each part of that file was read.

    >>> angle = np.radians(np.arange(0, 360, 30))
    >>> readings = Readings(angle, {"A": 5 + 2 * np.sin(angle)}, speed=30)
    >>> print(readings.amplitudes().imag.round(6))
    [-2.]
    """

    angle: Floats
    channels: Mapping[str, Floats]
    speed: float | None = None
    time: Floats | None = field(default=None, kw_only=True)
    units: Mapping[str, str] = field(default_factory=dict, kw_only=True)
    title: str = field(default="", kw_only=True)
    angle_error: float = field(default=0.0, kw_only=True)
    skipped: int = field(default=0, kw_only=True)
    understood: tuple[tuple[str, str], ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        angle = _series(self.angle, "les angles")
        if not isinstance(self.channels, Mapping) or not self.channels:
            raise MecaError('Il faut au moins une voie de mesure : {"Palier A": valeurs}.')
        channels = {
            str(name): _series(values, f"la voie « {name} »", len(angle))
            for name, values in self.channels.items()
        }
        values: dict[str, Any] = {
            "angle": angle,
            "channels": MappingProxyType(channels),
            "units": MappingProxyType({name: self.units.get(name, "N") for name in channels}),
            "title": " ".join(str(self.title).split()),
            "angle_error": _checks.positive(self.angle_error, "angle_error", or_zero=True),
        }
        if self.speed is not None:
            values["speed"] = _checks.real(self.speed, "la vitesse de rotation")
        if self.time is not None:
            values["time"] = _series(self.time, "les instants", len(angle))
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def __getitem__(self, name: str) -> Floats:
        if name not in self.channels:
            known = listing((f"« {known} »" for known in self.channels), "ou")
            raise MecaError(f"Il n’y a pas de voie « {name} ». Choisissez {known}.")
        return self.channels[name]

    def __len__(self) -> int:
        return len(self.angle)

    def amplitudes(self) -> NDArray[np.complex128]:
        """Return each channel's complex amplitude A, fitted as a constant plus Re(A exp(iθ))."""
        (cosine, sine, _), _, _ = sinusoids(self.angle, np.column_stack([*self.channels.values()]))
        return cosine - 1j * sine

    def write(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Store the readings as a CSV file that `read_measurements` and spreadsheets open."""
        target = Path(path).expanduser()
        if os.path.isdir(target):
            raise MecaError("Il manque le nom du fichier. Donnez-en un, comme « mesures.csv ».")
        if target.suffix.lower() in (".xlsx", ".xls", ".ods", ".ipynb"):
            raise MecaError(
                f"Les mesures s’écrivent en CSV. Nommez le fichier « {target.stem}.csv »."
            )
        content = self._csv()
        store = files.write if overwrite else files.create
        try:
            store(target, content)
        except FileExistsError:
            raise MecaError(
                f"Le fichier « {path} » existe déjà. "
                "Choisissez un autre nom, ou supprimez d’abord l’ancien fichier."
            ) from None
        except (OSError, ValueError):
            raise MecaError(
                f"Impossible d’écrire « {path} ». Vérifiez que son dossier existe, que vous "
                "pouvez y écrire et que le fichier n’est pas ouvert dans un tableur."
            ) from None
        return target

    def _columns(self) -> dict[Header, Floats]:
        columns = {} if self.time is None else {Header("Temps", "s"): self.time}
        columns[Header("Angle", "°")] = np.degrees(self.angle)
        if self.speed is not None:
            columns[Header("Vitesse", "tr/min")] = np.full(len(self), self.speed * 60 / math.tau)
        return columns

    def _csv(self) -> bytes:
        columns = self._columns()
        for name, values in self.channels.items():
            header = Header(name, self.units[name])
            if any(header.may_be(role) for role in ("time", "angle", "speed", "pulse")):
                raise MecaError(
                    f"À la relecture, la voie « {header} » ne serait pas prise pour un capteur. "
                    "Renommez-la ou changez son unité avant d’écrire le fichier."
                )
            columns[header] = values
        text = io.StringIO()
        writer = csv.writer(text, delimiter=";", quoting=csv.QUOTE_ALL)
        if self.title:
            writer.writerow([f"# {self.title}"])
        if self.angle_error:
            error = f"{math.degrees(self.angle_error):.12g}".replace(".", ",")
            writer.writerow([f"# {ANGLE_ERROR} {error}"])
        # Empty brackets keep the end of a name from being read as a unit; the apostrophe keeps a
        # spreadsheet from running a name as a formula.
        cells = (" ".join(f"{header.name} ({header.unit})".split()) for header in columns)
        writer.writerow(re.sub(r"^(?=[-=+@#'])", "'", cell) for cell in cells)
        body = io.StringIO()
        np.savetxt(body, np.column_stack([*columns.values()]), "%.12g", ";", "\r\n")
        # A fourth decimal keeps "1,234" from looking like a thousand.
        rows = re.sub(r"(\.\d{3})(?=[;\r])", r"\g<1>0", body.getvalue()).replace(".", ",")
        return (text.getvalue() + rows).encode("utf-8-sig")

    def __repr__(self) -> str:
        speed = "vitesse inconnue" if self.speed is None else rpm(self.speed)
        skipped = f" ; lignes ignorées : {self.skipped}" if self.skipped else ""
        count = number(len(self), 9)
        return f"{count} mesures, {speed} ; voies : {listing(self.channels)}{skipped}"

    def _repr_html_(self) -> str:
        columns = self._columns() | {Header(n, self.units[n]): v for n, v in self.channels.items()}
        rows = [
            [number(column[index], 6) for column in columns.values()]
            for index in range(min(len(self), 5))
        ]
        rows += [["…"] * len(columns)] * (len(self) > 5)
        values = _text.table(repr(self), rows, [str(header) for header in columns], self.title)
        return _text.table("Lecture du fichier", self.understood) * bool(self.understood) + values


def _series(values: Any, name: str, length: int | None = None) -> Floats:
    array = _checks.numbers(values, name)
    if array.ndim != 1 or not array.size or length not in (None, array.size):
        wanted = "une liste non vide" if length is None else f"{length} valeurs, une par angle"
        raise MecaError(f"Pour {name}, il faut {wanted}.")
    array.flags.writeable = False
    return array


def sinusoids(angle: Floats, signals: Floats) -> tuple[Floats, Floats, Floats]:
    """Fit cos θ, sin θ and 1 to each column; return the coefficients, the fit and (XᵀX)⁻¹."""
    if len(angle) < 4:
        raise MecaError(
            f"Avec {len(angle)} mesures, on ne peut pas estimer une sinusoïde, sa moyenne et le "
            "bruit. Il en faut au moins 4, réparties sur un tour."
        )
    design = np.column_stack([np.cos(angle), np.sin(angle), np.ones_like(angle)])
    coefficients, _, _, singular = np.linalg.lstsq(design, signals)
    if singular[-1] < singular[0] / 100:
        raise MecaError(
            "Les angles mesurés ne déterminent pas une sinusoïde : ils couvrent une trop petite "
            "partie du tour, ou retombent toujours sur une ou deux positions. Mesurez sur un tour "
            "entier, à plus de deux points par tour, et vérifiez l’unité des angles."
        )
    return coefficients, design @ coefficients, np.linalg.inv(design.T @ design)
