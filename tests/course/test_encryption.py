"""The server asks for encrypted channels only where every part offers them."""

import pytest
import zmq

from meca.course import server


@pytest.mark.parametrize(
    ("part", "older"),
    [
        ("zmq.has", lambda feature: False),
        ("ipykernel.kernelspec.get_kernel_dict", lambda: {"metadata": {"debugger": True}}),
        ("jupyter_client.version_info", (8, 9, 1)),
        ("jupyter_server.services.kernels.kernelmanager.MappingKernelManager", object),
    ],
)
def test_one_part_that_cannot_encrypt_turns_it_off(monkeypatch, part, older):
    assert server._can_encrypt() == zmq.has("curve")
    monkeypatch.setattr(part, older)
    assert not server._can_encrypt()
