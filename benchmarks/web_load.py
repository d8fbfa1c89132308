"""Load the server with many clients on loopback: errors, wrong answers, latency and memory.

    python -m benchmarks.web_load [--clients 20] [--seconds 30] [--workers 1]

It starts its own server, records what one client alone is told, and holds every later answer
against that. It ends with status 1 on any error or difference, or if the memory keeps growing.
"""

import argparse
import random
import signal
import statistics
import subprocess
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import httpx
import psutil

QUERIES_OF_A_KIND = 20
# The most that memory may grow from the run's second quarter to its last.
FLAT = 1.05
CODES = ["RPH-05-60-4", "K9G180B", "K9P75B", "FHB 60-3", "PVM 120B-1", "RPH-50-30-6"]


@dataclass(frozen=True)
class Query:
    kind: str
    path: str
    body: dict[str, Any] | None = None

    def ask(self, client: httpx.Client) -> httpx.Response:
        return client.post(self.path, json=self.body) if self.body else client.get(self.path)


@dataclass(frozen=True)
class Reply:
    kind: str
    seconds: float
    fault: str | None


def queries(seeded: random.Random) -> Iterator[Query]:
    for _ in range(QUERIES_OF_A_KIND):
        torque, speed = round(10 ** seeded.uniform(0, 3.3), 1), seeded.choice([15, 20, 30, 60, 90])
        duty = {"torque": torque, "speed": speed}
        choices = {"stops": seeded.choice([4, 6, 8, 12]), "size": seeded.choice([7, 9, 11, 15])}
        load = {"code": seeded.choice(CODES), "values": {"torque": torque}}
        yield Query("API select", "/api/v1/select", {"target": "gear", "values": duty})
        yield Query("API check", "/api/v1/check", load)
        yield Query("API options", "/api/v1/options", {"target": "sandex-ad", "values": choices})
        yield Query("Size page", f"/size/gear?{httpx.QueryParams(duty)}")
        yield Query("Configure page", f"/configure/sandex-ad?{httpx.QueryParams(choices)}")


@contextmanager
def server(workers: int) -> Iterator[tuple[psutil.Process, str]]:
    command = [sys.executable, "-m", "cli", "serve", "--port=0", f"--workers={workers}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout is not None
            yield psutil.Process(process.pid), process.stdout.readline().split()[0]
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(15)
            finally:
                process.kill()


def connect(url: str) -> httpx.Client:
    return httpx.Client(base_url=url, timeout=30, trust_env=False)


def timed(client: httpx.Client, query: Query, expected: bytes) -> Reply:
    start = time.perf_counter()
    try:
        response = query.ask(client).raise_for_status()
        fault = None if response.content == expected else "a different answer"
    except httpx.HTTPError as error:
        fault = type(error).__name__
    return Reply(query.kind, time.perf_counter() - start, fault)


def run_client(url: str, known: list[tuple[Query, bytes]], seed: int, end: float) -> list[Reply]:
    seeded, replies = random.Random(seed), []
    with connect(url) as client:
        while time.monotonic() < end:
            replies.append(timed(client, *seeded.choice(known)))
    return replies


def megabytes(process: psutil.Process) -> float:
    return sum(each.memory_info().rss for each in (process, *process.children(True))) / 1e6


def print_latencies(alone: list[Reply], loaded: list[Reply]) -> None:
    times: dict[str, tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
    for column, replies in enumerate((alone, loaded)):
        for reply in replies:
            times[reply.kind][column].append(reply.seconds * 1000)
    print(f"{'ms':16}{'alone':>8}{'loaded':>8}{'95 %':>8}{'replies':>9}")
    for kind, (quiet, busy) in times.items():
        if busy:
            medians = f"{statistics.median(quiet):8.0f}{statistics.median(busy):8.0f}"
            print(f"{kind:16}{medians}{sorted(busy)[int(0.95 * len(busy))]:8.0f}{len(busy):9}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--clients", type=int, default=20)
    parser.add_argument("--seconds", type=int, default=30)
    parser.add_argument("--workers", type=int, default=1)
    options = parser.parse_args()
    if not (1 <= options.clients <= 100 and 4 <= options.seconds <= 600):
        parser.error("give 1 to 100 clients, and 4 to 600 seconds")

    with server(options.workers) as (process, url):
        with connect(url) as client:
            asked = queries(random.Random(6))
            known = [(query, query.ask(client).raise_for_status().content) for query in asked]
            alone = [timed(client, *each) for each in known]
        memory, start = [], time.monotonic()
        end = start + options.seconds
        with ThreadPoolExecutor(options.clients) as pool:
            runs = [pool.submit(run_client, url, known, n, end) for n in range(options.clients)]
            while time.monotonic() < end:
                memory.append(megabytes(process))
                time.sleep(0.25)
            loaded = [reply for run in runs for reply in run.result()]
        seconds = time.monotonic() - start

    faults = Counter(reply.fault for reply in (*alone, *loaded) if reply.fault)
    quarters = [max(memory[n * len(memory) // 4 : (n + 1) * len(memory) // 4]) for n in range(4)]
    print(f"{options.clients} clients, {options.workers} worker(s), {seconds:.0f} s")
    print(f"{len(loaded)} replies, {len(loaded) / seconds:.1f} a second")
    print_latencies(alone, loaded)
    print("Peak memory in each quarter, MB:", ", ".join(f"{peak:.0f}" for peak in quarters))
    print("Faults:", dict(faults) or "none")
    return 1 if faults or quarters[3] > FLAT * quarters[1] else 0


if __name__ == "__main__":
    sys.exit(main())
