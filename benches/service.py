"""Starts `shakedown serve` on loopback, and posts to it."""

import http.client
import json
import subprocess
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass
class Service:
    process: "subprocess.Popen[str]"
    port: int

    def ask(self, route: str, body: object = None) -> tuple[int, Any]:
        """The status and the JSON. Without a body it is a GET."""
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=900)) as link:
            link.request("GET" if data is None else "POST", route, data)
            reply = link.getresponse()
            return reply.status, json.load(reply)


@contextmanager
def serving(program: str | Path, *flags: str) -> Iterator[Service]:
    command = [str(program), "serve", "--port", "0", *flags]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        try:
            assert process.stdout
            yield Service(process, int(process.stdout.readline().rsplit(":", 1)[1]))
        finally:
            process.terminate()
