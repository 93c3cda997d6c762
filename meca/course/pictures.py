"""Bring into a Markdown cell the pictures that it shows, be they pasted, in files or on the web."""

import base64
import io
import mimetypes
import warnings
from http.client import HTTPException
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import Request, urlopen

from nbformat import NotebookNode
from PIL import Image

from meca.course import markup
from meca.errors import MecaWarning

SVG = "image/svg+xml"
_TIMEOUT = 15  # seconds
_IN_ANY_BROWSER = {"PNG": "png", "JPEG": "jpeg", "MPO": "jpeg", "GIF": "gif"}
_UNREADABLE = (OSError, ValueError, HTTPException, Image.DecompressionBombError)
Attachments = dict[str, dict[str, str]]


def attach(cell: NotebookNode, folder: Path, *, download: bool = True) -> None:
    """Make a cell carry the pictures that it shows, and no others. Warn of each one missing."""
    pasted = cell.pop("attachments", {})
    attached: Attachments = {}

    def carried(address: str) -> str:
        if address.startswith("data:") or address.startswith(("http:", "https:")) and not download:
            return address
        try:
            kind, content = _for_a_browser(*_read(address, pasted, folder))
        except _UNREADABLE:
            warnings.warn(
                f"L’image {unquote(address)} est introuvable ou illisible : elle manquera. Placez-"
                "la à côté du notebook, en PNG, JPEG ou SVG, ou collez-la dans sa cellule.",
                MecaWarning,
                stacklevel=2,
            )
            return address.removeprefix("attachment:")
        name = f"image{len(attached) + 1}{mimetypes.guess_extension(kind)}"
        attached[name] = {kind: base64.b64encode(content).decode()}
        return f"attachment:{name}"

    cell.source = markup.with_pictures(cell.source, carried)
    if attached:
        cell.attachments = attached


def inlined(text: str, attachments: Attachments) -> str:
    """Write out what `attach` gave to `<img>` tags, which nbconvert's renderer leaves undone."""
    for name, bundle in attachments.items():
        for kind, content in bundle.items():
            text = text.replace(f'src="attachment:{name}"', f'src="data:{kind};base64,{content}"')
    return text


def _read(address: str, pasted: Attachments, folder: Path) -> tuple[str | None, bytes]:
    """A picture's declared type, and its content."""
    parts = urlsplit(address)
    if parts.scheme in ("http", "https"):
        with urlopen(Request(address, headers={"User-Agent": "meca"}), timeout=_TIMEOUT) as reply:
            return reply.headers.get_content_type(), reply.read()
    if parts.scheme == "attachment":
        named = {f"attachment:{unquote(name)}": bundle for name, bundle in pasted.items()}
        for kind, text in named.get(unquote(address), {}).items():
            if kind.startswith("image/"):  # a notebook may hold an SVG as plain text
                return kind, text.encode() if "<" in text else base64.b64decode(text)
        raise FileNotFoundError(address)
    path = folder / unquote(parts.path).replace("\\", "/")
    return mimetypes.guess_type(path.name)[0], path.read_bytes()


def _for_a_browser(kind: str | None, content: bytes) -> tuple[str, bytes]:
    if kind == SVG:
        return SVG, content
    image = Image.open(io.BytesIO(content))
    if image.format in _IN_ANY_BROWSER:
        return f"image/{_IN_ANY_BROWSER[image.format]}", content
    image.convert("RGBA").save(converted := io.BytesIO(), "png")
    return "image/png", converted.getvalue()
