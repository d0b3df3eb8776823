"""Runs Gridless for the benchmarks, and prints their tables."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

Json = dict[str, Any]

ROOT = Path(__file__).resolve().parent.parent
GRIDLESS = ROOT / "target/release/gridless"


def scenario(name: str) -> Path:
    return ROOT / f"tests/scenarios/{name}.json"


def preset(name: str) -> Json:
    keys: Json = json.loads(subprocess.check_output([GRIDLESS, "preset", name]))
    return keys


def build(*flags: str) -> None:
    subprocess.run(["cargo", "build", "--quiet", "--release", "--bin", "gridless", *flags], cwd=ROOT, check=True)


def solve(path: Path, *flags: str, program: Path = GRIDLESS) -> Json:
    """The plan, with the process's peak memory as `peak_mb`."""
    with subprocess.Popen([program, "solve", path, "--json", *flags], stdout=subprocess.PIPE) as process:
        assert process.stdout
        plan: Json = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return plan | {"peak_mb": usage.ru_maxrss / (1 << (20 if sys.platform == "darwin" else 10))}


def plan_after(path: Path, seconds: float) -> Json:
    """The plan that a usual solve shows by then."""
    with subprocess.Popen([GRIDLESS, "solve", path, "--json"], stdout=subprocess.PIPE) as process:
        try:
            text = process.communicate(timeout=seconds)[0]
        except subprocess.TimeoutExpired:
            process.send_signal(signal.SIGINT)
            text = process.communicate()[0]
    plan: Json = json.loads(text)
    return plan


def repeated_solves(path: Path) -> list[Json]:
    """From the fastest to the slowest."""
    return sorted((solve(path) for _ in range(21)), key=lambda plan: plan["seconds"])


def family(name: str, seed: int, *demands: int) -> Json:
    """One scenario of tests/reference/random_scenarios.py."""
    command = [sys.executable, "-B", str(ROOT / "tests/reference/random_scenarios.py"), name]
    keys: Json = json.loads(subprocess.check_output([*command, *map(str, (seed, seed + 1, *demands))]))
    return keys


def mesh(demands: int, folder: Path) -> Path:
    """One network of 60 sites, whose first demands are the same at every size."""
    return save(folder / f"mesh-{demands}.json", **family("mesh", 1001, demands))


def save(path: Path, **keys: object) -> Path:
    path.write_text(json.dumps(keys))
    return path


def table(header: str, rows: Iterable[Sequence[object]]) -> None:
    columns = header.split("|")
    print("|", " | ".join(columns), "|\n|" + "---|" * len(columns))
    for row in rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)
    print()


def outcome(plan: Json) -> list[str]:
    gap = f"{100 * plan['gap']:.2f}%"
    return [f"{plan['seconds']:.2f}", f"{plan['objective']:.2f}", f"{plan['lower_bound']:.2f}", gap]
