"""An upload button that works on any Jupyter server.

A server closes its socket, in silence, on a message over 10 MiB, and `ipywidgets.FileUpload` sends
a file as one message. This button sends it in pieces, each when the kernel asks for it.
"""

from pathlib import Path
from typing import Any

import anywidget
import traitlets

from meca.balancing.files import loading
from meca.errors import MecaError


class Upload(anywidget.AnyWidget):
    """A button for one file, which shows its progress or why the file is refused.

    `value` is empty, or holds one mapping with the file's `name` and `content`, as that of a
    `FileUpload` does: `read_measurements` and `read_solidworks` take the button or its value.

    >>> Upload("Déposer").value
    ()
    """

    _esm = Path(__file__).with_suffix(".js").read_text("utf-8")
    description = traitlets.Unicode().tag(sync=True)
    value = traitlets.Tuple()

    def __init__(self, description: str = "Déposer") -> None:
        super().__init__(description=description)
        self._transfer, self._received = None, bytearray()
        self.on_msg(self._receive)

    def _receive(self, _: object, file: dict[str, Any], pieces: list[memoryview]) -> None:
        if not pieces:  # a new file is announced: the former one must not pass for it
            self._transfer, self._received, self.value = file["transfer"], bytearray(), ()
        elif file["transfer"] != self._transfer:
            return
        self._received += b"".join(pieces)
        done, reply = len(self._received), {"transfer": self._transfer}
        try:
            loading.check_size(max(file["size"], done), loading.MAX_BYTES, f"« {file['name']} »")
        except MecaError as error:
            self.send(reply | {"refusal": str(error)})
            return
        self.send(reply | {"received": done})
        if done >= file["size"]:
            content, self._received = bytes(self._received), bytearray()
            self.value = ({"name": file["name"], "content": content},)
