"""What the course needs of a Jupyter server that may be someone else's, such as a hub's."""

import os
from collections.abc import Sequence

from jupyter_server.base.handlers import FileFindHandler
from jupyter_server.serverapp import ServerApp
from jupyter_server.utils import filefind
from jupyterlab_server.config import get_page_config

WIDGET_EXTENSIONS = {"anywidget", "@jupyter-widgets/jupyterlab-manager"}


class StaticFiles(FileFindHandler):
    """Jupyter's handler remembers files by their name alone, whatever the folder that it serves.

    JupyterLab and Notebook 7 give their fonts the same names, so the second to ask was refused.
    """

    @classmethod
    def get_absolute_path(cls, roots: Sequence[str], path: str) -> str:
        try:
            return os.path.abspath(filefind(path, roots))
        except OSError:
            return ""  # not found


def has_widgets(server: ServerApp) -> bool:
    """Whether the extensions that figures and fields need are installed and enabled."""
    for lab in server.extension_manager.extension_apps.get("jupyterlab", ()):
        folders = lab.extra_labextensions_path + lab.labextensions_path
        page = get_page_config(folders, lab.app_settings_dir)
        installed = {extension["name"] for extension in page["federated_extensions"]}
        disabled = {name.split(":")[0] for name in page["disabledExtensions"]}
        return installed - disabled >= WIDGET_EXTENSIONS
    return False
