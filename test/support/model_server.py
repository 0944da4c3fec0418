"""A server on this machine that holds a model, as a file and in a wheel of a package index."""

import io
import threading
import time
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

WHEEL, MEMBER = "some_model-1.0-py3-none-any.whl", "some_model/data/model.onnx"


def wheel_of(model):
    """Like the detector's wheel, it requires a package that must not be fetched."""
    packed, info = io.BytesIO(), "some_model-1.0.dist-info"
    with zipfile.ZipFile(packed, "w") as wheel:
        wheel.writestr(MEMBER, model)
        wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nTag: py3-none-any\n")
        wheel.writestr(
            f"{info}/METADATA",
            "Metadata-Version: 2.1\nName: some-model\nVersion: 1.0\nRequires-Dist: torch\n",
        )
    return packed.getvalue()


class Server(ThreadingHTTPServer):
    """`fault` is "cut", "silent" or "gone". With `together`, replies wait for each other."""

    def __init__(self, model):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.model, self.fault, self.asked, self.together = model, "", [], threading.Barrier(1)
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):  # noqa: N802, RUF100
        server = self.server
        server.asked.append(self.path)
        page = f'<!DOCTYPE html><a href="/{WHEEL}">{WHEEL}</a>'.encode()
        files = {"/model.onnx": server.model, f"/{WHEEL}": wheel_of(server.model)}
        if server.fault == "silent":
            time.sleep(5)
        elif self.path == "/simple/some-model/":
            self._reply(page, len(page), "text/html")
        elif self.path not in files or server.fault == "gone":
            self.send_error(404)
        else:
            body = files[self.path]
            server.together.wait(60)
            self._reply(body[: len(body) // 2] if server.fault == "cut" else body, len(body))

    def _reply(self, body, size, kind="application/octet-stream"):
        self.send_response(200)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(size))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass
