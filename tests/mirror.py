"""A copy of the SuiteSparse site on loopback, which can be told to misbehave."""

import io
import tarfile
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import scipy.io
import scipy.sparse as sp

import kaczmarz_core as kc

INDEX = "files/ssstats.csv"
MATRICES = {
    "Lab/model1": kc.gallery.sparse_random(30, 12, 0.4, seed=1),
    "Lab/model10": kc.gallery.sparse_random(20, 50, 0.3, seed=2),
    "Lab/twin": sp.csr_array(np.eye(3)),
    "Other/twin": sp.csr_array(np.eye(4)),
    "Other/packed": kc.gallery.sparse_random(9, 7, 0.5, seed=3),
}
B = np.arange(30.0)


def own_site():
    """Return the files of a small site. Other/packed has no .mat file; Other/huge has none."""
    files, lines = {}, ["Other,huge,90000000,90000000,900000000,1,0,0,0,0,0,graph,900000000"]
    for name, A in MATRICES.items():
        group, short = name.split("/")
        lines.append(f"{group},{short},{A.shape[0]},{A.shape[1]},{A.nnz},1,0,0,0,0,0,test,{A.nnz}")
        data = io.BytesIO()
        if short == "packed":
            text = io.BytesIO()
            scipy.io.mmwrite(text, A)
            with tarfile.open(fileobj=data, mode="w:gz") as archive:
                member = tarfile.TarInfo("packed/packed.mtx")
                member.size = text.tell()
                archive.addfile(member, io.BytesIO(text.getvalue()))
            files[f"MM/{name}.tar.gz"] = data.getvalue()
        else:
            extras = {"b": B[:, None]} if short == "model1" else {}
            scipy.io.savemat(data, {"Problem": {"A": sp.csc_array(A), "name": name} | extras})
            files[f"mat/{name}.mat"] = data.getvalue()
    files[INDEX] = "\n".join([str(len(lines)), "01-Jan-2020 00:00:00", *lines, ""]).encode()
    return files


def site_of(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*.*")}


class Mirror(ThreadingHTTPServer):
    def __init__(self, files):
        super().__init__(("127.0.0.1", 0), Handler)
        self.files, self.faults, self.requests = files, {}, []
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.closing = threading.Event()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        path = self.path.lstrip("/")
        self.server.requests.append(path)
        fault = self.server.faults.get(path) or self.server.faults.get("*")
        body = self.server.files.get(path)
        if fault == "silent":
            self.server.closing.wait(60)
        if fault in {"silent", "dropped"}:
            return
        if fault == "html":
            body = b"<!DOCTYPE html>\n<html>\n<body>Sign in to the Wi-Fi</body>\n</html>"
        if body is None or fault == "missing":
            self.send_error(404)
            return
        self.send_response(200)
        if fault != "cut quietly":
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        with suppress(OSError):
            self.wfile.write(body[: len(body) // 2] if fault not in {None, "html"} else body)
            while fault == "dripping" and not self.server.closing.wait(0.1):
                self.wfile.write(b"0")
        if fault == "stalled":
            self.server.closing.wait(60)

    def log_message(self, *_):
        pass


@contextmanager
def mirroring(files):
    with Mirror(files) as mirror:
        threading.Thread(target=mirror.serve_forever, args=(0.01,), daemon=True).start()
        yield mirror
        mirror.closing.set()
        mirror.shutdown()
