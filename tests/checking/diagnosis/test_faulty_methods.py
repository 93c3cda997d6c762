"""Faulty methods carried out on the course's questions, with no help from their `mistakes`.

The answers and their labels are model-written. Each is an expression in its notebook's variables,
with a pattern that the feedback must hold for the mistake to count as named.
"""

import re
from unittest import mock

import numpy as np
import pytest
import sympy as sp
from lessons import lesson

import meca
from meca.practice.draws import Draw

BOUR, CROSS, WEIGHT = "Bour", "produit vectoriel|changement de point", "poids"
POINT, CARRIED = "transport|changement de point", "entraînement|par rapport au repère"
FIRST = {
    "01_cinematique": [
        ("q1", "meca.Torsor(relevable.resultant, -relevable.moment, F)", CROSS),
        ("q1", "meca.kinematic_torsor(R4, R1, at=F)", CARRIED),
        ("q1", "meca.kinematic_torsor(R1, R0, at=F)", "relatif|beta"),
        ("q1", "meca.kinematic_torsor(R0, R4, at=F)", "mouvement inverse"),
        ("q1", "meca.Torsor(relevable.resultant, 0, F)", POINT),
        ("q2", "float(abs(centripete))", "Coriolis"),
        ("q2", "float(np.hypot(centripete, coriolis / 2))", "Coriolis"),
        ("q3", "-x_p / R", CARRIED + "|bâti|tapis"),
    ],
    "03_inertie": [
        ("q2", "m * L**2 / 12 + M * R**2 / 2 + M * L**2", "Huygens"),
        ("q2", "m * L**2 / 3 + M * R**2 / 2", "Huygens"),
        ("q2", "m * L**2 / 3 + M * (2 * R) ** 2 / 2 + M * L**2", "diamètre"),
        ("q2", "m * L**2 / 3 + M * R**2 / 2 + M * L", "carré"),
        ("q3", "cinetique_bras.moment / 4", POINT + "|Huygens"),
        ("q3", "cinetique_bras.moment.dot(R1.z) * R1.z", "produits d’inertie"),
        ("q4", "60 * 1.5**2 / 2", "rotation"),
    ],
    "05_reperes_non_galileens": [
        ("q1", "F_ie", "Coriolis"),
        ("q1", "F_ie + F_ic / 2", "Coriolis"),
        ("q1", "F_ie - F_ic", "Coriolis"),
        ("q1", "F_ic", "entraînement|centrifuge"),
        ("q2", "theta_seconde.subs(g, 0)", WEIGHT),
        ("q2", "theta_seconde.subs(g, -g)", WEIGHT),
        ("q2", "theta_seconde.subs(omega, 0)", "entraînement|centrifuge"),
        ("q3", "force_train / 2", "Coriolis"),
        ("q3", "force_train * np.sin(49) / np.sin(np.radians(49))", "calculatrice"),
        ("q3", "force_train / np.tan(np.radians(49))", "sinus"),
        ("q3", "force_train * 3.6", "km/h"),
    ],
    "exercices/01_mesure_inertie": [
        ("q1_J", "vitesse_C", POINT + "|transporter"),
        ("q1_J", "2 * vitesse_C - vitesse_J", CROSS),
        ("q3", "float((m + 8 * cylindre.mass).subs(donnees))", "diamètre"),
        ("q4", "(R - r) * alpha_pp * R1.x", BOUR),
        ("q4", "(R - r) * (alpha_pp * R1.x + alpha_p**2 * R1.z)", CROSS),
        ("q4", "-(R - r) * alpha_p**2 * R1.z", "constante"),
        ("q5", "I2 * beta_p * R0.y", "cinétique|dérivée"),
        ("q7", "[e.subs(g, 0) for e in equations_planes]", WEIGHT),
        ("q7", "[e.subs(T, -T) for e in equations_planes]", "action.*opposé"),
        ("q7", "[e.subs(alpha_p**2, 0) for e in equations_planes]", BOUR + "|centripète"),
        ("q8", "mouvement.subs(g, -g)", WEIGHT),
        ("q8", "mouvement.subs(I2, 0)", "inertie"),
        ("q9_pulsation", "1 / pulsation_carree", "inverse"),
        ("q9_pulsation", "sp.sqrt(pulsation_carree)", "racine|carré"),
        ("q10", "float(formule_I2.subs({**mesures, tau: 4.06**0.5}))", "carré"),
    ],
    "exercices/03_retourneur": [
        ("q1_matrice", "matrice_bobine.subs({De: 2 * De, Di: 2 * Di})", "diamètre"),
        ("q1_axe", "float(matrice_chiffree[0, 0])", "Huygens"),
        ("q2", "total_en_O - 6.5 * 0.35**2", "Huygens"),
        ("q2", "total_en_G", "Huygens"),
        ("q4", "couple.subs(g, 0)", WEIGHT),
        ("q4", "couple.subs(MB * g, 0).subs(MB, 0)", "poids d’un solide"),
        ("q4", "couple.subs(g, -g)", WEIGHT),
        ("q4", "-couple", "réciproque"),
    ],
    "exercices/09_omnirob": [
        ("q4", "torseur_30.moment", POINT + "|transporter"),
        ("q4", "2 * torseur_30.moment - vitesse_30", CROSS),
        ("q5", "meca.derivative(vitesse_30, R3)", BOUR),
        ("q5", "2 * meca.derivative(vitesse_30, R3) - acceleration_30", CROSS),
    ],
    "exercices/12_trains_epicycloidaux": [
        ("q24", "1 / rapport_B", "inverse"),
        (
            "q24",
            "1 / (1 + 1 / raison_B) if rapport_B.equals(1 / (1 - 1 / raison_B)) else 1 + raison_B",
            "Willis",
        ),
        ("q24_valeur", "float(1450 * rapport_B.subs(dents_B))", "inverse"),
    ],
}
PRODUCTS, ACTION = "produits? d’inertie", "réciproque|action.*opposé"
CENTRE, CORIOLIS = "m * (e * theta_p * sp.cos(alpha)) ** 2 / 2", "2 * lam_p * theta_p * j1"
SECOND = {
    "exercices/06_roue_de_voiture": [
        ("q1", "(cinetique_1.resultant, cinetique_1.moment.subs({D: -D, E: -E}))", PRODUCTS),
        ("q1", "meca.Torsor(cinetique_1.resultant, C * theta_p * R1.z, O)", PRODUCTS),
        ("q2", "dynamique_1.subs({theta_p: 0})", BOUR),
        ("q2", "dynamique_1.subs({theta_pp: 0})", "constante"),
        ("q3a", "[-v for v in sur_le_bati.values()]", ACTION),
        ("q3a", "[v.subs(g, 0) for v in sur_le_bati.values()]", WEIGHT),
        ("q3b", "mouvement.subs(Cm, 0)", "oublie le couple"),
        ("q3b", "mouvement.subs(C, C + M * (a**2 + b**2))", "Huygens"),
        ("q6a", "[-v for v in produits_P.values()]", PRODUCTS),
        ("q8", "palier_A.action.at(O)", "oublie l’action"),
        ("q8", "meca.Torsor(roulements.resultant, -roulements.moment, O)", CROSS),
        ("q17", "[e.subs({D: -D, E: -E}) for e in deux_masselottes]", PRODUCTS),
        (
            "q21c",
            "meca.numeric([*polaires.values()], [], echantillon | {D: -3e-4, E: 5e-4})()"
            " * [1e3, 180 / np.pi, 1e3, 180 / np.pi]",
            PRODUCTS,
        ),
    ],
    "exercices/07_disque_desequilibre": [
        ("q1", "disque.matrix(G, R1p)", "Huygens"),
        ("q1", "matrice_du_disque.subs(R, 2 * R)", "diamètre"),
        (
            "q2",
            "[v.subs(alpha, -alpha) for v in (cinetique_1.resultant, cinetique_1.moment)]",
            "projection",
        ),
        ("q3", "meca.Torsor(dynamique_C.resultant, dynamique_C.moment, PA)", "transport"),
        ("q3", "dynamique_1.subs({theta_p: 0})", BOUR),
        ("q4", CENTRE, "rotation"),
        ("q4", f"energie_du_rotor + {CENTRE}", "Huygens|deux fois"),
        ("q5a", "[efforts[u].subs(g, 0) for u in inconnues[:5]]", WEIGHT),
        ("q5b", "-efforts[Cm]", ACTION + "|poids"),
    ],
    "exercices/10_formule_1": [
        ("q1", "meca.angular_velocity(S1, S)", CARRIED + "|beta"),
        ("q4a", "-torseur_roue", "mouvement inverse"),
        ("q6", "torseur_roue.moment_at(I1)", CARRIED + "|beta"),
        ("q6", "torseur_chassis.moment_at(I1) - torseur_roue.moment_at(I1)", CROSS + "|inverse"),
        ("q8", "-vitesse_C", CROSS),
        ("q11a", "[900, *arriere_en_courbe.values()]", "km/h"),
    ],
    "exercices/11_roulement_sans_glissement": [
        ("q13", "lam_p * i1 + V_A", BOUR + "|" + POINT),
        ("q13", "lam_p * i1", CARRIED),
        ("q13", "V_RT - 2 * lam * theta_p * j1", CROSS),
        ("q15", f"Gamma_RT - {CORIOLIS}", "Coriolis"),
        ("q15", f"Gamma_RT - {CORIOLIS} / 2", "Coriolis"),
        ("q15", f"Gamma_RT - 2 * {CORIOLIS}", "Coriolis"),
        ("q15", f"lam_pp * i1 + {CORIOLIS}", CARRIED),
        ("q16", "V_A + L * phi_p * j2", CARRIED + "|autre repère"),
        ("q18", "meca.derivative(V_A, R0) + meca.derivative(autour_de_A, R2)", BOUR),
    ],
}
HUYGENS, SHAPE, HOLE = "Huygens", "formule|cerceau|creuse", "trou|enlevée"
THIRD = {
    125101: [
        ("q1", "['0', 'L sin(ψ+θ) + a cos ψ', 'L cos(ψ+θ) + a sin ψ']", "projection|sens"),
        ("q1", "['0', '-L sin θ + a cos ψ', 'L cos θ + a sin ψ']", "angle|rotation"),
        ("q2", "'cos(ψ+θ)'", "sinus"),
        ("q3", "'-sin(ψ+θ) x0'", "produit vectoriel"),
    ],
    225102: [
        ("q1", "'β′ y0'", CARRIED),
        ("q2", "'-a α′ z1 - L β′ z2'", CARRIED + "|autre repère"),
        ("q2", "'a α′ z1 + L (α′+β′) z2'", CROSS),
        ("q3", "'-a α′′ z1 - L (α′′+β′′) z2'", BOUR),
        (
            "q3",
            "'-a α′′ z1 - a α′² x1 - L (α′′+β′′) z2 - L (α′²+β′²) x2'",
            "Coriolis|double produit",
        ),
        ("q3", "'-a α′′ z1 - a α′² x1 - L (α′′+β′′) z2 - L (α′+β′) β′ x2'", "autre repère"),
    ],
    235103: [
        ("q2", "'-λ α′ x1 + L sin β α′ y1 + L β′ x3'", "relatif|glissière|lambda"),
        ("q2", "'-λ α′ x1 + (λ′ + L cos β α′) y1 + L β′ x3'", "sinus"),
        ("q3", "q3.expected + alpha_p * lambda_p * frames[1].x", "Coriolis"),
    ],
    315104: [
        ("q1", "'3 a / 4 x1'", "pondér|masses"),
        ("q1", "'(m1 a / 2 + m2 a) x1'", "masse totale"),
        ("q3", "sp.diag(0, 1, 1) * a**2 * (m1 / 12 + m2)", HUYGENS),
        ("q3", "sp.diag(0, 1, 1) * a**2 * (m1 / 3 + m1 / 4 + m2)", HUYGENS + "|extrémité"),
        ("q3", "sp.diag(1, 1, 1) * a**2 * (m1 / 3 + m2)", "axe"),
    ],
    325105: [
        ("q2", "I2.matrix(O, R1).upper_triangular().lower_triangular()", PRODUCTS),
        ("q2", "I2.matrix(O, R1) + m2 * (b**2 - h**2) / 12 * sp.diag(1, 0, -1)", "axe"),
        ("q3", "I1.matrix(G1, R1) + I2.matrix(G2, R1)", HUYGENS),
        ("q3", "I2.matrix(O, R1)", "morceau|solide"),
    ],
    325106: [
        ("q2", "I2.matrix(O, R1) + m2 * r**2 * sp.eye(3) * 4 / 15", SHAPE),
        ("q2", "I2.matrix(O, R1) - m2 * r**2 * sp.eye(3) * 2 / 5", "ponctuel|point matériel"),
    ],
    335107: [
        ("q1", "'-R m2 / (2 (m1 + m2)) y1 - h/2 z1'", HOLE),
        ("q2", "I2.matrix(O, R1) - m2 * h**2 / 12 * sp.diag(1, 1, 0)", "disque|hauteur"),
        ("q3", "(I1 + I2).matrix(O, R1)", HOLE),
        ("q3", "whole.matrix(O, R1) + (m1 * R**2 - m2 * r**2) * sp.diag(1, 1, 2) / 4", SHAPE),
    ],
    415109: [
        ("q1", "(kinetic.resultant, psi_p * (A + m * L**2) * R0.x)", "fixe"),
        ("q1", "(kinetic.resultant, psi_p * A * R0.x)", POINT + "|transporter"),
        ("q2", "(dynamic.resultant, meca.derivative(kinetic.moment, R0))", "mobile"),
    ],
    425110: [
        ("q1", "(kinetic.resultant, kinetic.moment.dot(R0.x) * R0.x)", PRODUCTS),
        (
            "q2",
            "[meca.derivative(v, frames[1]) for v in (kinetic.resultant, kinetic.moment)]",
            BOUR,
        ),
    ],
    435111: [
        (
            "q1",
            "(kinetic.resultant, C * theta_p * frames[2].z + B * psi_p * frames[2].y)",
            "proje|base",
        ),
        ("q2", "(dynamic.resultant, meca.derivative(kinetic.moment, frames[2]))", BOUR),
    ],
    515112: [
        ("q1", "'B θ′′'", HUYGENS + "|" + POINT),
        ("q2", "['-L m θ′²', '-g m', '-L m θ′′']", WEIGHT),
        ("q2", "['L m θ′²', 'g m', '-L m θ′′']", CROSS + "|centripète|centrifuge"),
    ],
    525113: [
        ("q2", "['D α′′/h', '-D α′²/h']", WEIGHT),
        ("q2", "['D α′′', '-(D α′² + L g m)']", "levier"),
        ("q3", "['L m α′′', 'g m', '-L m α′²']", "oublie l’action"),
    ],
    535114: [
        ("q1", "'-L g m sin α + (A + m L²) α′′'", "fixe|entraînement"),
        ("q1", "'-L g m + L m cos α λ′′ + (A + m L²) α′′'", "levier|proje"),
        ("q3", "'-L m sin α α′² + L m cos α α′′ + m λ′′'", "solide|masse"),
    ],
    615115: [
        ("q1", "-transport", "signe de son accélération"),
        ("q2", "coriolis / 2", "Coriolis"),
    ],
    625116: [
        ("q1", "transport + coriolis", "Coriolis"),
        ("q3", "law.subs(g, 0)", WEIGHT),
    ],
    725118: [
        ("q1", "[static.real, static.imag, couple.real, couple.imag]", "échang"),
        ("q1", "[static.real, static.imag, -couple.imag, -couple.real]", PRODUCTS),
        ("q2", "polar(-corrections[0], 80)", "180|demi-tour|opposé"),
        ("q2", "polar(-static / 2, 80)", "statique|produits d’inertie"),
    ],
    735119: [
        ("q2", "polar((1000 * (-10 + 20j) - 200 * static) / 300, 60)", "échang"),
        ("q3", "polar((-100 * static + couple) / 300, 60)", PRODUCTS),
        ("q3", "polar((-100 * static - couple / 1000) / 300, 60)", "conver|unité|produits"),
    ],
    815120: [
        ("q1", "-ratio", "engrènement"),
        ("q1", "-1 / ratio", "inverse"),
        ("q2", "1200 / float(value)", "inverse"),
    ],
    825121: [
        ("q2", "'Z4 / (Z4 - Z1)'", "Willis"),
        ("q2", "'-Z4 / Z1'", "porte-satellite|axes fixes"),
    ],
    "02_mecanismes": [("q4", "1 / moyeu", "inverse")],
    "04_pfd": [
        ("q2", "0.2 * 0.5e-3 * 11000**2", "tr/min"),
        ("q2", "0.2 * 0.5e-3 * 11000 * np.pi / 30", "carré"),
    ],
    "06_equilibrage": [("q3", "12e3 * 6.3 / 1500", "tr/min")],
    "exercices/08_capsuleuse": [
        ("q4", "meca.Torsor(torseur_10.resultant, -torseur_10.moment, I)", CROSS),
        ("q6", "-vitesse_21", "mouvement inverse"),
        ("q6", "torseur_20.moment", "bâti|entraînement"),
    ],
}
RATIO, SOLID = "pas élevé au carré|un carré", "solide.*oubli|masse manque"
FOURTH = {
    136201: [
        ("q2", "'cos φ'", "rotation|projection"),
        ("q3", "-q3.expected", "produit vectoriel"),
    ],
    216202: [
        ("q2", "'-L θ′ y2'", CARRIED),
        ("q3", "'λ′′ z0 - L θ′′ y2 + L θ′² z2'", CROSS),
    ],
    226203: [
        ("q2", "'-L θ′ x1 + a θ′ y1 + L φ′ z2'", "proje|rotation d’angle"),
        ("q2", "'-L cos φ θ′ x1 + L φ′ z2'", POINT + "|" + BOUR),
        ("q3", "meca.derivative(q2.expected, frames[1])", BOUR),
    ],
    236204: [
        ("q2", "'λ′ y2 + λ β′ z2'", CARRIED),
        ("q3", "q3.expected - 2 * beta_p * lambda_p * frames[2].z", "Coriolis"),
    ],
    316205: [
        ("q2", "I2.matrix(G2, R1)", HUYGENS),
        ("q2", "I2.matrix(O, R1) + m2 * b**2 * sp.diag(1, 0, 1) / 4", r"L\^2/3"),
    ],
    326206: [
        ("q1", "'-3 a/4 x1 + h/4 y1 - b/4 z1'", "pondér"),
        ("q3", "2 * sp.diag(*whole.matrix(O, R1).diagonal()) - whole.matrix(O, R1)", PRODUCTS),
    ],
    326207: [
        ("q2", "I2.matrix(O, R1) + m2 * r**2 * sp.diag(0, -1, 1) / 4", "mauvais axe"),
        ("q2", "2 * I2.matrix(G2, R1) - I2.matrix(O, R1)", "retranché"),
    ],
    336208: [("q3", "I1.matrix(O, R1) - I2.matrix(G2, R1)", HUYGENS)],
    416210: [
        ("q1", "(kinetic.resultant, (A - m * L**2) * psi_p * R0.y)", CROSS),
        ("q2", "(m * L * psi_p.diff() * frames[1].x, dynamic.moment)", BOUR),
    ],
    426211: [("q1", "(kinetic.resultant, kinetic.moment + m * L**2 * alpha_p * R0.z)", HUYGENS)],
    436212: [("q2", "(dynamic.resultant, meca.derivative(kinetic.moment, frames[1]))", BOUR)],
    516213: [("q2", "['L m α′′', 'L m α′²', '-g m']", ACTION)],
    526214: [
        ("q2", "['-L g m / h', '0']", PRODUCTS),
        ("q2", "['(D θ′′ - F θ′² + L g m)/h', '-(D θ′² + F θ′′)/h']", WEIGHT + "|" + CROSS),
    ],
    536215: [
        ("q2", "['m g', '-L m α′′', '-L m α′²']", CARRIED + "|lambda"),
        ("q3", "'(M + m) λ′′ + M g'", "poids d’un solide"),
    ],
    616216: [("q3", "'(g - λ′′) sin α / L'", "force d’inertie")],
    636217: [("q2", "-coriolis", "signe de son accélération|Coriolis")],
    716218: [
        ("q1", "[1000 * np.cos(285), 1000 * np.sin(285), ..., ...]", "calculatrice"),
        ("q2", "[6, 105]", "échang"),
    ],
    726219: [("q3", "polar((-100 * static - 1j * couple.conjugate()) / 250, 60)", "échang")],
    736220: [("q2", "polar(-static, 50)", PRODUCTS)],
    816221: [("q2", "174", "engrènement")],
    826222: [("q2", "'Z1 / (Z1 + Z4)'", "suppose"), ("q3", "3000 * 84 / 58", "Willis")],
    836223: [("q1", "-1 / basic", "inverse")],
    916224: [
        ("q1", "'M + J1 R²'", "inversé"),
        ("q2", "'F R + M R g cos α + (J1/R + M R) x′′'", "sinus"),
        ("q2", "'M R g sin α + (J1/R + M R) x′′'", "oublie l’action"),
        ("q3", "round(12 + 3 * 9.81 * np.sin(15) + 7 * 1.5, 1)", "calculatrice"),
    ],
    926225: [
        ("q1", "'J1 + (J2 + M R²) r1/r2'", RATIO),
        ("q1", "'J1 + J2 r1²/r2² + M R²'", "sans son rapport"),
    ],
    936226: [
        ("q1", "'J1 + J2 k² + M k² p²'", r"2\\pi"),
        ("q3", "round(q3.expected / 0.75**2, 3)", "rendement"),
    ],
    "exercices/13_bras_a_vis": [
        ("q2", "q2._expected / (2 * sp.pi)", r"2\\pi|2π"),
        ("q3a", "J1 + J3 * K", RATIO),
        ("q4", "[-v if v.has(g) else v for v in q4._expected.values()]", WEIGHT),
        ("q5", "couple.subs(K.diff(t), 0)", "constante|mouvement de paramètre"),
        ("q7", "round(float(au_depart.subs(J3, 0).subs(depart)), 3)", SOLID),
        ("q8", "round(float(reel_au_depart.subs(eta, 1 / eta).subs(avec_pertes)), 3)", "rendement"),
    ],
    "exercices/14_arc_boutement": [
        ("q5", "['2 F e / ℓ', 'F / 2']", "levier"),
        ("q5", "['F e / ℓ', 'F']", "oublie l’action"),
    ],
    "exercices/15_monocylindre": [
        ("q1", "'R cos θ + L² - R² sin(θ)²'", "racine"),
        ("q4", "[-v for v in q4._expected.values()]", ACTION),
        ("q6", "[0.4 * 0.03 * 6000**2, 0.4 * 0.03**2 / 0.12 * 6000**2]", "tr/min"),
    ],
    "exercices/16_vitesse_critique": [
        ("q1", "q1._expected + 2 * e * omega**2 * R1.x", CROSS),
        ("q2", "[x.subs(c, -c) for x in q2._expected]", "action.*opposé|frottement"),
        ("q3", "100", "tr/min"),
        ("q3", "round(1e4 * 30 / np.pi)", "racine"),
    ],
}
SETS = {
    "first": (FIRST, 0.9),
    "second": (SECOND, 0.85),
    "third": (THIRD, 0.9),
    "fourth": (FOURTH, 0.75),
}
SYMBOLS = {name: sp.Symbol(name, positive=True) for name in "mLABC"}


