import pytest

import meca
from meca import t

m, g, k = meca.parameters("m g k")


def test_sliders_and_abscissa_win_over_the_values(monkeypatch):
    drawn, curve = [], meca.Plot.curve

    def spy(plot, x, y, **options):
        drawn.append(y)
        return curve(plot, x, y, **options)

    monkeypatch.setattr(meca.Plot, "curve", spy)
    meca.explore(k * t, (t, 0, 2), {m: (0, 9, 5)}, {k: m * g, m: 1, g: 10, t: 7})
    assert (drawn[-1][0], drawn[-1][-1]) == (0, 100)


def test_a_value_says_where_its_slider_starts():
    figure = meca.explore(m * g * t, (t, 0, 2), {m: (0, 4), g: (0, 4)}, {m: 1, g: 10})
    assert list(figure.values.values()) == [1, 2]


def test_a_dead_slider_is_reported():
    with pytest.warns(meca.MecaWarning, match="curseur m est sans effet"):
        meca.explore(k * t, (t, 0, 2), {m: (0, 4)}, {k: 1})
    with pytest.raises(meca.MecaError, match="déjà l'abscisse"):
        meca.explore(t, (t, 0, 2), {t: (0, 4)})
