#!/usr/bin/env python3
"""Times Gridless, and BONMIN beside it, and prints the tables of docs/performance.md.

Needs `pip install casadi`. The `browser` part needs the site in dist/, from scripts/build.
"""

from __future__ import annotations

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from harness import (
    GRIDLESS,
    ROOT,
    Json,
    build,
    mesh,
    outcome,
    preset,
    repeated_solves,
    save,
    scenario,
    solve,
    table,
)
from in_service import band, lit

TO_GAP = GRIDLESS.parent / "examples/to_gap"
CHAINS = ["chain-6", "chain-6-sci", "chain-20", "chain-38", "chain-43"]
FLOOR_PRESETS = ["chain-6", "chain-20", "chain-38", "ring-7", "ring-11", "cost239", "nsfnet", "coronet-conus"]


def first_plan_ms(path: Path) -> float:
    seconds: float = json.loads(subprocess.check_output([TO_GAP, path]))["seconds_to_plan"]
    return 1e3 * seconds


def bonmin(path: Path, folder: Path) -> Json:
    environment = os.environ | {"PYTHONPATH": str(ROOT / "tests/reference"), "OMP_NUM_THREADS": "1"}
    command = [sys.executable, "-B", str(ROOT / "benches/bonmin_baseline.py"), str(path), str(folder / "plan.json")]
    subprocess.run(command, env=environment, check=True, capture_output=True)
    plan: Json = json.loads((folder / "plan.json").read_text())
    return plan


def chains(folder: Path) -> None:
    rows, ratios = [], []
    for name in CHAINS:
        theirs = bonmin(scenario(name), folder)
        runs = [json.loads(subprocess.check_output([TO_GAP, scenario(name)])) for _ in range(21)]
        to_gap = statistics.median(run["seconds_to_gap"] for run in runs)
        floor = statistics.median(run["seconds"] - run["seconds_to_gap"] for run in runs)
        ratios.append(theirs["seconds"] / to_gap)
        times = [f"{1e3 * to_gap:.1f}", f"{theirs['seconds']:.1f}", f"{ratios[-1]:.0f}", f"{1e3 * floor:.1f}"]
        rows.append([name, *times, f"{runs[0]['objective']:.2f}", f"{theirs['objective']:.2f}"])
    rows.append(["geometric mean", "", "", f"{statistics.geometric_mean(ratios):.0f}", "", "", ""])
    table("Scenario|To the gap, ms|BONMIN, s|Ratio|Then the floor, ms|Objective|BONMIN's", rows)


def browser(_: Path) -> None:
    native = {name: 1e3 * repeated_solves(scenario(name))[0]["seconds"] for name in CHAINS}
    command = ["node", str(ROOT / "benches/browser.mjs"), *(str(scenario(name)) for name in CHAINS)]
    page = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)

    def row(name: str, run: Json) -> list[object]:
        times = [native[name], 1e3 * run["seconds"], 1e3 * run["cold_seconds"], run["cold_first_plan_ms"]]
        return [name, *(f"{time:.1f}" for time in times), f"{times[1] / times[0]:.2f}"]

    header = "Scenario|Native, ms|Chromium, ms|New worker, ms|Its first plan, ms|Chromium / native"
    table(header, (row(*item) for item in page.pop("solves").items()))
    table("Page|Value", page.items())


def networks(_: Path) -> None:
    runs = [
        ("chain-6", ["--gap", "0.0001"]),
        ("ring-11", ["--time-limit", "2"]),
        ("nsfnet", []),
        ("ring-20", []),
        ("nsfnet-free", []),
    ]

    def row(name: str, flags: list[str]) -> list[object]:
        first, plan = first_plan_ms(scenario(name)), solve(scenario(name), *flags)
        return [" ".join([name, *flags]), len(plan["channels"]), f"{first:.1f}", *outcome(plan)]

    table("Scenario|Channels|First plan, ms|Seconds|Objective|Bound|Gap", (row(*run) for run in runs))


