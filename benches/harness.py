"""Runs Gridless for the benchmarks, and prints their tables."""

from __future__ import annotations

import json
import math
import os
import random
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

Json = dict[str, Any]

ROOT = Path(__file__).resolve().parent.parent
GRIDLESS = ROOT / "target/release/gridless"
# So little work that a solve returns its first plan.
FIRST_PLAN = ["--effort", "1e-9"]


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


def repeated_solves(path: Path) -> list[Json]:
    """From the fastest to the slowest."""
    return sorted((solve(path) for _ in range(21)), key=lambda plan: plan["seconds"])


def mesh(channels: int, folder: Path) -> Path:
    """60 random sites in 2,500 by 1,500 km, each linked to its nearest, with random traffic and free routes."""
    draw = random.Random(channels)
    sites = [(draw.uniform(0, 2500), draw.uniform(0, 1500)) for _ in range(60)]

    def nearest(site: int, among: Iterable[int], count: int) -> list[tuple[int, int]]:
        others = sorted((other for other in among if other != site), key=lambda o: math.dist(sites[site], sites[o]))
        return [(min(site, other), max(site, other)) for other in others[:count]]

    # The link to the nearest earlier site keeps the network connected.
    pairs = {pair for site in range(60) for pair in nearest(site, range(60), 4) + nearest(site, range(site), 1)}
    ends = (draw.sample(range(60), 2) for _ in range(channels))
    return save(
        folder / f"mesh-{channels}.json",
        model={"sci": True, "manakov": True},
        nodes=[{"name": str(site)} for site in range(60)],
        links=[
            {"from": str(a), "to": str(b), "length_km": 1.2 * math.dist(sites[a], sites[b])} for a, b in sorted(pairs)
        ],
        demands=[{"from": str(a), "to": str(b), "gbps": draw.choice([100, 200, 400])} for a, b in ends],
    )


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