def polar(unbalance, radius):
    return [abs(unbalance) / radius, np.angle(unbalance, deg=True) % 360]


def variables_of(source):
    """Those of a notebook, or the questions, locals, symbols and speeds of a draw."""
    if isinstance(source, str):
        return vars(lesson(source)) | {"polar": polar}
    questions = Draw(source).questions
    found = questions[-1]._around | {f"q{k}": q for k, q in enumerate(questions, 1)}
    if chain := found.get("chain"):
        found |= {f"{x.func}_p": x.diff(meca.t) for x in chain.variables}
    return {**SYMBOLS, "meca": meca, "sp": sp, "np": np, "polar": polar} | found


@pytest.mark.slow
@pytest.mark.parametrize(("chosen", "share"), SETS.values(), ids=SETS)
def test_most_faulty_methods_are_named_and_none_is_accepted(chosen, share):
    missed, count = [], 0
    for name, cases in chosen.items():
        variables = variables_of(name)
        for variable, expression, pattern in cases:
            question = variables[variable]
            with mock.patch.multiple(question, _mistakes=[], _fault=None):
                verdict = question._verdict(eval(expression, dict(variables)))
            assert verdict.kind not in ("correct", "form"), (name, expression, verdict.message)
            count += 1
            if not re.search(pattern, verdict.message):
                missed.append(f"{name} {variable} {expression}: {verdict.message[:200]!r}")
    print(f"{count - len(missed)} of {count} named", *missed, sep="\n")
    assert count - len(missed) >= share * count
