"""sympy's private attributes still say what its public methods do."""

from sympy.physics.vector import Point, ReferenceFrame, dynamicsymbols

import meca
from meca.symbolic import sympy_links

N = ReferenceFrame("N")
A = N.orientnew("A", "Axis", (dynamicsymbols("q"), N.z))
B = A.orientnew("B", "Axis", (dynamicsymbols("r"), A.x))
O = Point("O")
P = O.locatenew("P", 2 * A.x)
Q = P.locatenew("Q", 3 * B.y)


def test_a_point_knows_its_direct_neighbours():
    assert sympy_links.offsets(P) == {O: P.pos_from(O), Q: P.pos_from(Q)}


def test_a_route_goes_through_the_points_between():
    assert sympy_links.route(O, Q) == [O, P, Q]
    assert sympy_links.route(Q, Q) == [Q]


def test_a_frame_knows_its_direct_neighbours():
    B.dcm(N)  # a product that sympy caches is no link
    assert sympy_links.orientations(A) == {N: A.dcm(N), B: A.dcm(B)}
    assert list(sympy_links.orientations(B)) == [A]


def test_time_is_that_of_sympy():
    assert dynamicsymbols("q").args == (meca.t,)


def test_a_route_is_the_shortest_round_a_loop_and_none_leads_to_a_stranger():
    A, B, C, D = map(Point, "ABCD")
    for point, other in ((B, A), (C, B), (D, C), (D, A)):
        point.set_pos(other, N.x)
    assert sympy_links.route(A, D) == [A, D]
    assert sympy_links.route(A, O) == []
