"""Faulty methods carried out on the course's questions, with no help from their `mistakes`.

The answers and their labels are model-written. Each is an expression in its notebook's variables,
with the id of the fault, or the kind of verdict, that names it; None where meca does not name it.
"""

from unittest import mock

import pytest
from lessons import lesson

from meca.checking.findings import CORRECT

CASES = {
    "01_cinematique": [
        ("q1", "meca.Torsor(relevable.resultant, -relevable.moment, F)", "cross_product"),
        ("q1", "meca.kinematic_torsor(R4, R1, at=F)", "relative_only"),
        ("q1", "meca.kinematic_torsor(R1, R0, at=F)", "relative"),
        ("q1", "meca.kinematic_torsor(R0, R4, at=F)", "opposite_motion"),
        ("q1", "meca.Torsor(relevable.resultant, 0, F)", "bour"),
        ("q2", "float(abs(centripete))", "coriolis"),
        ("q2", "float(np.hypot(centripete, coriolis / 2))", "coriolis_factor"),
        ("q3", "-x_p / R", "absolute_motion"),
    ],
    "02_mecanismes": [
        ("q4", "1 / moyeu", "inverse"),
    ],
    "03_inertie": [
        ("q2", "m * L**2 / 12 + M * R**2 / 2 + M * L**2", "huygens"),
        ("q2", "m * L**2 / 3 + M * R**2 / 2", "huygens"),
        ("q2", "m * L**2 / 3 + M * (2 * R) ** 2 / 2 + M * L**2", "diameter"),
        ("q2", "m * L**2 / 3 + M * R**2 / 2 + M * L", None),
        ("q3", "cinetique_bras.moment / 4", "point"),
        ("q3", "cinetique_bras.moment.dot(R1.z) * R1.z", "no_products"),
        ("q4", "60 * 1.5**2 / 2", "no_rotation"),
    ],
    "04_pfd": [
        ("q2", "0.2 * 0.5e-3 * 11000**2", "unconverted"),
        ("q2", "0.2 * 0.5e-3 * 11000 * np.pi / 30", "no_square"),
    ],
    "05_reperes_non_galileens": [
        ("q1", "F_ie", "coriolis"),
        ("q1", "F_ie + F_ic / 2", "coriolis_factor"),
        ("q1", "F_ie - F_ic", "inertial_sign"),
        ("q1", "F_ic", "transport_term"),
        ("q2", "theta_seconde.subs(g, 0)", "weight"),
        ("q2", "theta_seconde.subs(g, -g)", "weight_sign"),
        ("q2", "theta_seconde.subs(omega, 0)", "transport_term"),
        ("q3", "force_train / 2", "coriolis_factor"),
        ("q3", "force_train * np.sin(49) / np.sin(np.radians(49))", "angle_mode"),
        ("q3", "force_train / np.tan(np.radians(49))", "sine_cosine"),
        ("q3", "force_train * 3.6", "unconverted"),
    ],
    "06_equilibrage": [
        ("q3", "12e3 * 6.3 / 1500", "unconverted"),
    ],
    "exercices/01_mesure_inertie": [
        ("q1_J", "vitesse_C", "point"),
        ("q1_J", "2 * vitesse_C - vitesse_J", "point"),
        ("q3", "float((m + 8 * cylindre.mass).subs(donnees))", None),
        ("q4", "(R - r) * alpha_pp * R1.x", "bour"),
        ("q4", "(R - r) * (alpha_pp * R1.x + alpha_p**2 * R1.z)", "cross_product"),
        ("q4", "-(R - r) * alpha_p**2 * R1.z", "steady"),
        ("q5", "I2 * beta_p * R0.y", "kinetic"),
        ("q7", "[e.subs(g, 0) for e in equations_planes]", "weight"),
        ("q7", "[e.subs(T, -T) for e in equations_planes]", "action_sign"),
        ("q7", "[e.subs(alpha_p**2, 0) for e in equations_planes]", "bour"),
        ("q8", "mouvement.subs(g, -g)", "weight_sign"),
        ("q8", "mouvement.subs(I2, 0)", "point_mass"),
        ("q9_pulsation", "1 / pulsation_carree", "inverse"),
        ("q9_pulsation", "sp.sqrt(pulsation_carree)", "root"),
        ("q10", "float(formule_I2.subs({**mesures, tau: 4.06**0.5}))", "no_square"),
    ],
    "exercices/03_retourneur": [
        ("q1_matrice", "matrice_bobine.subs({De: 2 * De, Di: 2 * Di})", "diameter"),
        ("q1_axe", "float(matrice_chiffree[0, 0])", "huygens"),
        ("q2", "total_en_O - 6.5 * 0.35**2", "huygens"),
        ("q2", "total_en_G", "not_central"),
        ("q4", "couple.subs(g, 0)", "weight"),
        ("q4", "couple.subs(MB * g, 0).subs(MB, 0)", "weight"),
        ("q4", "couple.subs(g, -g)", "weight_sign"),
        ("q4", "-couple", "reaction"),
    ],
    "exercices/06_roue_de_voiture": [
        ("q1", "(cinetique_1.resultant, cinetique_1.moment.subs({D: -D, E: -E}))", "products_sign"),
        ("q1", "meca.Torsor(cinetique_1.resultant, C * theta_p * R1.z, O)", "no_products"),
        ("q2", "dynamique_1.subs({theta_p: 0})", "bour"),
        ("q2", "dynamique_1.subs({theta_pp: 0})", "steady"),
        ("q3a", "[-v for v in sur_le_bati.values()]", "reaction"),
        ("q3a", "[v.subs(g, 0) for v in sur_le_bati.values()]", "weight"),
        ("q3b", "mouvement.subs(Cm, 0)", "action"),
        ("q3b", "mouvement.subs(C, C + M * (a**2 + b**2))", "not_central"),
        ("q6a", "[-v for v in produits_P.values()]", "products_sign"),
        ("q8", "palier_A.action.at(O)", "action"),
        ("q8", "meca.Torsor(roulements.resultant, -roulements.moment, O)", "transport_sign"),
        ("q17", "[e.subs({D: -D, E: -E}) for e in deux_masselottes]", "products_sign"),
        (
            "q21c",
            "meca.numeric([*polaires.values()], [], echantillon | {D: -3e-4, E: 5e-4})()"
            " * [1e3, 180 / np.pi, 1e3, 180 / np.pi]",
            "products_sign",
        ),
    ],
    "exercices/07_disque_desequilibre": [
        ("q1", "disque.matrix(G, R1p)", "huygens"),
        ("q1", "matrice_du_disque.subs(R, 2 * R)", "diameter"),
        (
            "q2",
            "[v.subs(alpha, -alpha) for v in (cinetique_1.resultant, cinetique_1.moment)]",
            "products_sign",
        ),
        ("q3", "meca.Torsor(dynamique_C.resultant, dynamique_C.moment, PA)", "point"),
        ("q3", "dynamique_1.subs({theta_p: 0})", "bour"),
        ("q4", "m * (e * theta_p * sp.cos(alpha)) ** 2 / 2", "no_rotation"),
        ("q4", "energie_du_rotor + m * (e * theta_p * sp.cos(alpha)) ** 2 / 2", "not_central"),
        ("q5a", "[efforts[u].subs(g, 0) for u in inconnues[:5]]", "weight"),
        ("q5b", "-efforts[Cm]", "weight_sign"),
    ],
    "exercices/08_capsuleuse": [
        ("q4", "meca.Torsor(torseur_10.resultant, -torseur_10.moment, I)", "point"),
        ("q6", "-vitesse_21", None),
        ("q6", "torseur_20.moment", "action"),
    ],
    "exercices/09_omnirob": [
        ("q4", "torseur_30.moment", "point"),
        ("q4", "2 * torseur_30.moment - vitesse_30", "point"),
        ("q5", "meca.derivative(vitesse_30, R3)", "bour"),
        ("q5", "2 * meca.derivative(vitesse_30, R3) - acceleration_30", "cross_product"),
    ],
    "exercices/10_formule_1": [
        ("q1", "meca.angular_velocity(S1, S)", "relative_only"),
        ("q4a", "-torseur_roue", "opposite_motion"),
        ("q6", "torseur_roue.moment_at(I1)", "action"),
        ("q6", "torseur_chassis.moment_at(I1) - torseur_roue.moment_at(I1)", "action_sign"),
        ("q8", "-vitesse_C", "transport_sign"),
        ("q11a", "[900, *arriere_en_courbe.values()]", "unconverted"),
    ],
    "exercices/11_roulement_sans_glissement": [
        ("q13", "lam_p * i1 + V_A", "bour"),
        ("q13", "lam_p * i1", "relative_only"),
        ("q13", "V_RT - 2 * lam * theta_p * j1", "cross_product"),
        ("q15", "Gamma_RT - 2 * lam_p * theta_p * j1", "coriolis"),
        ("q15", "Gamma_RT - 2 * lam_p * theta_p * j1 / 2", "coriolis_factor"),
        ("q15", "Gamma_RT - 2 * 2 * lam_p * theta_p * j1", "coriolis_sign"),
        ("q15", "lam_pp * i1 + 2 * lam_p * theta_p * j1", "transport_term"),
        ("q16", "V_A + L * phi_p * j2", "other_spin"),
        ("q18", "meca.derivative(V_A, R0) + meca.derivative(autour_de_A, R2)", "bour"),
    ],
    "exercices/12_trains_epicycloidaux": [
        ("q24", "1 / rapport_B", "inverse"),
        (
            "q24",
            "1 / (1 + 1 / raison_B) if rapport_B.equals(1 / (1 - 1 / raison_B)) else 1 + raison_B",
            "mesh_sign",
        ),
        ("q24_valeur", "float(1450 * rapport_B.subs(dents_B))", "divided"),
    ],
    "exercices/13_bras_a_vis": [
        ("q2", "q2._expected / (2 * sp.pi)", "turn"),
        ("q3a", "J1 + J3 * K", "unsquared_ratio"),
        ("q4", "[-v if v.has(g) else v for v in q4._expected.values()]", "power_sign"),
        ("q5", "couple.subs(K.diff(t), 0)", "constant_inertia"),
        ("q7", "round(float(au_depart.subs(J3, 0).subs(depart)), 3)", "solid"),
        (
            "q8",
            "round(float(reel_au_depart.subs(eta, 1 / eta).subs(avec_pertes)), 3)",
            "inverse_efficiency",
        ),
    ],
    "exercices/14_arc_boutement": [
        ("q5", "['2 F e / ℓ', 'F / 2']", "no_moment"),
        ("q5", "['F e / ℓ', 'F']", "action"),
    ],
    "exercices/15_monocylindre": [
        ("q1", "'R cos θ + L² - R² sin(θ)²'", "no_root"),
        ("q4", "[-v for v in q4._expected.values()]", "reaction"),
        ("q6", "[0.4 * 0.03 * 6000**2, 0.4 * 0.03**2 / 0.12 * 6000**2]", "unconverted"),
    ],
    "exercices/16_vitesse_critique": [
        ("q1", "q1._expected + 2 * e * omega**2 * R1.x", "cross_product"),
        ("q2", "[x.subs(c, -c) for x in q2._expected]", "action_sign"),
        ("q3", "100", "factor"),
        ("q3", "round(1e4 * 30 / np.pi)", "no_root"),
    ],
}


@pytest.mark.parametrize(
    ("name", "variable", "expression", "named"),
    [(name, *case) for name, cases in CASES.items() for case in cases],
)
def test_a_faulty_method_is_refused_and_named(name, variable, expression, named):
    variables = vars(lesson(name))
    for question in variables["all_questions"]:
        question._stand_by(CORRECT)
    with mock.patch.object(variables[variable], "_mistakes", []):
        verdict = variables[variable]._verdict(eval(expression, dict(variables)))
    assert verdict.kind not in ("correct", "form"), verdict.message
    assert named in (None, verdict.kind, *verdict.faults), verdict.message
