"""Measures the pcf kernel beside ipykernel, through jupyter_client, in one run.

    python internal/bench/kernel/bench.py [--pcf PATH] [--cells 2000]

It exits with status 1 if the kernel misses a target.
"""

import argparse
import contextlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import psutil
from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.manager import KernelManager

ROOT = Path(__file__).resolve().parents[3]
PATIENCE = 120
TRIVIAL_CELLS = 100
IDLE_SECONDS = 2
DRAWINGS = [
    "%derive λx. x + {n}",
    "%tree λx. λy. x * y + {n}",
    "%memory (λx. x + {n}) 1",
    "%step {n} + 2 * 3",
]


@dataclass
class Kernel:
    client: BlockingKernelClient
    process: psutil.Process
    start_ms: float

    def run(self, code: str) -> float:
        """Runs a cell and returns the milliseconds until it was idle and answered."""
        began = time.perf_counter()
        reply = self.client.execute_interactive(code, timeout=PATIENCE, output_hook=lambda _: None)
        if reply["content"]["status"] != "ok":
            sys.exit(f"{code!r} failed: {reply['content']}")
        return 1000 * (time.perf_counter() - began)

    def megabytes(self) -> float:
        """The resident memory of the kernel and its helpers."""
        return sum(p.memory_info().rss for p in [self.process, *self.process.children(recursive=True)]) / 1e6


@dataclass
class Samples:
    start: list[float] = field(default_factory=list)
    cell: list[float] = field(default_factory=list)
    idle: list[float] = field(default_factory=list)


@contextlib.contextmanager
def started(name: str) -> Iterator[Kernel]:
    """Starts a kernel. It has started when it first answers kernel_info."""
    manager = KernelManager(kernel_name=name)
    began = time.perf_counter()
    manager.start_kernel(stderr=subprocess.DEVNULL)
    client = manager.client()
    client.start_channels()
    try:
        client.kernel_info(reply=True, timeout=PATIENCE)
        start_ms = 1000 * (time.perf_counter() - began)
        client.wait_for_ready(timeout=PATIENCE)
        yield Kernel(client, psutil.Process(getattr(manager.provisioner, "pid")), start_ms)  # noqa: B009
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


def compare(rounds: int) -> bool:
    ours, theirs = Samples(), Samples()
    for _ in range(rounds):
        for name, samples in (("pcf", ours), ("python3", theirs)):
            with started(name) as kernel:
                samples.start.append(kernel.start_ms)
                samples.cell += [kernel.run(f"{n} + 1") for n in range(TRIVIAL_CELLS)]
                time.sleep(IDLE_SECONDS)
                samples.idle.append(kernel.megabytes())
    print(f"| Median of {rounds} starts | pcf | ipykernel | Ratio | Target |\n|---|--:|--:|--:|--:|")
    met = True
    for title, mine, peer, target in (
        ("Start, ms", ours.start, theirs.start, 1 / 3),
        ("Trivial cell, ms", ours.cell, theirs.cell, 1.0),
        ("Idle memory, MB", ours.idle, theirs.idle, 1 / 3),
    ):
        a, b = statistics.median(mine), statistics.median(peer)
        print(f"| {title} | {a:.1f} | {b:.1f} | {a / b:.2f} | ≤ {target:.2f} |")
        met &= a / b <= target
    return met


def draw(cells: int) -> bool:
    """Memory is flat if the last quarter's peak is within a fifth of the earlier peak."""
    peaks = [0.0] * 4
    with started("pcf") as kernel:
        for n in range(cells):
            kernel.run(DRAWINGS[n % len(DRAWINGS)].format(n=n))
            if n % 10 == 0:
                peaks[4 * n // cells] = max(peaks[4 * n // cells], kernel.megabytes())
    print("\n| Drawn cells | Peak memory with pcf-draw, MB |\n|---|--:|")
    for quarter, peak in enumerate(peaks):
        print(f"| {quarter * cells // 4 + 1} to {(quarter + 1) * cells // 4} | {peak:.1f} |")
    return peaks[3] <= 1.2 * max(peaks[:2])


def main() -> int:
    parser = argparse.ArgumentParser(description="Measures the pcf kernel beside ipykernel.")
    parser.add_argument("--pcf", type=Path, help="the pcf to measure (default: build one from this tree)")
    parser.add_argument("--rounds", type=int, default=7, help="how often each kernel is started")
    parser.add_argument("--cells", type=int, default=2000, help="how many cells are drawn")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.pcf is None:
            build = ["go", "build", "-ldflags=-s -w", "-o", scratch + os.sep, "./cmd/..."]
            subprocess.run(build, cwd=ROOT, env={**os.environ, "CGO_ENABLED": "0"}, check=True)
        install = [str(options.pcf or Path(scratch, "pcf")), "kernel", "install", "--prefix", scratch]
        subprocess.run(install, check=True, stdout=subprocess.DEVNULL)
        os.environ["JUPYTER_PATH"] = str(Path(scratch, "share", "jupyter"))
        os.environ["IPYTHONDIR"] = str(Path(scratch, "ipython"))
        met = [compare(options.rounds), draw(options.cells)]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
