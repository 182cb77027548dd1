#!/usr/bin/env python3
"""Have 50 clients send good, bad, huge and abandoned requests to a service on loopback. Linux only."""

import json
import random
import re
import socket
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from runs import PROGRAM, build, table
from service import Service, serving

CLIENTS, ROUNDS, REQUESTS = 50, 6, 12
HUGE = b'{"jobs": [' + b" " * (70 << 20) + b"]}"


def line(tasks: int, step: int, seconds: float) -> bytes:
    """Jobs along a road, whose best route is there and back."""
    matrix = [[step * abs(a - b) for b in range(tasks + 1)] for a in range(tasks + 1)]
    jobs = [{"id": at, "location_index": at} for at in range(1, tasks + 1)]
    vehicles = [{"id": 1, "start_index": 0, "end_index": 0}]
    return json.dumps(
        {"vehicles": vehicles, "jobs": jobs, "matrix": matrix, "options": {"l": seconds}}
    ).encode()


def leave(service: Service, body: bytes, sent: int) -> None:
    with socket.create_connection(("127.0.0.1", service.port)) as link:
        link.sendall(
            b"POST / HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n" % len(body) + body[:sent]
        )
        time.sleep(0.2)


def client(service: Service, seed: int) -> Counter[tuple[str, str]]:
    dice, outcomes = random.Random(seed), Counter[tuple[str, str]]()
    for _ in range(REQUESTS):
        tasks, step = dice.randint(5, 40), dice.randint(1, 99)
        kinds = {
            "Good": (line(tasks, step, 0.1), 200),
            "Unknown key": (line(tasks, step, 0.1).replace(b"start_index", b"strat_index"), 400),
            "Cut short": (line(tasks, step, 0.1)[:-9], 400),
            "Deep": (b"[" * 100_000, 400),
            "Huge": (HUGE, 413),
            "Abandoned": (line(tasks, step, 200), None),
        }
        (kind,) = dice.choices(list(kinds), [10, 2, 2, 1, 1, 3])
        body, wanted = kinds[kind]
        if wanted is None:
            leave(service, body, dice.choice([len(body), 50]))
            outcomes[kind, "Left"] += 1
            continue
        status, answer = service.ask("/", body)
        assert status in (wanted, 503), (kind, status, answer)
        assert (
            answer["summary"]["cost"] == 2 * tasks * step if status == 200 else answer["error"]
        ), answer
        outcomes[kind, "503" if status == 503 else "Right"] += 1
        time.sleep(0.5 * (status == 503))
    return outcomes


def main() -> None:
    build()
    outcomes, memory, slowest = Counter[tuple[str, str]](), [], 0.0
    with serving(PROGRAM) as service, ThreadPoolExecutor(CLIENTS) as pool:
        for number in range(ROUNDS):
            clients = [pool.submit(client, service, CLIENTS * number + at) for at in range(CLIENTS)]
            while not all(one.done() for one in clients):
                started = time.perf_counter()
                assert service.ask("/health")[0] == 200
                slowest = max(slowest, time.perf_counter() - started)
                time.sleep(0.1)
            outcomes += sum((one.result() for one in clients), Counter())
            status = Path(f"/proc/{service.process.pid}/status").read_text()
            memory.append(int(re.findall(r"VmRSS:\s*(\d+)", status)[0]) / 1024)
    columns = ["Right", "503", "Left"]
    kinds = sorted({kind for kind, _ in outcomes})
    print(
        table(
            ["Request", *columns],
            [[kind, *(str(outcomes[kind, own]) for own in columns)] for kind in kinds],
        )
    )
    print("Memory after each round:", ", ".join(f"{own:.0f}" for own in memory), "MiB")
    print(f"The slowest /health: {1000 * slowest:.0f} ms")
    assert all(outcomes[kind, "Right"] + outcomes[kind, "Left"] for kind in kinds), "only refusals"
    assert memory[-1] < 1.5 * memory[1], "the memory grows"


if __name__ == "__main__":
    main()
