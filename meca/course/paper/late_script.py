"""Serve a script that is not written yet, so that a browser can start before its page is ready."""

import secrets
import socketserver
import threading
from http.server import BaseHTTPRequestHandler


class LateScript(socketserver.ThreadingTCPServer):
    """Only this machine reaches its `address`, which is secret: the page may hold solutions."""

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), _Reply)
        self.path, self.text, self.is_read = f"/{secrets.token_hex()}", "", False
        self.address = f"http://127.0.0.1:{self.server_address[1]}{self.path}"
        self.given = threading.Event()
        self.daemon_threads = True
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def give(self, text: str) -> None:
        """End the reader's wait."""
        self.text = text
        self.given.set()

    def server_close(self) -> None:
        self.shutdown()
        self.given.set()
        super().server_close()

    def handle_error(self, *_: object) -> None:
        """A browser that was stopped leaves its request unfinished."""


class _Reply(BaseHTTPRequestHandler):
    server: LateScript

    def do_GET(self) -> None:
        if secrets.compare_digest(self.path, self.server.path):
            self.server.given.wait()
            self.server.is_read = True
            self.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Type: text/javascript\r\n\r\n")
            self.wfile.write(self.server.text.encode())

    def log_message(self, *_: object) -> None:
        pass