def floors(folder: Path) -> None:
    def row(name: str) -> list[object]:
        plan = solve(save(folder / "free.json", **preset(name) | {"ordering": "optimize"}))
        widths = [f"{plan[key]:.1f}" for key in ("spectrum_ghz", "any_routing_floor_ghz")]
        return [name, len(plan["channels"]), f"{plan['seconds']:.2f}", *widths, f"{100 * plan['overall_gap']:.1f}%"]

    table("Preset|Channels|Seconds|Plan, GHz|Floor, GHz|Overall gap", map(row, FLOOR_PRESETS))


def microlp(folder: Path) -> None:
    build("--features", "without-lp")
    without = Path(shutil.copy(GRIDLESS, folder))
    build()

    def row(name: str) -> list[object]:
        path = save(folder / "free.json", **preset(name) | {"ordering": "optimize"})
        plans = [solve(path, program=program) for program in (GRIDLESS, without)]
        floors = (f"{plan['any_routing_floor_ghz']:.1f}" for plan in plans)
        return [name, f"{plans[0]['spectrum_ghz']:.1f}", *floors]

    names = ["chain-6", "chain-20", "chain-38", "chain-43", "ring-5", "ring-7", "cost239"]
    table("Preset|Plan, GHz|Floor, GHz|Floor without microlp", map(row, names))


def seeds(folder: Path) -> None:
    def row(name: str) -> list[object]:
        paths = (
            save(folder / "seed.json", **preset(name) | {"ordering": "optimize", "seed": seed}) for seed in range(5)
        )
        return [name, *(f"{solve(path)['spectrum_ghz']:.1f}" for path in paths)]

    table("Preset|Seed 0|1|2|3|4", map(row, ["chain-38", "nsfnet", "cost239", "coronet-conus"]))


def growth(folder: Path) -> None:
    def row(channels: int) -> list[object]:
        path = mesh(channels, folder)
        first, plan = first_plan_ms(path), solve(path)
        widths = [f"{plan[key]:.0f}" for key in ("spectrum_ghz", "any_routing_floor_ghz")]
        gaps = [f"{100 * plan[key]:.1f}%" for key in ("overall_gap", "gap")]
        times = [f"{first:.0f}", f"{plan['seconds']:.1f}"]
        return [channels, *times, *widths, *gaps, f"{plan['peak_mb']:.0f}"]

    sizes = [30, 60, 125, 250, 500, 1000, 2000, 5000]
    table("Channels|First plan, ms|Seconds|Plan, GHz|Floor, GHz|Overall gap|Own order's gap|Peak MB", map(row, sizes))


def limits(folder: Path) -> None:
    # The most demands that a scenario may have, all interfering with each other.
    link = save(
        folder / "link-5000.json",
        nodes=[{"name": "A"}, {"name": "B"}],
        links=[{"from": "A", "to": "B", "spans": 8}],
        demands=[{"from": "A", "to": "B", "gbps": 100}] * 5000,
    )
    runs = [(path, limit) for path in (scenario("ring-20"), mesh(5000, folder), link) for limit in ("0.1", "1", "5")]
    # An unreachable gap keeps the tree growing, to show that its memory levels off.
    runs += [(scenario("ring-11"), limit) for limit in ("10", "40", "80")]

    def row(path: Path, limit: str) -> list[object]:
        plan = solve(path, "--time-limit", limit, "--gap", "0")
        return [path.stem, limit, f"{plan['seconds']:.3f}", plan["status"], f"{plan['peak_mb']:.0f}"]

    table("Scenario|Time limit, s|Seconds|Status|Peak MB", (row(*run) for run in runs))


PARTS: dict[str, Callable[[Path], None]] = {
    part.__name__: part for part in (chains, browser, networks, floors, microlp, seeds, band, lit, growth, limits)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := set(parts) - set(PARTS):
        parser.error(f"no part is named {', '.join(sorted(unknown))}")
    build("--example", "to_gap")
    with tempfile.TemporaryDirectory() as folder:
        for part in parts:
            PARTS[part](Path(folder))


if __name__ == "__main__":
    main()
