"""Start JupyterLab for this machine only, in French, with this Python as its kernel."""

import os
import secrets
import socket
import sys
import warnings
from pathlib import Path
from urllib.parse import quote

from meca.errors import MecaError

# Laid out as Jupyter's own folders are. Jupyter reads it first, and never writes to it.
JUPYTER_FOLDER = Path(__file__).with_name("jupyter")


def serve(
    folder: Path, page: str, *, port: int | None = None, browser: bool = True, query: str = ""
) -> None:
    """Serve `folder` until interrupted, opening `page`, such as "lab/tree/04_pfd.ipynb".

    With no `port`, the first free one from 8888 is taken. `query` is what follows "?".
    """
    if port is not None:
        _check_port(port)
    _put_first("JUPYTER_CONFIG_PATH", JUPYTER_FOLDER)
    _put_first("JUPYTER_PATH", JUPYTER_FOLDER)
    _put_first("PATH", Path(sys.executable).parent)

    from jupyterlab.labapp import LabApp

    from meca.course.waking.spare import Provisioner

    token = secrets.token_hex(24)
    address = quote(page) + (query and f"?{query}")
    arguments = [
        "--allow-root",
        "--ServerApp.log_level=ERROR",
        "--LabApp.log_level=ERROR",
        *(["--MappingKernelManager.transport_encryption=auto"] if _can_encrypt() else []),
        "--ServerApp.ip=127.0.0.1",
        f"--IdentityProvider.token={token}",
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/{address}",
        f"--ServerApp.open_browser={browser}",
        f"--LabApp.open_browser={browser}",
        *([] if port is None else [f"--ServerApp.port={port}", "--ServerApp.port_retries=0"]),
    ]
    with warnings.catch_warnings(record=True):  # Jupyter's deprecations of its own code
        server = LabApp.initialize_server(arguments)
    print(
        "Si le navigateur ne s’ouvre pas, copiez-y cette adresse :"
        if browser
        else "Ouvrez cette adresse dans un navigateur :",
        f"\n    {server.connection_url}{address}{'&' if query else '?'}token={token}\n",
        "Laissez cette fenêtre ouverte. Pour arrêter : enregistrez, puis Ctrl+C deux fois.",
        sep="\n",
        flush=True,
    )
    if page.startswith("lab"):
        Provisioner.prepare()  # while the browser opens
    server.start()


def _can_encrypt() -> bool:
    """Whether all that carries a kernel's messages can encrypt them. Another install may have
    downgraded a part, and the kernel would then never answer."""
    import jupyter_client
    import zmq
    from ipykernel.kernelspec import get_kernel_dict
    from jupyter_server.services.kernels.kernelmanager import MappingKernelManager

    return (
        zmq.has("curve")
        and "curve" in get_kernel_dict()["metadata"].get("supported_encryption", [])
        and jupyter_client.version_info >= (8, 10)  # 8.9 offers it, but fails under Voilà
        and hasattr(MappingKernelManager, "transport_encryption")
    )


def _put_first(variable: str, folder: Path) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [str(folder), os.environ.get(variable)]))


def _check_port(port: int) -> None:
    if not 1 <= port <= 65535:
        raise MecaError(f"Le port {port} n’existe pas. Choisissez-en un entre 1024 et 65535.")
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError as error:
        raise MecaError(
            f"Le port {port} est déjà pris, ou réservé. Choisissez-en un autre, ou omettez --port."
        ) from error
