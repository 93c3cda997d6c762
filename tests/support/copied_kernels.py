"""Kernels for nbval that are copies of one process, which has imported the course's libraries.

Importing them takes as long as running a notebook. Each copy is a real kernel that has run nothing.
Run as a script, this file is that process: it reads a kernel's orders, and answers with its pid.
"""

import json
import os
import signal
import subprocess
import sys
from functools import cache
from importlib.metadata import EntryPoint

import psutil
from jupyter_client.provisioning import KernelProvisionerFactory, LocalProvisioner

NAME = "copied-kernels"


def use(patch):
    """Have kernels start as copies, where copying a process is safe."""
    if sys.platform == "linux":
        factory = KernelProvisionerFactory.instance()
        entry = EntryPoint(NAME, f"{__name__}:Provisioner", factory.GROUP_NAME)
        patch.setitem(factory.provisioners, NAME, entry)
        patch.setattr(factory, "default_provisioner_name", NAME)


class _Copy(psutil.Process):
    """What a provisioner asks of a `Popen`."""

    stdin = stdout = stderr = None

    def poll(self):
        return None if self.is_running() else 0


class Provisioner(LocalProvisioner):
    async def launch_kernel(self, cmd, **options):
        model = _model()
        print(json.dumps([cmd[3:], options["cwd"], options["env"]]), file=model.stdin, flush=True)
        self.pid = self.pgid = int(model.stdout.readline())
        self.process = _Copy(self.pid)
        return self.connection_info


@cache
def _model():
    """It ends with this process, which holds its input."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-P", __file__], **pipes)


def _serve():
    from ipykernel import debugger, ipkernel, kernelapp  # noqa: F401

    from meca.course.preload import load
    from meca.course.workers import silence

    load()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # a copy that has ended is not waited for
    for orders in sys.stdin:
        if pid := os.fork():
            print(pid, flush=True)
            continue
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        os.setsid()
        silence()
        arguments, folder, env = json.loads(orders)
        os.chdir(folder)
        os.environ.update(env)
        kernelapp.launch_new_instance(arguments, parent_handle=os.getppid())
        os._exit(0)


if __name__ == "__main__":
    _serve()
