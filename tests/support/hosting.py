"""A site on the plainest of hosts: no compression and no special header."""

import threading
import time
from contextlib import contextmanager
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

ERRORS = "[data-mime-type$=stderr]:has-text('Error'), .jupyter-widgets-error-widget"


class Host(ThreadingHTTPServer):
    """Serves `folder`, which may be changed. `sent` has the path and size of each file sent.

    While it `is_down` it answers nobody, and a path that holds the text `held` waits.
    """

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), _Files)
        self.folder, self.sent, self.is_down, self.held = folder, [], False, None
        self.url = f"http://127.0.0.1:{self.server_port}/"

    def verify_request(self, request, client_address):
        return not self.is_down

    def handle_error(self, request, client_address):
        """A page that is left cuts its downloads short."""


class _Files(SimpleHTTPRequestHandler):
    def __init__(self, request, address, host):
        super().__init__(request, address, host, directory=host.folder)

    def do_GET(self):
        while (held := self.server.held) and held in self.path:
            time.sleep(0.05)
        super().do_GET()

    def send_header(self, keyword, value):
        if keyword == "Content-Length":
            self.server.sent.append((self.path, int(value)))
        super().send_header(keyword, value)

    def log_message(self, *_):
        pass


@contextmanager
def hosted(folder):
    with Host(folder) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        try:
            yield host
        finally:
            host.shutdown()


def wait_awake(page, timeout=300):
    """Return once every cell of the page has run."""
    over = page.locator("main:is([data-meca-state=awake], [data-meca-state=failed])")
    assert over.get_attribute("data-meca-state", timeout=1000 * timeout) == "awake"


def follow(page, address):
    """Go to another page of the site as by a link."""
    page.evaluate(
        """href => {
            const main = document.querySelector("main");
            main.dataset.left = true;
            main.appendChild(Object.assign(document.createElement("a"), { href })).click();
        }""",
        address,
    )
    page.wait_for_function("document.querySelector('main:not([data-left])')", polling=20)


def wait_offline_copy(page):
    page.wait_for_function("navigator.serviceWorker.controller", polling=200, timeout=120_000)
