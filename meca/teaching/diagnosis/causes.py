"""The faults of method, in words, each with its place in the course."""

import re
from collections.abc import Sequence

from meca.teaching.findings import Cause, Finding

_KINEMATICS, _INERTIA, _PFD = "01_cinematique", "03_inertie", "04_pfd"
BASES = (_KINEMATICS, "1. Repérer un solide")
DERIVING = (_KINEMATICS, "2. Dériver un vecteur")
FIELD = (_KINEMATICS, "3. Le champ des vitesses d’un solide")
TORSORS = (_KINEMATICS, "4. Les torseurs")
COMPOSING = (_KINEMATICS, "5. Composer les mouvements")
ACCELERATION = (_KINEMATICS, "6. L’accélération")
GEARS = ("02_mecanismes", "6. Les engrenages")
MATRIX = (_INERTIA, "2. Du moment d’inertie à la matrice d’inertie")
SHAPES = (_INERTIA, "5. Les solides usuels")
HUYGENS = (_INERTIA, "6. Changer de point\u00a0: le théorème de Huygens")
ASSEMBLING = (_INERTIA, "7. Assembler, percer")
ENERGY = (_INERTIA, "10. L’énergie cinétique")
MOMENTUM = (_INERTIA, "9. Le moment cinétique")
THEOREMS = (_PFD, "3. Les quatre théorèmes généraux")
METHOD = (_PFD, "4. Trois types de problèmes, une méthode")
MOVING = ("05_reperes_non_galileens", "1. La composition des accélérations")
INERTIAL = ("05_reperes_non_galileens", "2. Le PFD dans un repère mobile")
EQUIVALENT = ("08_energetique", "5. Inertie et masse équivalentes")
EFFICIENCY = ("08_energetique", "6. Le rendement")
FRICTION = ("09_statique", "5. Les lois de Coulomb")
PLACES = {"point": TORSORS, "basis": BASES, "sine_cosine": BASES}  # by kind of verdict
PLACES |= {"huygens": HUYGENS, "products": MATRIX}

