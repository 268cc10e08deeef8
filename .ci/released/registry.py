"""A mock of the two Schema Registry routes that ppls calls."""
import contextlib
import json
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@dataclass(frozen=True)
class Registry:
    """Asked for an id that it has not given out, it answers as if it were away."""

    schemas: list[str] = field(default_factory=list)

    def add(self, schema: str) -> int:
        if schema not in self.schemas:
            self.schemas.append(schema)
        return self.schemas.index(schema) + 1

    @contextlib.contextmanager
    def serving(self, port: int) -> Iterator[None]:
        registry = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self) -> None:
                index = int(self.path.removeprefix("/schemas/ids/")) - 1
                if index < len(registry.schemas):
                    self.answer({"schema": registry.schemas[index]})
                else:
                    self.send_error(503)

            def do_POST(self) -> None:
                request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                self.answer({"id": registry.add(request["schema"])})

            def answer(self, body: object) -> None:
                self.send_response(200)
                self.end_headers()
                self.wfile.write(json.dumps(body).encode())

            def log_message(self, format: str, *arguments: object) -> None:
                pass

        with ThreadingHTTPServer(("127.0.0.1", port), Handler) as server:
            threading.Thread(target=server.serve_forever).start()
            try:
                yield
            finally:
                server.shutdown()
