"""Start `meca` in the current folder and use it as a student does, through its server."""

import json
import runpy
import subprocess
import sys
import uuid
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import websocket  # comes with jupyter-server

CHAPTER = "04_pfd.ipynb"
WIDGET = "application/vnd.jupyter.widget-view+json"
ANSWERS = """\
import meca
question = meca.Question(600, unit="tr/min")
assert question.check("62,8 rad/s").correct
assert not question.check("600 rad/s").correct
"""


def run(channel, code):
    """Run code in the kernel, fail if it does, and give the kinds of output that it showed."""
    request = uuid.uuid4().hex
    header = {"msg_id": request, "msg_type": "execute_request", "session": "ci", "version": "5.3"}
    message = {"header": header, "parent_header": {}, "metadata": {}, "channel": "shell"}
    channel.send(json.dumps(message | {"content": {"code": code, "silent": False}}))
    shown, replied, idle = set(), False, False
    while not (replied and idle):
        text = channel.recv()
        if isinstance(text, bytes):  # a widget's buffers
            continue
        reply = json.loads(text)
        if reply["parent_header"].get("msg_id") != request:
            continue
        kind, content = reply["header"]["msg_type"], reply["content"]
        if kind == "execute_reply":
            assert content["status"] == "ok", "\n".join([code, *content.get("traceback", [])])
            replied = True
        elif kind in ("display_data", "execute_result"):
            shown |= set(content["data"])
        idle |= content.get("execution_state") == "idle"
    return shown


def use(address):
    url = urlsplit(address)

    def fetch(path, body=None):
        with build_opener(ProxyHandler({})).open(
            f"http://{url.netloc}{path}?{url.query}", body, timeout=300
        ) as response:
            return response.read().decode()

    assert "jupyter-config-data" in fetch("/lab")
    cells = json.loads(fetch(f"/api/contents/{CHAPTER}"))["content"]["cells"]
    kernel = json.loads(fetch("/api/kernels", b"{}"))["id"]
    channels = f"ws://{url.netloc}/api/kernels/{kernel}/channels?{url.query}"
    with closing(websocket.create_connection(channels, timeout=300)) as channel:
        shown = [run(channel, cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        assert any(WIDGET in kinds for kinds in shown), "no live figure"
        run(channel, ANSWERS)
    projection = fetch(f"/voila/render/{CHAPTER}")
    assert 'class="meca-awaited"' in projection and "</html>" in projection, "no projection"
    print(f"Lowest versions: {len(shown)} cells of {CHAPTER} and an answer with a unit ran.")


def main():
    lab = runpy.run_path(str(Path(__file__).parents[1] / "tests/support/lab.py"))
    meca, here = Path(sys.executable).with_name("meca"), Path.cwd()
    command = [meca, "cours", "--no-browser", "--port", lab["free_port"]()]
    with lab["serve"](command, here / "server.log", lab["private_jupyter"](here)) as address:
        try:
            use(address)
        finally:
            print((here / "server.log").read_text(errors="replace"))
    subprocess.run([meca, "export", f"cours/{CHAPTER}", "--solutions"], check=True)


if __name__ == "__main__":
    main()
