"""Whether rough contacts can hold a plane solid, as a linear program. Vectors are complex."""

import numpy as np
from scipy.optimize import linprog


def wrench(force, place):
    return np.array([force.real, force.imag, (np.conj(place) * force).imag])


def holds(contacts, loads):
    """`contacts` are (place, normal, f) and `loads` (place, force). A cone is its two edges."""
    edges = [wrench(n * (1 + 1j * way * f), P) for P, n, f in contacts for way in (1, -1)]
    total = sum(wrench(force, P) for P, force in loads)
    return linprog(np.zeros(len(edges)), A_eq=np.transpose(edges), b_eq=-total).success
