import meca


def test_a_solution_holds_its_diagram_and_shows_it_nowhere_else(capsys):
    scene = meca.Scene((0, 1), (0, 1))
    question = meca.Question(
        name="Dessin", solution=["Voici :", lambda: meca.diagram(scene.point(0j), alt='"<O>"')]
    )
    text = question.check("?")._repr_markdown_()
    assert '<img src="data:image/svg+xml;base64,' in text
    assert 'alt="&quot;&lt;O&gt;&quot;"' in text
    assert capsys.readouterr().out == ""
