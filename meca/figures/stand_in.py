"""A picture and a remedy, for a Jupyter server that lacks the widgets' extensions.

The kernel cannot see the page, and such a server lacks meca's extension too. So this output goes
beside each widget, hidden, and its style shows it only where the page could not make the widget.
"""

import os

from IPython.display import display

VOUCHED = "MECA_SERVER_HAS_WIDGETS"  # set by meca's server extension

_REMEDY = (
    "Les figures restent fixes et les champs de réponse ne s’affichent pas : il manque à ce "
    "Jupyter l’extension anywidget. Demandez à son administrateur d’installer meca aussi dans "
    "l’environnement du serveur, ou lancez meca sur votre ordinateur."
)
_BROKEN = ".jupyter-widgets-error-widget"
_WIDGET = ".lm-Panel.jp-OutputArea-output"  # with no widget manager, Jupyter shows the still itself
_FAILED = f".jp-OutputArea:is(:has({_BROKEN}), :not(:has({_WIDGET})))"
_HOLDER = ".jp-OutputArea-child:has(> * > .meca-stand-in)"
_STYLE = f"""
{_HOLDER} {{ display: none }}
{_FAILED} > {_HOLDER} {{ display: flex }}
{_FAILED} .meca-stand-in {{ display: block !important }}
.jp-OutputArea:has(> * > * > .meca-stand-in) > :has({_BROKEN}) {{ display: none }}
.jp-OutputArea:not(:has({_BROKEN})) .meca-stand-in img {{ display: none }}
.meca-stand-in p {{ border-left: 3px solid var(--jp-warn-color1); padding-left: 0.6em }}
{_BROKEN}.icon-error > * {{ display: none !important }}
{_BROKEN}.icon-error::after {{ content: "Indisponible sur ce serveur"; text-align: center }}
"""


def show(picture: str) -> None:
    """Display HTML in place of a widget, under a Jupyter server that may be unable to show it."""
    if os.environ.get(VOUCHED) or not os.environ.get("JPY_SESSION_NAME"):
        return
    content = f'<div class="meca-stand-in" style="display: none">{picture}<p>{_REMEDY}</p></div>'
    display({"text/html": f"<style>{_STYLE}</style>{content}"}, raw=True)
