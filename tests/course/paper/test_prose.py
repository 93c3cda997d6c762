import pytest

from meca.course.paper.prose import for_paper
from meca.errors import MecaWarning

CODE = "import meca\nR1 = R0.rotated()\nm = 3\nidentify(run)"


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ('Un. <span class="ecran">Cliquez.</span> Deux.', "Un. Deux."),
        ("Voici la roue ; elle vient\nde `meca`. Elle roule.", "Voici la roue. Elle roule."),
        ("**Appelez `identify`. Vite !** Puis lisez.", "Puis lisez."),
        ("Un.\n\n**Note.** Voyez `identify`.\n\nDeux.", "Un.\n\nDeux."),
        ("- un ;\n- `identify` ;\n- deux.", "- un ;\n- deux."),
        ("> Vrai. Voyez\n> `identify`.", "> Vrai."),
        ("Il reste $v$. (`meca.tidy` simplifie.)", "Il reste $v$."),
        ("On dérive (voir `R1.x`) deux fois.", "On dérive deux fois."),
        ("Un. La fonction `identify` le refait. Deux.", "Un. Deux."),
        ("Un.\n\n```python\nx = 1\n\ny = 2\n```", "Un."),
        (
            "| Nom | $|I|$ | Dans `meca` |\n|-|-|-|\n| tige | $0$ | `rod` |",
            "| Nom | $|I|$ |\n|-|-|\n| tige | $0$ |",
        ),
    ],
)
def test_what_needs_a_screen_or_the_code_is_dropped(text, left):
    assert for_paper(text, CODE) == left


@pytest.mark.parametrize(
    "text",
    [
        "Dépliez le bras jusqu'à l'horizontale. Déplacez le curseur. Cliquez.",
        "Le curseur 2 glisse sur la tige. Tirez-en la vitesse du curseur.",
        "Écrivez l’énergie dans le champ de pesanteur. Saisissez la poignée.",
        "La cellule de charge mesure l’effort, que l’écran affiche.",
        "La masse `m` est dans `mesures.csv`, colonne `Angle (°)`.",
        "$$a\n\n= b$$\n\n1. Un.\n   Deux.",
    ],
)
def test_mechanics_is_left_as_it_is(text):
    assert for_paper(text, CODE) == text


def test_python_names_stay_beside_their_code():
    assert for_paper("On appelle `meca.pfd`.", None) == "On appelle `meca.pfd`."


def test_data_is_never_lost_in_silence():
    with pytest.warns(MecaWarning, match="sur 20 kg.*omet"):
        assert for_paper("Un. Lancez `identify` sur 20 kg.", CODE) == "Un."
    question = "**Question 2.** Lancez `identify` et concluez."
    with pytest.warns(MecaWarning, match="elle reste"):
        assert for_paper(question, CODE) == question
