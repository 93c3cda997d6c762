"""Faulty methods carried out on the course's questions, with no help from their `mistakes`.

The answers and their labels are model-written. Each is an expression in its notebook's variables,
with a pattern that the feedback must hold for the mistake to count as named.
"""

import re
from unittest import mock

import pytest
from lessons import lesson

BOUR, CROSS, WEIGHT = "Bour", "produit vectoriel|changement de point", "poids"
POINT, CARRIED = "transport|changement de point", "entraînement|par rapport au repère"
CASES = {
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


@pytest.mark.slow
def test_most_faulty_methods_are_named_and_none_is_accepted():
    missed, count = [], 0
    for name, cases in CASES.items():
        variables = vars(lesson(name))
        for variable, expression, pattern in cases:
            question = variables[variable]
            with mock.patch.multiple(question, _mistakes=[], _fault=None):
                verdict = question._verdict(eval(expression, dict(variables)))
            assert verdict.kind not in ("correct", "form"), (name, expression)
            count += 1
            if not re.search(pattern, verdict.message):
                missed.append(f"{name} {variable} {expression}: {verdict.message[:200]!r}")
    print(f"{count - len(missed)} of {count} named", *missed, sep="\n")
    assert len(missed) <= 0.2 * count
