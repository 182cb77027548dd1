"""Runs a real OSRM server on loopback, from the programs in the package `osrm-bindings`."""

import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

FOLDER = Path(__file__).resolve().parent.parent / "target" / "osrm"
PROGRAMS = FOLDER / "osrm" / "bin"


def prepare(extract: Path) -> Path:
    """Makes the map for cars, beside the extract."""
    if not PROGRAMS.exists():
        # The wheel is for Python 3.12, but its programs need no Python.
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", f"--target={FOLDER}"]
        wheel = ["--python-version=3.12", "--only-binary=:all:", "osrm-bindings"]
        subprocess.run([*pip, *wheel], check=True)
    base = extract.with_name(extract.name.split(".")[0] + ".osrm")
    car = FOLDER / "osrm" / "share" / "profiles" / "car.lua"
    for command in [["osrm-extract", "-p", str(car), str(extract)], ["osrm-contract", str(base)]]:
        subprocess.run([PROGRAMS / command[0], *command[1:]], check=True, stdout=subprocess.DEVNULL)
    return base


@contextmanager
def serving(base: Path, *flags: str) -> Iterator[str]:
    """Yields the server's address."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [str(PROGRAMS / "osrm-routed"), "-i", "127.0.0.1", "-p", str(port), *flags, str(base)]
    with base.with_suffix(".log").open("w") as log, subprocess.Popen(command, stdout=log) as server:
        try:
            deadline = time.monotonic() + 60
            while "waiting for requests" not in Path(log.name).read_text():
                if server.poll() is not None or time.monotonic() > deadline:
                    sys.exit(f"osrm-routed did not start:\n{Path(log.name).read_text()}")
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()
