"""A proxy on loopback that strips a path prefix, as JupyterHub's does, and can lose requests."""

import socket
import threading
from collections import Counter
from contextlib import contextmanager, suppress
from socketserver import StreamRequestHandler, ThreadingTCPServer
from urllib.parse import urlsplit

PREFIX = "/user/a/proxy/8501"


class Proxy(ThreadingTCPServer):
    daemon_threads, request_queue_size = True, 100

    def __init__(self, target):
        super().__init__(("127.0.0.1", 0), Relay)
        self.target = ("127.0.0.1", urlsplit(target).port)
        self.url = f"http://127.0.0.1:{self.server_address[1]}{PREFIX}"
        self.losing = set()  # the ends of paths whose requests get no answer
        self.lost = Counter()  # how many requests each of those has lost
        self.pages = {}  # the proxy's own, by path


class Relay(StreamRequestHandler):
    def handle(self):
        lines = []
        while line := self.rfile.readline().decode("latin-1").strip():
            lines.append(line)
        if not lines:
            return
        verb, path, version = lines[0].split()
        for ending in list(self.server.losing):
            if path.partition("?")[0].endswith(ending):
                self.server.lost[ending] += 1
                return
        if not path.startswith(f"{PREFIX}/"):
            page = self.server.pages.get(path)
            head = f"HTTP/1.0 {'200 OK' if page else '404 Not Found'}\r\nContent-Type: text/html"
            self.wfile.write(f"{head}\r\n\r\n{page}".encode())
            return
        headers = lines[1:]
        if "connection: upgrade" not in map(str.lower, headers):  # one request to a connection
            headers = [h for h in headers if not h.lower().startswith("connection:")]
            headers.append("Connection: close")
        head = "\r\n".join([f"{verb} {path.removeprefix(PREFIX)} {version}", *headers, "", ""])
        with suppress(OSError), socket.create_connection(self.server.target) as upstream:
            upstream.sendall(head.encode("latin-1"))
            threading.Thread(target=self.send_body, args=(upstream,), daemon=True).start()
            while piece := upstream.recv(1 << 16):
                self.wfile.write(piece)
        with suppress(OSError):
            self.connection.shutdown(socket.SHUT_RDWR)

    def send_body(self, upstream):
        with suppress(OSError, ValueError):
            while piece := self.rfile.read1():
                upstream.sendall(piece)
            upstream.shutdown(socket.SHUT_RDWR)


@contextmanager
def proxying(server):
    with Proxy(server.url) as proxy:
        threading.Thread(target=proxy.serve_forever, args=(0.01,), daemon=True).start()
        yield proxy
        proxy.shutdown()
