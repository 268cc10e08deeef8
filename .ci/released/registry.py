"""A mock of the two Schema Registry routes that ppls calls."""
import contextlib
import json
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import urlsplit


@dataclass(frozen=True)
class Registry:
    """Asked for an id that it does not have, it answers as if it were away."""

    schemas: dict[int, str] = field(default_factory=dict)
    registrations: set[tuple[str, str]] = field(default_factory=set)

    def add(self, schema: str) -> int:
        known = [number for number, text in self.schemas.items() if text == schema]
        number = known[0] if known else len(self.schemas) + 1
        self.schemas[number] = schema
        return number

    @contextlib.contextmanager
    def serving(self) -> Iterator[str]:
        """Gives its URL."""
        registry = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self) -> None:
                if schema := registry.schemas.get(int(urlsplit(self.path).path.removeprefix("/schemas/ids/"))):
                    self.answer({"schema": schema})
                else:
                    self.send_error(503)

            def do_POST(self) -> None:
                request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                registry.registrations.add((self.path, request["schema"]))
                self.answer({"id": registry.add(request["schema"])})

            def answer(self, body: object) -> None:
                self.send_response(200)
                self.end_headers()
                self.wfile.write(json.dumps(body).encode())

            def log_message(self, format: str, *arguments: object) -> None:
                pass

        # One request at a time, so that no two schemas get one id.
        with HTTPServer(("127.0.0.1", 0), Handler) as server:
            threading.Thread(target=server.serve_forever).start()
            try:
                yield f"http://127.0.0.1:{server.server_port}"
            finally:
                server.shutdown()
