"""The table of faults: what each one applies to, how it spoils the derivation, and its words."""

from collections.abc import Callable
from typing import Any, NamedTuple

import sympy as sp

from meca.ask._forms import Words
from meca.checking.findings import ANY_STEP, VAGUE, WEAK, Cause, Place

_KINEMATICS, _INERTIA, _PFD = "01_cinematique", "03_inertie", "04_pfd"
BASES = (_KINEMATICS, "1. Repérer un solide")
DERIVING = (_KINEMATICS, "2. Dériver un vecteur")
TORSORS = (_KINEMATICS, "4. Les torseurs")
COMPOSING = (_KINEMATICS, "5. Composer les mouvements")
ACCELERATION = (_KINEMATICS, "6. L’accélération")
GRAPH = ("02_mecanismes", "3. Paramétrer")
CLOSING = ("02_mecanismes", "4. La loi entrée-sortie")
GEARS = ("02_mecanismes", "6. Les engrenages")
SCREWS = ("02_mecanismes", "7. Crémaillère, courroie et vis")
MATRIX = (_INERTIA, "2. Du moment d’inertie à la matrice d’inertie")
SHAPES = (_INERTIA, "5. Les solides usuels")
HUYGENS = (_INERTIA, "6. Changer de point\u00a0: le théorème de Huygens")
ASSEMBLING = (_INERTIA, "7. Assembler, percer")
MOMENTUM = (_INERTIA, "9. Le moment cinétique")
ENERGY = (_INERTIA, "10. L’énergie cinétique")
THEOREMS = (_PFD, "3. Les quatre théorèmes généraux")
METHOD = (_PFD, "4. Trois types de problèmes, une méthode")
CHOOSING = (_PFD, "8. Choisir l’isolement et l’équation")
MOVING = ("05_reperes_non_galileens", "1. La composition des accélérations")
INERTIAL = ("05_reperes_non_galileens", "2. Le PFD dans un repère mobile")
POWERS = ("08_energetique", "2. La puissance d’une action")
EQUIVALENT = ("08_energetique", "5. Inertie et masse équivalentes")
EFFICIENCY = ("08_energetique", "6. Le rendement")
FRICTION = ("09_statique", "5. Les lois de Coulomb")
PLACES = {"point": TORSORS, "basis": BASES, "sine_cosine": BASES}  # by kind of verdict
PLACES |= {"huygens": HUYGENS, "products": MATRIX}


class Fault(NamedTuple):
    """A fault `applies` to the terms of a derivation that have that role.

    `replay` is the factor that such a term gets: 0 if it is left out, −1 if it is reversed. Where
    the term is a symbol, `replay` is a function that gives what is put in the place of what.
    """

    id: str
    applies: str
    replay: Any
    clause: str
    advice: str = ""
    place: Place | None = None
    doubt: int = 0
    kind: str = "method"
    reach: int = ANY_STEP  # the most steps before the result at which it is worth naming

    def cause(self, words: Words, depth: int) -> Cause:
        """Its sentences, with a term's words in the place of each <name>."""
        clause, advice = self.clause, self.advice
        for name, text in words.items():
            clause, advice = (sentence.replace(f"<{name}>", text) for sentence in (clause, advice))
        outcome = {LEFT_OUT: "missing_term", REVERSED: "term_sign"}.get(self.replay, "")
        return Cause(self.id, clause, advice, self.place, self.doubt, self.kind, depth, outcome)


LEFT_OUT, REVERSED, HALVED = 0, -1, sp.S.Half
DOUBLED = ADDED = 2  # a term that the right derivation lacks is given as what it adds


def _times(factor: Any) -> Callable[[Any], dict[Any, Any]]:
    return lambda symbols: {symbol: factor * symbol for symbol in symbols}


def _to(change: Callable[[Any], Any]) -> Callable[[Any], dict[Any, Any]]:
    return lambda symbols: {symbol: sp.S(change(symbol)) for symbol in symbols}


def _swapped(pair: Any) -> dict[Any, Any]:
    return dict(zip(pair, pair[::-1], strict=True))


_AS_GIVEN = dict
_BOUR = r"Un vecteur d’une base qui tourne a une dérivée : $\vec\Omega \wedge \vec u$."
_ORDER = r"L’ordre compte : $\vec z \wedge \vec x = \vec y$, mais $\vec z \wedge \vec y = -\vec x$."
_BABAR = r"$\vec M_B = \vec M_A + \overrightarrow{BA} \wedge \vec R$."
_WHO = r"$\vec V(P \in 1/2) = -\vec V(P \in 2/1)$ : regardez qui bouge par rapport à qui."
_CORIOLIS = r"Elle vaut $2\,\vec\Omega \wedge \vec V_\text{relative}$."
_CHASLES = r"Suivez le chemin point par point : $\overrightarrow{BA} = -\overrightarrow{AB}$."
_FIGURE = "Refaites la figure plane avec un petit angle positif."
_PRODUCTS = r"Hors de la diagonale, la matrice contient $-D$, $-E$ et $-F$."
_HUYGENS = "le terme de Huygens, qui fait le transport depuis le centre d’inertie,"
_TABLE = "Reprenez le tableau des solides usuels."
_CENTRES = "Placez d’abord chaque centre d’inertie sur le schéma."
_MEAN = "Le centre d’inertie est le barycentre des morceaux, affectés de leurs masses."
_BALANCE = "Faites le tour de tout ce qui touche le système isolé."
_VERTICAL = "Reprenez le bilan des actions extérieures, et le sens de la verticale."
_LEVER = r"Le moment en $O$ d’une force en $P$ est $\overrightarrow{OP} \wedge \vec F$."
_RATIO = "Une inertie ramenée à un autre arbre garde son énergie cinétique."
_LOSSES = "La puissance qui sort est celle qui entre, multipliée par le rendement."
_SLIP = "Il s’oppose au glissement, ou à celui qui tend à se produire."

# fmt: off
_TABLE_OF_FAULTS = [
    # Kinematics
    Fault("bour", "bour", LEFT_OUT, "le terme de Bour est oublié", _BOUR, DERIVING),
    Fault("cross_product", "bour", REVERSED,
          "un produit vectoriel est pris à l’envers", _ORDER, DERIVING),
    Fault("cross_product", "one_product", REVERSED,
          "un produit vectoriel est pris à l’envers", _ORDER, DERIVING, doubt=WEAK),
    Fault("turning_rate", "turning_rate", ADDED,
          "la dérivée d’un vecteur unitaire perd sa vitesse de rotation", _BOUR, DERIVING,
          doubt=WEAK, reach=2),
    Fault("same_direction", "same_direction", ADDED,
          "la dérivée d’un vecteur unitaire garde la direction de ce vecteur",
          f"Elle lui est perpendiculaire. {_BOUR}", DERIVING, doubt=WEAK, reach=2),
    Fault("fixed_vector", "fixed_vector", ADDED, "on dérive $<unit>$ comme s’il tournait",
          "Il est fixe dans le repère où l’on dérive.", DERIVING, doubt=WEAK, reach=1),
    Fault("other_axis", "other_axis", ADDED, "la rotation $<rate>$ est portée par $<unit>$",
          "Son axe est le vecteur commun aux deux bases, normal à la figure plane.", BASES,
          doubt=WEAK, reach=0),
    Fault("relative_angle", "relative_angle", _AS_GIVEN,
          "l’angle $<angle>$ est compté depuis une autre base, et s’ajoute alors à $<other>$",
          "Regardez sur sa figure plane entre quels axes il est mesuré.", BASES, doubt=WEAK),
    Fault("relative_angle", "whole_angle", _AS_GIVEN,
          "l’angle $<angle>$ est compté depuis une autre base, et contient alors $<other>$",
          "Regardez sur sa figure plane entre quels axes il est mesuré.", BASES, doubt=WEAK),
    Fault("chain_rule", "only_rate", _to(lambda _: 1),
          "on dérive par rapport à $<variable>$ et non au temps, ce qui perd le facteur $<rate>$",
          "", DERIVING, doubt=WEAK),
    Fault("no_dot", "rates", _to(lambda rate: rate.expr),
          "on écrit les paramètres à la place de leurs dérivées", "", DERIVING, doubt=WEAK),
    Fault("from_the_origin", "from_the_origin", ADDED,
          "le rayon de la rotation est compté depuis $<origin>$, et non depuis l’axe",
          "L’accélération centripète est perpendiculaire à l’axe.", ACCELERATION),
    Fault("other_spin", "other_spin", ADDED,
          "la formule de Bour est écrite avec la rotation d’un autre repère",
          "Il y faut celle de la base où sont écrites les composantes.", DERIVING, doubt=WEAK),
    Fault("transport", "transport", LEFT_OUT,
          "le terme de transport (changement de point) manque", _BABAR, TORSORS),
    Fault("start_velocity", "start_velocity", LEFT_OUT,
          "le point $<point>$ est pris pour un point fixe", _BABAR, TORSORS),
    Fault("start_velocity", "passing_velocity", LEFT_OUT,
          "on part de $<point>$, en prenant pour un point fixe le point du solide qui s’y trouve",
          _BABAR, TORSORS, doubt=WEAK),
    Fault("followed", "followed", ADDED,
          "on dérive la position de $<point>$, qui n’est pas fixe dans le solide",
          "Il faut la vitesse du point du solide qui s’y trouve : passez par un point fixe.",
          COMPOSING),
    Fault("centripetal_sign", "centripetal", REVERSED,
          "l’accélération centripète est dirigée vers l’extérieur, ou la force centrifuge vers "
          "l’axe", "", ACCELERATION),
    Fault("transport", "mass_transport", LEFT_OUT,
          "le terme de transport depuis le centre d’inertie (celui de Huygens) manque",
          _BABAR, TORSORS),
    *(
        Fault("transport_sign", role, REVERSED,
              "le produit vectoriel du changement de point est à l’envers, ou son vecteur de sens "
              "opposé", _BABAR, TORSORS)
        for role in ("mass_transport", "transport")
    ),
    Fault("lever", "shift_leg", LEFT_OUT,
          "le bras de levier du changement de point, depuis $<point>$, est faux selon $<unit>$",
          _BABAR, TORSORS, doubt=WEAK),
    Fault("transport_sign", "shift_leg", REVERSED,
          "dans le changement de point depuis $<point>$, le terme qui vient de $<unit>$ a le "
          "mauvais signe", _ORDER, TORSORS, doubt=WEAK),
    Fault("opposite_motion", "motion", REVERSED, "on prend le mouvement inverse", _WHO, COMPOSING),
    Fault("opposite_motion", "absolute_motion", REVERSED,
          "on prend le mouvement inverse", _WHO, COMPOSING, doubt=WEAK, reach=0),
    Fault("absolute_motion", "reference_motion", ADDED,
          "on calcule par rapport au bâti", "", COMPOSING),
    Fault("relative_only", "carried", LEFT_OUT,
          "on calcule par rapport au repère $<frame>$, en oubliant son mouvement d’entraînement",
          "", COMPOSING),
    Fault("relative", "relative", LEFT_OUT,
          "le mouvement relatif, par rapport au repère $<frame>$, est oublié", "", COMPOSING),
    *(
        Fault("opposite_motion", role, REVERSED,
              "un des mouvements composés est pris à l’envers", _WHO, COMPOSING, doubt=WEAK)
        for role in ("carried", "relative")
    ),
    Fault("transport_term", "carried_term", LEFT_OUT,
          "le terme d’entraînement du repère $<frame>$ est oublié", "", MOVING),
    Fault("transport_term_sign", "carried_sign", REVERSED,
          "l’accélération d’entraînement du repère $<frame>$, ou sa force d’inertie, a le mauvais "
          "signe", "", INERTIAL, doubt=WEAK),
    Fault("coriolis", "coriolis", LEFT_OUT,
          "l’accélération de Coriolis est oubliée", _CORIOLIS, MOVING),
    Fault("coriolis_factor", "coriolis", HALVED,
          "le 2 de l’accélération de Coriolis est oublié", _CORIOLIS, MOVING),
    Fault("coriolis_sign", "coriolis", REVERSED,
          "l’accélération de Coriolis a le mauvais signe", _CORIOLIS, MOVING),
    Fault("steady", "acceleration", _times(0),
          "la vitesse $<speed>$ est prise pour une constante, sans accélération",
          "", ACCELERATION, doubt=WEAK),
    Fault("steady", "accelerations", _times(0),
          "toutes les vitesses sont prises pour des constantes", "", ACCELERATION, doubt=WEAK),
    Fault("still", "variable", _times(0),
          "le mouvement de paramètre $<variable>$ est oublié", "", COMPOSING, doubt=WEAK),
    Fault("not_derived", "inner", LEFT_OUT, "on oublie de dériver $<inner>$",
          "Il dépend du temps.", DERIVING, doubt=WEAK),
    Fault("derivative_sign", "inner_wave", REVERSED, "la dérivée de $<inner>$ a le mauvais signe",
          r"$\sin' = \cos$, mais $\cos' = -\sin$.", DERIVING),
    Fault("chain_rule", "inner_rate", ADDED,
          "on dérive un sinus ou un cosinus sans le facteur $<rate>$",
          "C’est une fonction composée du temps.", DERIVING),
    Fault("chain_rule", "inner_slope", ADDED, "on oublie de multiplier par la dérivée de $<inner>$",
          "$(u^2)' = 2\\,u\\,u'$.", DERIVING),
    Fault("square_rate", "inner_square", HALVED,
          "le 2 de la dérivée du carré de $<inner>$ est oublié",
          "$(u^2)' = 2\\,u\\,u'$.", DERIVING, doubt=WEAK),
    Fault("projection", "stretching", ADDED,
          "on prend toute la vitesse d’une extrémité, sans la projeter sur le segment",
          "Seule sa composante le long du segment l’allonge.", CLOSING),
    Fault("half", "inner_root", DOUBLED, "le ½ de la dérivée d’une racine est oublié",
          r"$(\sqrt u)' = u' / (2\sqrt u)$.", DERIVING),
    # Closures and projections
    Fault("oblique_norm", "oblique_norm", ADDED,
          "la norme est calculée sans le double produit, comme si les termes étaient orthogonaux",
          "Écrivez d’abord le vecteur dans une seule base.", BASES),
    Fault("double_product", "double_product", ADDED,
          "le 2 du double produit est oublié, dans le carré d’une norme", "", BASES),
    Fault("signed_size", "signed_size", ADDED, "on garde le signe d’une composante",
          "Une norme, ou une valeur absolue, est positive."),
    Fault("one_component", "one_component", ADDED,
          "on donne une seule composante à la place de la norme", doubt=WEAK),
    Fault("added_norm", "added_norm", ADDED, "les composantes sont ajoutées, et non leurs carrés",
          "", BASES),
    Fault("projection", "waves", lambda waves: dict.fromkeys(waves, sp.S.One),
          "rien n’est projeté : les sinus et cosinus de $<angle>$ manquent", _FIGURE, BASES,
          doubt=WEAK),
    Fault("leg_sign", "leg", REVERSED,
          "un des vecteurs de la chaîne est pris avec le mauvais signe", _CHASLES, CLOSING),
    Fault("leg", "leg", LEFT_OUT,
          "un vecteur porté par $<unit>$ manque dans la chaîne", _CHASLES, CLOSING),
    Fault("projection_sign", "wrong_way", _AS_GIVEN,
          "la projection tourne de l’angle $<angle>$ dans le mauvais sens, ce qui change le signe "
          "de son sinus", _FIGURE, BASES),
    Fault("unturned", "unturned", _AS_GIVEN,
          "des composantes passent d’une base à l’autre sans la projection d’angle $<angle>$",
          _FIGURE, BASES),
    Fault("projection", "wave", _to(lambda _: 1),
          "une projection est oubliée, et son $<wave>$ avec elle", _FIGURE, BASES, doubt=WEAK),
    Fault("projection", "wave_square", _to(lambda square: square.base),
          "$<wave>$ n’est compté qu’une fois, alors qu’on projette deux fois", _FIGURE, BASES,
          doubt=WEAK),
    Fault("sine_cosine", "waves", _swapped,
          "le sinus et le cosinus de l’angle $<angle>$ sont échangés", _FIGURE, BASES,
          doubt=WEAK, kind="sine_cosine"),
    Fault("quarter_turn", "quarter_turn", _AS_GIVEN,
          "l’angle $<angle>$ est compté depuis un autre axe, ce qui échange sinus et cosinus",
          _FIGURE, BASES, doubt=WEAK, kind="sine_cosine"),
    Fault("other_angle", "between", _AS_GIVEN, "on prend l’angle $<other>$ au lieu de $<angle>$",
          "Placez les deux directions sur une même figure plane.", BASES, doubt=WEAK),
    Fault("other_root", "added_root", _times(-1),
          "on garde l’autre solution de l’équation, avec le signe opposé devant la racine",
          "Testez votre résultat dans la position de la figure.", CLOSING, doubt=WEAK),
    Fault("sine_cosine", "tangent", _to(lambda tangent: 1 / tangent),
          "la tangente est inversée : le sinus et le cosinus sont échangés",
          _FIGURE, BASES, doubt=WEAK),
    Fault("sine_for_tangent", "arctangent", _to(lambda angle: sp.asin(*angle.args)),
          "un sinus est pris pour une tangente", _FIGURE, BASES, doubt=WEAK),
    Fault("small_angle", "arctangent", _to(lambda angle: angle.args[0]),
          "l’angle est confondu avec sa tangente", "Il reste à prendre l’arc tangente.",
          doubt=WEAK),
    Fault("sine_for_tangent", "tangent", _to(lambda tangent: sp.sin(*tangent.args)),
          "un sinus est pris pour une tangente : il manque la division par le cosinus",
          _FIGURE, BASES, doubt=WEAK),
    # Transmissions
    Fault("mesh_sign", "mesh", REVERSED,
          "le signe est faux pour <mesh>, donc aussi la raison dans une formule de Willis",
          "Un contact extérieur inverse la rotation ; un contact intérieur la garde.", GEARS),
    Fault("inverse_teeth", "inverse_mesh", ADDED,
          "on prend le rapport inverse des nombres de dents, ou des rayons, pour <mesh>",
          "La plus petite roue tourne le plus vite.", GEARS),
    Fault("no_stage", "no_mesh", ADDED, "on oublie <mesh>", "", GEARS),
    Fault("added_stages", "added_stages", ADDED,
          "on ajoute les rapports des étages, avant et après le solide $<shaft>$",
          "Ils se multiplient.", GEARS),
    Fault("fixed_axes", "carrier", LEFT_OUT,
          "la rotation du porte-satellite est oubliée, comme si les axes étaient fixes",
          "Ils ne le sont que par rapport à lui : passez par la formule de Willis.", GEARS),
    Fault("other_held", "other_held", ADDED,
          "on prend un rapport qui suppose $<held>$ bloqué",
          "Ici, c’est $<right>$ qui l’est. Passez par la formule de Willis.", GEARS),
    Fault("basic_ratio", "basic_ratio", ADDED,
          "on donne la raison de base, celle qu’on voit depuis le porte-satellite",
          "Elle sert dans la formule de Willis, qu’il reste à résoudre.", GEARS),
    Fault("from_the_carrier", "from_the_carrier", ADDED,
          "la vitesse est prise par rapport au porte-satellite $<carrier>$",
          "Il reste à composer avec la rotation de celui-ci.", GEARS),
    Fault("one_wheel", "one_wheel", ADDED,
          "les deux roues du solide $<wheel>$ sont prises pour une seule, dont les dents se "
          "simplifient", "Chaque engrènement a la sienne.", GEARS),
    Fault("swapped_wheels", "swapped_wheels", ADDED,
          "les deux roues du solide $<wheel>$ sont échangées",
          "Regardez laquelle engrène avec quoi.", GEARS),
    Fault("inverse", "opposite_inverse", ADDED,
          "on prend le rapport inverse, avec le mauvais signe", "", GEARS),
    Fault("turn", "pi", _to(lambda _: sp.S.Half),
          r"le $2\pi$ d’un tour est oublié", r"Un tour fait $2\pi$ radians.", SCREWS, doubt=WEAK),
    Fault("inverse_screw", "pitch", _to(lambda pitch: 4 * sp.pi**2 / pitch),
          "la loi de la liaison hélicoïdale est écrite à l’envers",
          r"L’écrou avance de $p/(2\pi)$ par radian.", SCREWS),
    Fault("inverse_ratio", "ratio", _to(lambda ratio: 1 / ratio),
          "le rapport de vitesses $<ratio>$ est inversé", "", EQUIVALENT),
    Fault("other_speed", "ratio", _to(lambda _: 1),
          "la vitesse d’un solide est prise pour celle d’un autre, sans le rapport $<ratio>$",
          "", EQUIVALENT),
    # Inertia
    Fault("huygens", "huygens", LEFT_OUT,
          f"{_HUYGENS} est oublié", "Tout doit être ramené au même point.", HUYGENS,
          kind="huygens"),
    Fault("huygens_sign", "huygens", REVERSED, f"{_HUYGENS} a le mauvais signe",
          "On l’ajoute en quittant le centre d’inertie, et on le retranche en y revenant.",
          HUYGENS, kind="huygens"),
    Fault("huygens_twice", "huygens", DOUBLED,
          "le terme de Huygens est compté deux fois, ou vaut le double", "", HUYGENS, doubt=WEAK),
    Fault("huygens_distance", "huygens_distance", ADDED,
          "le terme de Huygens prend la distance entre les deux points",
          "Il y faut la distance entre les deux axes : un décalage le long de l’axe ne compte pas.",
          HUYGENS, kind="huygens"),
    Fault("huygens_leg", "centre_leg", ADDED,
          "la distance au centre d’inertie d’un morceau est comptée sans <length>",
          _CENTRES, HUYGENS, doubt=WEAK),
    Fault("huygens_leg", "leg_size", ADDED,
          "la distance au centre d’inertie d’un morceau est fausse du simple au double",
          _CENTRES, HUYGENS, doubt=WEAK),
    Fault("huygens_distance", "own_coordinate", ADDED,
          "le terme de Huygens prend la coordonnée le long de l’axe, et non la distance à l’axe",
          "Autour de $x$, il vaut $m\\,(y^2 + z^2)$.", HUYGENS, doubt=WEAK),
    Fault("double_product", "squared_legs", ADDED,
          "la distance du terme de Huygens est élevée au carré sans son double produit",
          "", HUYGENS),
    Fault("huygens_power", "unsquared_half", ADDED,
          "dans le terme de Huygens, le coefficient de la distance n’est pas élevé au carré",
          "$(L/2)^2 = L^2/4$.", HUYGENS),
    Fault("added_norm", "added_legs", ADDED,
          "deux décalages perpendiculaires sont ajoutés, et non leurs carrés", "", HUYGENS),
    Fault("other_side", "other_side", ADDED,
          "un morceau est placé du mauvais côté : une de ses coordonnées change de signe",
          "Relevez-les sur le schéma.", HUYGENS, doubt=WEAK),
    Fault("huygens_mass", "huygens_mass", ADDED,
          "le terme de Huygens d’un morceau est écrit avec la masse totale",
          "Chaque morceau se transporte avec sa propre masse.", HUYGENS, kind="huygens"),
    Fault("huygens_power", "huygens_power", ADDED,
          "la distance du terme de Huygens n’est pas élevée au carré", "", HUYGENS),
    Fault("huygens_shortcut", "huygens_shortcut", ADDED,
          "le théorème de Huygens est appliqué à partir de $<other>$",
          "L’un des deux points doit être le centre d’inertie.", HUYGENS, kind="huygens"),
    Fault("inertia_elsewhere", "inertia_elsewhere", ADDED, "on donne l’inertie en $<other>$",
          "Il manque le terme de Huygens qui la ramène en $<point>$.", HUYGENS, kind="huygens"),
    Fault("not_central", "not_central", ADDED,
          "une inertie donnée en un autre point sert comme si elle l’était au centre d’inertie",
          "Elle contient déjà son transport, ou terme de Huygens.", HUYGENS, kind="huygens"),
    *(
        Fault(name, role, replay, clause, _PRODUCTS, MATRIX, kind="products")
        for name, factor, clause in (
            ("products_sign", REVERSED, "les produits d’inertie ont le mauvais signe"),
            ("no_products", LEFT_OUT, "les produits d’inertie sont oubliés"),
        )
        for role, replay in (("products", factor), ("product_symbols", _times(factor)))
    ),
    Fault("products_sign", "product", REVERSED, "un produit d’inertie a le mauvais signe",
          _PRODUCTS, MATRIX, kind="products"),
    Fault("products_order", "product_pair", _swapped, "deux produits d’inertie sont échangés",
          r"$D = \int yz\,\mathrm dm$, $E = \int xz\,\mathrm dm$ et $F = \int xy\,\mathrm dm$.",
          MATRIX, kind="products"),
    *(
        Fault("other_axes", role, ADDED, "un moment d’inertie est attribué au mauvais axe",
              "Chacun mesure la distance de la matière à son axe.", MATRIX, doubt=doubt)
        for role, doubt in (("other_axes", 0), ("other_entry", WEAK))
    ),
    Fault("point_mass", "own_inertia", LEFT_OUT,
          "l’inertie propre d’un solide est oubliée, comme pour un point matériel", "", MATRIX),
    *(
        Fault("diameter", role, replay, "un diamètre et un rayon sont confondus", "", SHAPES)
        for role, replay in (("radius", 4), ("ball", 4), ("radii", _times(2)))
    ),
    *(
        Fault("hollow", role, factor,
              "on prend la formule d’un solide creux pour un solide plein", _TABLE, SHAPES)
        for shape, factor in (("radius", 2), ("ball", sp.Rational(5, 3)))
        for role in (shape, f"spun_{shape}")
    ),
    Fault("other_axes", "diameters", ADDED,
          "le terme de rayon est le même autour d’un diamètre qu’autour de l’axe",
          "Il y est deux fois plus petit.", SHAPES, doubt=WEAK),
    Fault("no_radius", "radius", LEFT_OUT,
          "un rayon est négligé, comme dans la formule d’une tige", _TABLE, SHAPES),
    Fault("no_length", "length", LEFT_OUT,
          "une longueur est négligée, comme dans la formule d’un disque ou d’une plaque mince",
          _TABLE, SHAPES),
    *(
        Fault("from_the_end", role, 4, "un terme en $L^2/12$ est pris en $L^2/3$",
              "Ce dernier vaut à une extrémité, ou si $L$ est la demi-longueur.", SHAPES)
        for role in ("length", "spun_length")
    ),
    *(
        Fault("other_shape", role, sp.Rational(factor),
              "on prend le coefficient d’une autre formule, celui d’un disque pour une tige par "
              "exemple", _TABLE, SHAPES, doubt=WEAK * (role == "one_formula"))
        for role, factors in {
            "length": "1/4 12", "radius": "1/2", "ball": "5/4 5/2", "one_formula": "3/2 2/3 3 6 1/4"
        }.items()
        for factor in factors.split()
    ),
    *(
        Fault("piece", role, replay, "un morceau du solide est oublié", "", ASSEMBLING)
        for role, replay in (("piece", LEFT_OUT), ("no_piece", ADDED))
    ),
    *(
        Fault("no_hole", role, replay, "le trou est oublié", "", ASSEMBLING)
        for role, replay in (("hole", LEFT_OUT), ("no_hole", ADDED))
    ),
    *(
        Fault("added_hole", role, replay,
              "le trou est ajouté", "Il compte comme une masse négative.", ASSEMBLING)
        for role, replay in (("hole", REVERSED), ("added_hole", ADDED))
    ),
    Fault("piece", "no_first_moment", ADDED,
          "un morceau compte dans la masse totale, mais manque au numérateur", _MEAN, ASSEMBLING),
    Fault("no_hole", "whole_mass", ADDED, "la masse du trou n’est pas retirée de la masse totale",
          _MEAN, ASSEMBLING),
    Fault("unweighted", "unweighted", ADDED,
          "les centres ne sont pas pondérés par les masses", _MEAN, ASSEMBLING),
    Fault("undivided", "undivided", ADDED,
          "on ne divise pas par la masse totale", _MEAN, ASSEMBLING),
    Fault("undivided", "one_mass", ADDED,
          "on divise par la masse d’un morceau, et non par la masse totale", _MEAN, ASSEMBLING),
    # Kinetics
    Fault("solid", "solid", LEFT_OUT, "l’inertie du solide <solid> est oubliée", "", THEOREMS),
    Fault("solid", "other_solids", LEFT_OUT,
          "seule l’inertie du solide <solid> est comptée, et celle des autres oubliée",
          "", THEOREMS),
    Fault("no_translation", "centre_motion", LEFT_OUT,
          "on ne compte que la rotation du solide <solid>, sans le mouvement de son centre "
          "d’inertie", "", THEOREMS, doubt=WEAK),
    Fault("solid_sign", "solid", REVERSED, "l’inertie du solide <solid> est retranchée",
          "Les inerties s’ajoutent, quel que soit le sens du mouvement.", THEOREMS, doubt=WEAK),
    Fault("mass", "mass", ADDED, "la masse n’est pas mise en facteur", "", THEOREMS, doubt=WEAK),
    Fault("total_mass", "total_mass", _AS_GIVEN,
          "une masse manque dans la masse totale", "", THEOREMS, doubt=WEAK),
    Fault("kinetic", "kinetic", ADDED,
          "on s’arrête au torseur cinétique", "Il reste à dériver.", THEOREMS),
    Fault("fixed_point", "fixed_point", ADDED,
          "$<point>$ est traité comme un point fixe du solide, alors qu’il ne l’est pas",
          "Passez par le centre d’inertie, puis changez de point.", MOMENTUM),
    Fault("fixed_point", "accelerated_point", LEFT_OUT,
          "$<point>$ est traité comme un point fixe, alors qu’il est mobile et accélère",
          "Passez par le centre d’inertie, puis changez de point.", THEOREMS),
    Fault("moving_point", "moving_point", LEFT_OUT,
          "on dérive le moment cinétique en $<point>$ sans voir que ce point est mobile",
          r"Il s’ajoute alors $m\,\vec V(A) \wedge \vec V(G)$, en un point $A$.", THEOREMS),
    Fault("centrifugal", "centrifugal", ADDED,
          "une force centrifuge est ajoutée alors que le repère est galiléen",
          "L’accélération en tient déjà compte.", INERTIAL),
    Fault("inertial_sign", "inertial_force", REVERSED,
          "une force d’inertie garde le signe de son accélération", "", INERTIAL),
    Fault("transport_term", "transport_force", LEFT_OUT,
          "la force d’inertie d’entraînement est oubliée", "", INERTIAL),
    Fault("not_frozen", "not_frozen", ADDED,
          "le mouvement relatif, et avec lui le terme de Coriolis, est compté dans l’entraînement",
          "Le point coïncidant est fixe dans le repère mobile.", MOVING),
    Fault("coriolis_speed", "absolute_speed", ADDED,
          "le terme de Coriolis est calculé avec la vitesse absolue", _CORIOLIS, MOVING),
    *(
        Fault("law_sign", role, replay, "la relation qui donne $<variable>$ a le mauvais signe",
              "Faites bouger le mécanisme en pensée, dans le sens positif.", COMPOSING)
        for role, replay in (("law", ADDED), ("tied", _times(-1)))
    ),
    Fault("relation_sign", "relation", REVERSED,
          "la relation qui donne $<left>$ a le mauvais signe"),
    Fault("other_speed", "law_ratio", ADDED,
          "la relation qui donne $<variable>$ perd son rayon, ou son rapport", "", COMPOSING),
    # Actions
    Fault("action", "action", LEFT_OUT, "on oublie <what>", _BALANCE, METHOD),
    Fault("action_sign", "action", REVERSED, "on compte <what> dans le sens opposé",
          "Comptez ce que subit le système isolé, et non l’action réciproque.", METHOD),
    *(
        Fault(name, role, factor, clause, doubt=doubt)
        for role, doubt in (("component", WEAK), ("addend", 0))
        for name, factor, clause in (
            ("action", LEFT_OUT, "on oublie <what>"),
            ("action_sign", REVERSED, "on compte <what> dans le sens opposé"),
        )
    ),
    *(
        Fault(name, role, replay, clause, _VERTICAL, METHOD)
        for name, factor, clause in (
            ("weight", LEFT_OUT, "<what> est oublié"),
            ("weight_sign", REVERSED, "<what> est compté dans le mauvais sens"),
        )
        for role, replay in (("weight", factor), ("gravity", _times(factor)))
    ),
    Fault("mass_for_weight", "gravity", _to(lambda _: 1),
          "une masse et un poids sont confondus", r"Le poids vaut $m\,g$.", METHOD),
    Fault("other_basis", "other_basis", ADDED,
          "les composantes <of> sont prises dans la base $<frame>$, sans projection",
          _FIGURE, BASES, doubt=WEAK),
    Fault("reaction", "effort", REVERSED,
          "on donne l’action réciproque de celle qui est demandée",
          "L’action de 2 sur 1 est l’opposée de celle de 1 sur 2.", METHOD),
    Fault("statics", "dynamics", LEFT_OUT,
          "on écrit un équilibre, sans les termes d’inertie",
          "Une vitesse nulle, ou constante, n’annule pas toutes les accélérations.", THEOREMS),
    Fault("statics", "half_dynamics", LEFT_OUT,
          "le théorème <half> est écrit comme à l’équilibre, sans son terme d’inertie",
          "", THEOREMS),
    Fault("dynamics_sign", "accelerations_sign", REVERSED,
          "les termes d’inertie ont le mauvais signe, l’accélération étant comptée en sens opposé",
          "Regardez le sens de l’axe qui la mesure.", THEOREMS, doubt=WEAK),
    Fault("other_point", "elsewhere", ADDED, "on applique <what> en $<other>$",
          "Il s’applique au centre d’inertie.", METHOD),
    *(
        Fault("shared", role, ADDED,
              "la charge est partagée également entre les deux appuis, comme si elle était au "
              "milieu", "Écrivez le moment en l’un des deux.", METHOD)
        for role in ("shared", "halves")
    ),
    Fault("other_support", "other_support", ADDED, "on calcule <what>, celle de l’autre appui",
          "Le moment en un appui donne l’action de l’autre.", CHOOSING),
    Fault("other_support", "mirrored", ADDED,
          "les distances <of> aux deux appuis sont échangées",
          "L’appui le plus proche de la charge en porte le plus.", METHOD),
    Fault("action", "resultant_instead", ADDED,
          "on écrit la résultante selon $<unit>$, en oubliant <what>",
          "Pour éviter cette inconnue, écrivez plutôt le moment en son point.", CHOOSING),
    Fault("not_in_resultant", "in_the_resultant", LEFT_OUT, "on oublie <what> dans la résultante",
          _BALANCE, METHOD),
    Fault("resultant_sign", "in_the_resultant", REVERSED,
          "on compte <what> dans le sens opposé, dans la résultante", "", METHOD, doubt=WEAK),
    Fault("no_moment", "moment", LEFT_OUT, "le moment <of> est oublié", _LEVER, TORSORS),
    Fault("moment_sign", "moment", REVERSED,
          "le moment <of> est de sens opposé, son produit vectoriel étant à l’envers",
          _LEVER, TORSORS),
    *(
        Fault("lever", "moment", factor, "un bras de levier est faux du simple au double",
              _LEVER, TORSORS, doubt=WEAK, reach=2)
        for factor in (DOUBLED, HALVED)
    ),
    Fault("no_lever", "no_lever", ADDED, "le bras de levier <of> est oublié", _LEVER, TORSORS),
    *(
        Fault("lever", "lever_leg", factor,
              "le bras de levier <of> est faux selon $<unit>$", _LEVER, TORSORS, doubt=WEAK)
        for factor in (LEFT_OUT, REVERSED, DOUBLED)
    ),
    Fault("other_lever", "other_lever", ADDED,
          "le bras de levier <of> n’est pas compté depuis le même point que les autres",
          "Tous les moments d’une équation se prennent au même point.", TORSORS, doubt=WEAK),
    Fault("friction_sign", "friction", _times(-1),
          "le frottement est dans le mauvais sens", _SLIP, FRICTION),
    Fault("no_friction", "friction", _times(0), "le frottement est oublié", _SLIP, FRICTION),
    Fault("inverse_friction", "friction", _to(lambda f: 1 / f),
          "la loi de Coulomb est écrite à l’envers", "À la limite, $T = f\\,N$.", FRICTION),
    # Energy
    Fault("power_sign", "power", REVERSED, "une puissance a le mauvais signe",
          "Une action qui s’oppose au mouvement, comme un poids qui monte, a une puissance "
          "négative.", POWERS),
    Fault("no_translation", "translation", LEFT_OUT,
          "l’énergie du centre d’inertie est oubliée", "", ENERGY),
    Fault("huygens_twice", "translation", DOUBLED,
          "l’énergie du centre d’inertie est comptée deux fois",
          "Une inertie prise en un point fixe la contient déjà.", ENERGY, doubt=WEAK),
    *(
        Fault("no_rotation", role, LEFT_OUT, "l’énergie de rotation est oubliée", "", ENERGY)
        for role in ("rotation", "whole_rotation")
    ),
    Fault("half", "energy", DOUBLED, "le ½ d’une énergie cinétique est oublié", "", ENERGY),
    Fault("half_kept", "equivalent_inertia", HALVED,
          "on garde le ½ de l’énergie cinétique dans l’inertie équivalente", "", EQUIVALENT),
    Fault("half_kept", "gain", HALVED, "on garde le ½ de l’énergie cinétique en la dérivant",
          r"La dérivée de $\omega^2$ est $2\,\omega\,\dot\omega$.", EQUIVALENT),
    Fault("other_shaft", "other_shaft", ADDED, "l’inertie est ramenée à un autre arbre",
          "Mettez en facteur la vitesse de celui que l’énoncé désigne.", EQUIVALENT),
    Fault("unsquared_ratio", "ratio_unsquared", ADDED,
          "un rapport de vitesses n’est pas élevé au carré", _RATIO, EQUIVALENT),
    Fault("inverse_ratio", "ratio_inverted", ADDED,
          "un rapport de vitesses est inversé", _RATIO, EQUIVALENT),
    Fault("no_ratio", "ratio_absent", ADDED,
          "une inertie est ajoutée sans son rapport de transmission", _RATIO, EQUIVALENT),
    Fault("constant_inertia", "varying_inertia", LEFT_OUT,
          "l’inertie équivalente est prise pour une constante",
          "Elle varie avec la position : il faut la dériver aussi.", EQUIVALENT),
    Fault("half", "varying_inertia", DOUBLED,
          "le ½ de l’énergie cinétique est perdu en dérivant l’inertie équivalente",
          "", EQUIVALENT),
    Fault("other_speed", "other_speed", ADDED,
          "la puissance <of> est calculée avec la vitesse d’un autre solide, sans le rapport "
          "$<ratio>$", "Une action travaille dans le mouvement du solide qui la subit.", POWERS),
    Fault("no_efficiency", "no_efficiency", ADDED, "le rendement est oublié", _LOSSES, EFFICIENCY),
    Fault("inverse_efficiency", "inverse_efficiency", ADDED,
          "le rendement est inversé : on multiplie au lieu de diviser, ou le contraire",
          _LOSSES, EFFICIENCY),
    Fault("losses", "upstream", ADDED, "on place <what> en aval des pertes",
          "Ce qui reste en amont ne traverse pas la transmission.", EFFICIENCY),
    Fault("losses", "downstream", ADDED, "les pertes ne portent pas sur <what>",
          "Toute la puissance qui va à la charge traverse la transmission.", EFFICIENCY),
    # Any formula
    Fault("inverse", "inverse", ADDED, "on prend le rapport inverse"),
    *(
        Fault("no_root", role, replay, "une racine carrée est oubliée")
        for role, replay in (("square", ADDED), ("root", _to(lambda root: root**2)))
    ),
    Fault("inverse", "root", _to(lambda root: 1 / root),
          "le rapport qui est sous la racine est inversé", doubt=WEAK),
    Fault("root", "root_of", ADDED, "on prend la racine alors qu’on attend le carré"),
    Fault("no_square", "squared", _to(lambda x: x.base ** (x.exp / 2)),
          "le carré de $<symbol>$ est oublié", doubt=WEAK),
    Fault("constant", "constant", LEFT_OUT, "une constante d’intégration est oubliée",
          "Testez les conditions initiales.", doubt=WEAK),
    Fault("half", "time_square", DOUBLED, "le ½ est oublié en intégrant $t$",
          "Une primitive de $t$ est $t^2/2$.", doubt=WEAK),
    Fault("chain_rule", "pulsation", ADDED,
          "un facteur $<symbol>$ est perdu en dérivant, ou en intégrant, par rapport au temps",
          "", DERIVING, doubt=WEAK),
    Fault("half", "share", ADDED, "on oublie de diviser par <number>",
          "Vérifiez les ½, et qu’aucun diamètre ne sert de rayon.", doubt=WEAK),
    Fault("lost_factor", "pair", HALVED, "on oublie de multiplier par 2", doubt=WEAK),
    Fault("term", "coefficient", _times(0), "le terme en $<symbol>$ est oublié", doubt=WEAK),
    Fault("twins", "twins", _swapped, "$<first>$ et $<second>$ sont échangés", doubt=WEAK),
    Fault("divided", "pure_number", _to(lambda x: 1 / x),
          "$<symbol>$ multiplie au lieu de diviser, ou l’inverse", doubt=WEAK),
    Fault("divided", "factor", ADDED,
          "on multiplie par <factor> au lieu de diviser, ou l’inverse", doubt=WEAK),
    Fault("lost_factor", "own_factor", ADDED,
          "on oublie de multiplier, ou de diviser, par $<symbol>$", doubt=WEAK),
    Fault("added_factors", "added_factors", ADDED,
          "on ajoute $<first>$ et $<second>$ au lieu de les multiplier", doubt=WEAK),
    Fault("other_unknown", "other_unknown", ADDED, "on donne $<other>$ à la place de $<symbol>$",
          doubt=VAGUE),
    Fault("earlier_step", "earlier_step", ADDED, "on donne $<label>$",
          "Ce n’est qu’une étape du calcul.", doubt=WEAK),
    Fault("term", "size", _times(0), "on oublie tout ce qui contient $<symbol>$", doubt=VAGUE),
    Fault("lost_factor", "any_symbol", _to(lambda _: 1),
          "on oublie de multiplier, ou de diviser, par $<symbol>$", doubt=VAGUE),
    Fault("divided", "any_letter", _to(lambda x: 1 / x),
          "$<symbol>$ multiplie au lieu de diviser, ou l’inverse", doubt=VAGUE),
    Fault("reversed", "signed", _times(-1), "on compte $<symbol>$ dans l’autre sens",
          "Regardez l’axe qui le mesure.", doubt=VAGUE),
    *(
        Fault("half_length", "any_length", _times(factor),
              f"on prend {words} de $<symbol>$, comme en confondant rayon et diamètre", doubt=VAGUE)
        for factor, words in ((2, "le double"), (HALVED, "la moitié"))
    ),
    Fault("other_symbol", "other_symbol", _AS_GIVEN,
          "on met $<other>$ à la place de $<symbol>$", doubt=VAGUE),
    # Numerical applications
    Fault("sum_sign", "sum", _AS_GIVEN, "une somme et une différence sont confondues", doubt=WEAK),
    Fault("unconverted", "datum", _AS_GIVEN,
          "une donnée n’est pas en unités SI, par exemple <example>", "Convertissez-les toutes."),
    Fault("neglected", "swamping", _times(777_777),  # which no conversion gives
          "on néglige les autres longueurs devant $<symbol>$"),
    Fault("datum_sign", "signed_datum", _times(-1),
          "on donne à $<symbol>$ le mauvais signe, ce qui change une somme en différence",
          "Regardez le sens de l’axe qui le mesure."),
    Fault("other_position", "position", _AS_GIVEN,
          "le calcul est fait dans une autre position, pour $<place>$",
          "Cherchez d’abord dans quelle position se placer.", doubt=WEAK),
    Fault("angle_mode", "angle_mode", _AS_GIVEN,
          "la calculatrice n’est pas dans le bon mode d’angle",
          "Réglez-la en degrés ou en radians, selon la donnée."),
    *(
        Fault("other_gravity", "gravity_datum", _times(ratio),
              "on prend $g = 9{,}81$ au lieu de $g = 10$ m/s², ou l’inverse",
              "Gardez la valeur de l’énoncé.")
        for ratio in (0.981, 1 / 0.981)
    ),
]
# fmt: on

FAULTS: dict[str, list[Fault]] = {}
"""The faults that apply to each role."""
for _fault in _TABLE_OF_FAULTS:
    FAULTS.setdefault(_fault.applies, []).append(_fault)
