"""A Python kept ready by the server, so that a notebook need not wait for its libraries.

It has run nothing of anyone's, and becomes the kernel of the next notebook that imports meca.
"""

import asyncio
import json
import os
import re
import subprocess
import sys
from contextlib import closing
from importlib.metadata import EntryPoint
from pathlib import Path
from typing import Any, ClassVar

from jupyter_client.launcher import launch_kernel
from jupyter_client.provisioning import KernelProvisionerFactory, LocalProvisioner

_NAME = "meca-provisioner"
_KERNEL = [sys.executable, "-m", "ipykernel_launcher"]
_SPARE = [sys.executable, "-m", "meca.course.waking.spare_kernel"]
_IMPORT = re.compile(rb"(import|from) meca\b")
_DELAY = 3  # seconds left to a notebook that wakes, before the next spare competes with it
_PAUSE, _MOST_CALLS = 0.04, 25  # seconds between two calls to a kernel that starts


def install(server: Any) -> None:
    """Have the server start its kernels through `Provisioner`, unless it has a way of its own."""
    factory = KernelProvisionerFactory.instance(parent=server)
    if factory.default_provisioner_name == "local-provisioner":
        factory.provisioners[_NAME] = EntryPoint(
            _NAME, f"{__name__}:Provisioner", factory.GROUP_NAME
        )
        factory.default_provisioner_name = _NAME


class Provisioner(LocalProvisioner):
    """Any other kernel starts as usual, and so does one that restarts: pip may have run in it."""

    spare: ClassVar[subprocess.Popen | None] = None

    @classmethod
    def prepare(cls) -> None:
        """Start a spare, if there is none. It ends with the server, which holds its input."""
        if cls.spare is None:
            aside = str(Path(__file__).with_name("web"))  # a folder with no module to import
            cls.spare = launch_kernel(_SPARE, stdin=subprocess.PIPE, cwd=aside)

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> Any:
        """Hand the spare its command line, folder and environment."""
        env, folder = kwargs.get("env") or {}, kwargs.get("cwd")
        is_ours = cmd[:3] == _KERNEL and not self.kernel_spec.env and _imports_meca(env)
        if self.pid or not is_ours:
            return await super().launch_kernel(cmd, **kwargs)
        spare, Provisioner.spare = Provisioner.spare, None
        asyncio.get_running_loop().call_later(_DELAY, Provisioner.prepare)
        if spare is None or spare.poll() is not None:
            return await super().launch_kernel(cmd, **kwargs)
        assert spare.stdin
        orders = json.dumps([cmd[3:], str(folder or Path.cwd()), env])
        with spare.stdin as pipe:
            await asyncio.to_thread(pipe.write, orders.encode())  # the spare may not be reading yet
        self.process, self.pid, self.cwd = spare, spare.pid, folder
        self.pgid = os.getpgid(spare.pid) if hasattr(os, "getpgid") else None
        self._rousing = asyncio.create_task(_rouse(self.parent))
        return self.connection_info


async def _rouse(manager: Any) -> None:
    """Have a kernel tell its status until the server has heard it.

    A spare may answer before the server listens. The server then holds the page's messages, and
    asks again only after half a second.
    """
    await asyncio.sleep(_PAUSE)
    with closing(manager.connect_control()) as channel:
        for _ in range(_MOST_CALLS):
            if getattr(manager, "execution_state", None) != "starting":
                return
            manager.session.send(channel, "kernel_info_request")
            await asyncio.sleep(_PAUSE)


def _imports_meca(env: dict[str, str]) -> bool:
    notebook = Path(env.get("JPY_SESSION_NAME", ""))
    try:
        return notebook.suffix == ".ipynb" and bool(_IMPORT.search(notebook.read_bytes()))
    except OSError:  # not on this disk
        return False