BOUR = Cause(
    "bour",
    "le terme de Bour est oublié",
    r"Un vecteur d’une base qui tourne a une dérivée : $\vec\Omega \wedge \vec u$.",
    DERIVING,
)
BOUR_SPIN = Cause(
    "spin",
    "la formule de Bour est écrite avec la rotation d’un autre repère",
    "Il y faut celle de la base où sont écrites les composantes.",
    DERIVING,
)
CROSS = Cause(
    "cross",
    "un produit vectoriel est pris à l’envers",
    r"L’ordre compte : $\vec z \wedge \vec x = \vec y$, mais $\vec z \wedge \vec y = -\vec x$.",
    DERIVING,
)
_BABAR = r"$\vec M_B = \vec M_A + \overrightarrow{BA} \wedge \vec R$."
TRANSPORT = Cause("point", "le terme de transport (changement de point) manque", _BABAR, TORSORS)
TRANSPORT_SIGN = Cause(
    "cross", "le produit vectoriel du changement de point est à l’envers", _BABAR, TORSORS
)
OPPOSITE_MOTION = Cause(
    "opposite",
    "on prend le mouvement inverse",
    r"$\vec V(P \in 1/2) = -\vec V(P \in 2/1)$ : regardez qui bouge par rapport à qui.",
    COMPOSING,
)
RELATIVE = Cause("relative", "le mouvement relatif est oublié", "", COMPOSING)
_CORIOLIS = r"Elle vaut $2\,\vec\Omega \wedge \vec V_\text{relative}$."
CORIOLIS = {
    0.0: Cause("coriolis", "l’accélération de Coriolis est oubliée", _CORIOLIS, MOVING),
    0.5: Cause("coriolis", "le 2 de l’accélération de Coriolis est oublié", _CORIOLIS, MOVING),
    -1.0: Cause("coriolis", "l’accélération de Coriolis a le mauvais signe", _CORIOLIS, MOVING),
}
CENTRIFUGAL = Cause(
    "centrifugal",
    "une force centrifuge est ajoutée alors que le repère est galiléen",
    "L’accélération en tient déjà compte.",
    INERTIAL,
)
INERTIAL_SIGN = Cause(
    "inertial", "une force d’inertie garde le signe de son accélération", "", INERTIAL, weak=True
)
NOT_FROZEN = Cause(
    "frozen",
    "le mouvement relatif, et avec lui le terme de Coriolis, est compté dans l’entraînement",
    "Le point coïncidant est fixe dans le repère mobile.",
    MOVING,
)
KINETIC = Cause("kinetic", "on s’arrête au torseur cinétique", "Il reste à dériver.", THEOREMS)
NOT_CENTRAL = Cause(
    "huygens",
    "une matrice donnée en un autre point sert comme si elle l’était au centre d’inertie",
    "Le transport, ou terme de Huygens, est alors compté deux fois.",
    HUYGENS,
)
_PRODUCTS = r"Hors de la diagonale, la matrice contient $-D$, $-E$ et $-F$."
PRODUCT_SIGN = Cause("products", "les produits d’inertie ont le mauvais signe", _PRODUCTS, MATRIX)
NO_PRODUCTS = Cause("products", "les produits d’inertie sont oubliés", _PRODUCTS, MATRIX)
PRODUCT_ORDER = Cause(
    "products",
    "deux produits d’inertie sont échangés",
    r"$D = \int yz\,\mathrm dm$, $E = \int xz\,\mathrm dm$ et $F = \int xy\,\mathrm dm$.",
    MATRIX,
)
DIAMETER = Cause("diameter", "un diamètre et un rayon sont confondus", "", SHAPES)
_HUYGENS = "le terme de Huygens, qui fait le transport depuis le centre d’inertie,"
SHIFTS = {  # by what becomes of Huygens' term
    0: Cause("huygens", f"{_HUYGENS} est oublié", "Tout doit être ramené au même point.", HUYGENS),
    -1: Cause(
        "huygens",
        f"{_HUYGENS} est retranché au lieu d’être ajouté",
        "C’est au centre d’inertie que les moments sont les plus petits.",
        HUYGENS,
    ),
}
SHORTCUT = Cause(
    "huygens",
    "le théorème de Huygens est appliqué entre deux points quelconques",
    "L’un des deux doit être le centre d’inertie.",
    HUYGENS,
)
DISTANCE = Cause(
    "huygens",
    "le terme de Huygens prend la distance entre les deux points",
    "Il y faut la distance entre les deux axes : un décalage le long de l’axe ne compte pas.",
    HUYGENS,
)
_TABLE = "Reprenez le tableau des solides usuels."
FORMULA = Cause(
    "shape",
    "on prend le coefficient d’une autre formule, par exemple celui d’un disque pour une tige",
    _TABLE,
    SHAPES,
)
HOLLOW = FORMULA._replace(clause="on prend la formule d’un solide creux pour un solide plein")
NO_RADIUS = FORMULA._replace(clause="un rayon est négligé, comme dans la formule d’une tige")
NO_LENGTH = FORMULA._replace(
    clause="une longueur est négligée, comme dans la formule d’un disque ou d’une plaque mince"
)
FROM_THE_END = FORMULA._replace(
    clause="un terme en $L^2/12$ est pris en $L^2/3$",
    advice="Ce dernier vaut à une extrémité, ou si $L$ est la demi-longueur.",
)
POINT_MASS = Cause(
    "shape", "l’inertie propre d’un solide est oubliée, comme pour un point matériel", "", MATRIX
)
AXES = Cause(
    "axes",
    "un moment d’inertie est attribué au mauvais axe",
    "Chacun mesure la distance de la matière à son axe.",
    MATRIX,
)
PIECE = Cause("solid", "un morceau du solide est oublié", "", ASSEMBLING)
NO_HOLE = Cause("solid", "le trou est oublié", "", ASSEMBLING)
HOLE = Cause("hole", "le trou est ajouté", "Il compte comme une masse négative.", ASSEMBLING)
_MEAN = "Le centre d’inertie est le barycentre des morceaux, affectés de leurs masses."
UNWEIGHTED = Cause("centre", "les centres ne sont pas pondérés par les masses", _MEAN, ASSEMBLING)
UNDIVIDED = Cause("centre", "on ne divise pas par la masse totale", _MEAN, ASSEMBLING)
TURN = Cause("turn", r"le $2\pi$ d’un tour est oublié", "Un tour fait $2\\pi$ radians.")
HALF = Cause("half", "le ½ d’une énergie cinétique est oublié", "", ENERGY)
CONSTANT = Cause(
    "constant",
    "une constante d’intégration est oubliée",
    "Testez les conditions initiales.",
    weak=True,
)
INVERSE = Cause("inverse", "on prend le rapport inverse")
NO_ROOT = Cause("power", "une racine carrée est oubliée")
SINE = Cause("sine_cosine", "un sinus et un cosinus sont échangés", "", BASES)
CARRIED = Cause("carried", "le terme d’entraînement est oublié", "", MOVING)
NO_SQUARE = Cause("power", "un carré est oublié")
MASS_FOR_WEIGHT = Cause(
    "weight", "une masse et un poids sont confondus", "Le poids vaut $m\\,g$.", METHOD
)
REACTION = Cause(
    "reaction",
    "on donne l’action réciproque de celle qui est demandée",
    "L’action de 2 sur 1 est l’opposée de celle de 1 sur 2.",
    METHOD,
    weak=True,
)

