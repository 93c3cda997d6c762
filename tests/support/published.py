"""Two published exercises, as the cells of a teacher's notebook.

The turbine is after É. Durif and the weighbridge after X. Pessoles (github.com/xpessoles).
"""

from nbformat.v4 import new_code_cell, new_markdown_cell

TURBINE = (
    r"""# Éolienne

La girouette 1 tourne de $\alpha$ autour de $(K, \vec z_0)$ ; son moment d'inertie autour de cet
axe est $J$. Le rotor 2 tourne de $\beta$ autour de $(G, \vec x_1)$, avec
$\overrightarrow{KG} = a\,\vec x_1$. Il a pour masse $M$, et pour moments principaux $A$, $B$ et
$C$ en son centre d'inertie $G$. Un balourd 3, de masse $m$, lui est fixé en $Q$, avec
$\overrightarrow{GQ} = -b\,\vec z_2$. Un moteur exerce sur 1 le couple $C_m\,\vec z_0$.""",
    """import meca
from meca import ask, t
M, m, a, b, g, J, A, B, C = meca.parameters("M m a b g J A B C", positive=True)
Cm, omega = meca.parameters("C_m omega")
alpha, beta = meca.variables("alpha beta")
R0 = meca.Frame("0", origin="K")
R1 = R0.rotated("1", alpha, R0.z)
R2 = R1.rotated("2", beta, R1.x)
K, G = R0.origin, R1.point("G", a * R1.x)
vane = meca.Solid("1", R1, meca.Inertia(0, K, R1, A=J, B=J, C=J))
rotor = meca.Solid("2", R2, meca.Inertia(M, G, R2, A=A, B=B, C=C))
lump = meca.Solid("3", R2, meca.point_mass(m, R2.point("Q", -b * R2.z, start=G)))
joints = [meca.Joint("pivot", R0, vane, K, axis=R0.z)]
joints.append(meca.Joint("pivot", vane, rotor, G, axis=R1.x))
motor = {"moteur": (meca.Torsor.couple(Cm * R0.z), vane)}
system = meca.System(joints, solids=[lump], actions=motor, gravity=-g * R0.z)
torque = ask.solve(system, Cm)[Cm]
held = torque.subs({alpha.diff(t): 0, alpha.diff(t, 2): 0, beta: omega * t})
data = {m: 2, a: 0.8, b: 1.5, omega: 12, t: 0.1}""",
    {
        r"Calculez $\vec\sigma(K, 2/0)$.": "ask.kinetic_torsor(rotor, R0, K).moment",
        r"Calculez $\vec\delta(K, 2/0) \cdot \vec z_0$.": (
            "ask.dynamic_torsor(rotor, R0, K).moment.dot(R0.z)"
        ),
        r"Calculez $\vec\delta(K, 3/0) \cdot \vec z_0$.": (
            "ask.dynamic_torsor(lump, R0, K).moment.dot(R0.z)"
        ),
        r"Exprimez $C_m$ si la girouette est immobile et si $\beta = \omega t$.": "held",
        r"Calculez-le à $t = 0{,}1$ s, avec les données.": "held.subs(data), unit='N·m'",
    },
)

WEIGHBRIDGE = (
    r"""# Pont-bascule

Le problème est plan. Le tablier 2 est articulé en $C$ à la biellette 1 et en $D$ au levier 3, qui
sont articulés au bâti en $A$ et en $B$. On a $A(a, 0)$, $B(0, b)$, $C(a + c, 0)$ et $D(a + c, b)$.
Un camion de masse $M$ pèse sur le tablier en $G(a + c + e, b)$. On retient le levier en
$E(-d, b)$, avec la force $-F\,\vec y_0$.""",
    """import meca
from meca import ask
a, b, c, d, e, M, g = meca.parameters("a b c d e M g", positive=True)
F, R0 = meca.parameters("F"), meca.Frame("0")
link, deck, lever = (R0.translated(name, 0) for name in "123")
places = [(a, 0), (0, b), (a + c, 0), (a + c, b), (-d, b), (a + c + e, b)]
A, B, C, D, E, G = (R0.point(n, x * R0.x + y * R0.y) for n, (x, y) in zip("ABCDEG", places))
pins = [(R0, link, A), (R0, lever, B), (link, deck, C), (lever, deck, D)]
joints = [meca.Joint("pivot", *pin, axis=R0.z, name=pin[2].name) for pin in pins]
force = meca.Torsor.force
actions = {"camion": (force(-M * g * R0.y, G), deck), "main": (force(-F * R0.y, E), lever)}
system = meca.System(joints, actions=actions, plane=R0.z)
reading = ask.solve(system, F)[F]
pins = ask.solve(system, [F, *(u for k in (0, 1, 3) for u in joints[k].unknowns[:2])])
del pins[F]
data = {a: 0.1, c: 0.05, d: 1.5, M: 12000, g: 9.81}""",
    {
        "Exprimez $F$.": "reading",
        "Exprimez les actions en $A$, $B$ et $D$.": "pins",
        "Calculez $F$, avec les données.": "reading.subs(data), unit='N'",
    },
)


def cells(exercise):
    """The statement, the model, then each question with its field."""
    statement, model, questions = exercise
    made = [new_markdown_cell(statement), new_code_cell(model)]
    for k, (prompt, asked) in enumerate(questions.items(), 1):
        made.append(new_markdown_cell(f"**Question {k}.** {prompt}"))
        made.append(new_code_cell(f"q{k} = meca.Question({asked}, name='Question {k}')"))
        made.append(new_code_cell(f"q{k}.check(...)"))
    return made


def solutions(exercise):
    """The text of each question's solution."""
    variables = {}
    for cell in cells(exercise):
        if cell.cell_type == "code":
            exec(cell.source, variables)
    return [variables[f"q{k}"]._worked for k in range(1, len(exercise[2]) + 1)]