_ALIKE = {"huygens": "point"}  # two names for one term, of which the first says more
# These kinds describe the gap truly, whatever its cause; those name a cause of their own.
_DESCRIPTIONS = ("sign", "term_sign", "missing_term", "extra_term", "factor", "homogeneity")
_CAUSAL = (
    "point",
    "basis",
    "huygens",
    "products",
    "swapped",
    "sine_cosine",
    "derivative",
    "small_angle",
    "degrees",
    "half_turn",
    "method",
)


def alone(cause: Cause) -> Finding:
    """The finding of a fault that accounts for the whole of a mistake."""
    kind = cause.topic if cause.topic in ("huygens", "products") else "method"
    return Finding(kind, _told([cause]), causes=(cause,))


def _told(fit: Sequence[Cause]) -> str:
    clauses = " et qu’en plus ".join(cause.clause for cause in fit)
    text = f"C’est ce qu’on obtient si {clauses}. {' '.join(cause.advice for cause in fit)}"
    return "Deux erreurs se cumulent. " * (len(fit) > 1) + text.strip()


def explained(finding: Finding, fits: Sequence[tuple[Cause, ...]]) -> Finding:
    """A finding with its causes. Each of `fits`, one cause or two at once, gives the answer.

    >>> explained(Finding("unknown", "?"), [(INVERSE,)])[:2]
    ('method', 'C’est ce qu’on obtient si on prend le rapport inverse.')
    """
    if finding.kind == "factor" and (TURN,) in fits:  # the formula tells more than its factor
        finding = finding._replace(message=re.sub(r"\s:[^?]*\?", ".", finding.message))
    causal = finding.kind in _CAUSAL or (finding.kind == "factor" and " : " in finding.message)
    if finding.kind == "point":  # it says as much already
        fits = [fit for fit in fits if fit != (TRANSPORT_SIGN,)]
    strong = [fit for fit in fits if not any(cause.weak for cause in fit)]
    if strong and (REACTION,) in fits:  # the plain opposite of a load: that is as likely
        strong.append((REACTION,))
    options: dict[frozenset[str], tuple[Cause, ...]] = {}
    for fit in strong if strong or causal else fits:
        key = frozenset(_ALIKE.get(cause.topic, cause.topic) for cause in fit)
        if key not in options or any(cause.topic in _ALIKE for cause in fit):
            options[key] = fit
    for topic in (finding.kind, *(cause.topic for cause in finding.causes)):
        options.pop(frozenset([_ALIKE.get(topic, topic)]), None)
    if not options:
        return finding
    told = list(options.values())[: 1 if causal else 2]
    clauses = [" et qu’en plus ".join(cause.clause for cause in fit) for fit in told]
    if causal:
        text = f"Autre cause possible : {clauses[0]}."
    elif len(told) > 1:
        count = "Deux causes" if len(options) == 2 else "Plusieurs causes"
        count = "Deux erreurs se cumulent. Plusieurs couples" if len(told[0]) > 1 else count
        text = f"{count} donnent ce résultat : {clauses[0]} ; ou bien {clauses[1]}."
    else:
        text = _told(told[0])
    kept = finding.message if causal or finding.kind in _DESCRIPTIONS else ""
    kept = (
        kept
        if causal
        else re.sub(r" (Revoyez vos orientations|Cherchez du côté [^.]*)\.", "", kept)
    )
    return finding._replace(
        kind="method" if finding.kind in ("unknown", "precision") else finding.kind,
        message=f"{kept} {text}".strip(),
        causes=(*finding.causes, *(cause for fit in told for cause in fit)),
    )
