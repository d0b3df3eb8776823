#!/usr/bin/env python3
"""Compares the planner with commit 9e25ed5 on the families' odd seeds, and fails where it falls short.

It prints the tables under "Quality" in docs/performance.md. Times mean something only on an idle machine.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from os import cpu_count
from pathlib import Path
from statistics import geometric_mean, median

from harness import GRIDLESS, ROOT, Json, build, family, plan_after, preset, save, solve, table

RELEASE = "9e25ed5"
METHODS = ["flexible", "fixed", "reach"]
PRESETS = ["chain-6", "chain-20", "chain-38", "chain-43", "ring-7", "ring-11", "cost239", "nsfnet-openroadm"]
MESH_DEMANDS = [300, 500, 700, 1000, 1500, 2000]


class Bench:
    def __init__(self, released: Path, folder: Path) -> None:
        self.released, self.folder = released, folder
        self.shortfalls: list[str] = []

    def expect(self, holds: bool, target: str) -> None:
        if not holds:
            self.shortfalls.append(target)

    def save(self, name: str, keys: Json) -> Path:
        return save(self.folder / f"{name}.json", **keys)

    def compare(self, title: str, paths: list[Path]) -> None:
        """Widths where both carry the same traffic, and else who carries more."""

        def both(path: Path, method: str) -> list[Json]:
            flags = ["--method", method, "--threads", "1"]
            return [solve(path, *flags, program=program) for program in (self.released, GRIDLESS)]

        rows = []
        for method in METHODS:
            with ThreadPoolExecutor(cpu_count()) as pool:
                pairs = list(pool.map(both, paths, [method] * len(paths)))
            gains = [new.get("carried_gbps", 0) - old.get("carried_gbps", 0) for old, new in pairs]
            alike = (pair for pair, gain in zip(pairs, gains) if abs(gain) < 1e-6 and pair[0]["channels"])
            ratios = [new["spectrum_ghz"] / old["spectrum_ghz"] for old, new in alike]
            wider, narrower = sum(it > 1.05 for it in ratios), sum(it < 0.95 for it in ratios)
            less, more = sum(gain < -1e-6 for gain in gains), sum(gain > 1e-6 for gain in gains)
            seconds = (f"{median(pair[side]['seconds'] for pair in pairs):.2f}" for side in (0, 1))
            rows.append([method, f"{geometric_mean(ratios):.3f}", wider, narrower, less, more, *seconds])
            self.expect(geometric_mean(ratios) <= 1.0005, f"{title}, {method}: no wider")
            self.expect(wider + less <= 0.05 * len(paths), f"{title}, {method}: hardly any worse")
        columns = "Width ratio|Over 5% wider|Over 5% narrower|Less traffic|More|Median s, released|Now"
        table(f"{len(paths)} {title}|{columns}", rows)

    def ordinary(self) -> None:
        seeds = range(1, 200, 2)
        self.compare("ordinary scenarios", [self.save(f"ordinary-{it}", family("ordinary", it)) for it in seeds])

    def presets(self) -> None:
        cases = [(name, ordering) for name in PRESETS for ordering in ("optimize", "grouped", "given")]
        paths = [self.save(f"{name}-{order}", preset(name) | {"ordering": order}) for name, order in cases]
        self.compare("presets and orderings", paths)

    def meshes(self) -> None:
        rows = []
        widths: list[float] = []
        times: list[float] = []
        memories: list[float] = []
        for seed, demands in zip(range(11, 35, 2), 2 * MESH_DEMANDS):
            path = self.save("mesh", family("mesh", seed, demands))
            old, new, reach = solve(path, program=self.released), solve(path), solve(path, "--method", "reach")
            for ratios, key in ((widths, "spectrum_ghz"), (times, "seconds"), (memories, "peak_mb")):
                ratios.append(new[key] / old[key])
            under, early = (1 - plan["spectrum_ghz"] / reach["spectrum_ghz"] for plan in (new, plan_after(path, 2)))
            self.expect(under >= 0.05, f"mesh {seed}: 5% under the reach table")
            self.expect(early >= 0, f"mesh {seed}: no wider than the reach table after 2 s")
            self.expect(new["overall_gap"] <= old["overall_gap"] + 0.1, f"mesh {seed}: a floor that is of use")
            sizes = (f"{plan['spectrum_ghz']:.0f}" for plan in (old, new))
            shares = (f"{100 * share:.0f}%" for share in (old["overall_gap"], new["overall_gap"], under, early))
            rows.append([demands, *sizes, *shares, f"{old['seconds']:.1f}", f"{new['seconds']:.1f}"])
        rows.append(["ratio", "", f"{geometric_mean(widths):.3f}", "", "", "", "", "", f"{geometric_mean(times):.2f}"])
        table("Demands|Released, GHz|Now|Overall gap, released|Now|Under reach|After 2 s|Released, s|Now", rows)
        print(f"Peak memory is at most {max(memories):.2f} times the released.\n")
        self.expect(geometric_mean(widths) <= 0.94, "meshes: 6% narrower")
        self.expect(geometric_mean(times) <= 1, "meshes: no more time")
        self.expect(max(memories) <= 2, "meshes: at most twice the memory")

    def small(self) -> None:
        def spread(number: int) -> float:
            paths = (self.save(f"small-{number}", family("small", number) | {"seed": seed}) for seed in range(5))
            widths: list[float] = [solve(path, "--threads", "1")["spectrum_ghz"] for path in paths]
            return max(widths) / min(widths) - 1

        with ThreadPoolExecutor(cpu_count()) as pool:
            spreads = list(pool.map(spread, range(41, 80, 2)))
        row = [len(spreads), sum(it > 0.01 for it in spreads), f"{100 * max(spreads):.1f}%"]
        table("Small chains and rings|With a seed over 1% above the best of five|Worst", [row])
        self.expect(max(spreads) <= 0.01, "small networks: every seed within 1%")

    def cores(self) -> None:
        nsfnet, rows = preset("nsfnet"), []
        band = nsfnet | {"limits": nsfnet.get("limits", {}) | {"band_ghz": 165.6, "enforce_band": True}}
        mesh = family("mesh", 11, 500)
        for name, keys, method in [
            ("nsfnet", nsfnet, "flexible"),
            ("nsfnet in 165.6 GHz", band, "flexible"),
            ("mesh of 500", mesh, "flexible"),
            ("mesh of 500", mesh | {"limits": {"max_carriers": 2}}, "fixed"),
            ("ring-20", preset("ring-20") | {"ordering": "optimize"}, "fixed"),
        ]:
            path = self.save("cores", keys)
            runs = [[solve(path, "--method", method, "--threads", count) for count in "12"] for _ in range(3)]
            one, two = (sorted(plans, key=lambda plan: plan["seconds"])[1] for plans in zip(*runs))
            ratio = one["seconds"] / two["seconds"]
            rows.append([name, method, f"{one['seconds']:.1f}", f"{two['seconds']:.1f}", f"{ratio:.2f}"])
            self.expect(one["channels"] == two["channels"], f"{name}, {method}: one plan on any number of cores")
            self.expect(ratio >= 1.6, f"{name}, {method}: 1.6 times as fast on two cores")
        table("Scenario|Method|One core, s|Two, s|Ratio", rows)

    def campaign(self) -> None:
        def is_valid(seed: int) -> bool:
            turn = seed // 2
            path = self.save(f"large-{seed}", family("large", seed, [100, 300, 600, 1000, 1500][turn % 5]))
            effort = ["0.02", "0.02", "0.1", "0.3"][turn % 4]
            plan = solve(path, "--method", METHODS[turn % 3], "--effort", effort, "--threads", "1")
            del plan["peak_mb"]
            command = [str(GRIDLESS), "check", str(path), str(self.save(f"plan-{seed}", plan)), "--json"]
            faults = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)["faults"]
            # The fixed grid shows the channels that fail.
            shown = ["snr"] if plan["method"] == "fixed" else []
            is_explained = plan["channels"] or not any(it["reason"].startswith("the search") for it in plan["blocked"])
            return all(it["kind"] in shown for it in faults) and bool(is_explained) and plan["spectrum_ghz"] < 1e6

        seeds = range(1, 120, 2)
        with ThreadPoolExecutor(cpu_count()) as pool:
            failing = [seed for seed, holds in zip(seeds, pool.map(is_valid, seeds)) if not holds]
        table("Large scenarios|With a missing or invalid plan", [[len(seeds), len(failing)]])
        self.expect(not failing, f"large scenarios: a valid plan, not so for the seeds {failing}")


PARTS: dict[str, Callable[[Bench], None]] = {
    part.__name__: part
    for part in (Bench.ordinary, Bench.presets, Bench.meshes, Bench.small, Bench.cores, Bench.campaign)
}


def build_released() -> Path:
    folder = ROOT / "target" / RELEASE
    if not folder.exists():
        source = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        folder.mkdir(parents=True)
        subprocess.run(["tar", "-x"], input=source, cwd=folder, check=True)
    subprocess.run(["cargo", "build", "--quiet", "--release", "--target-dir", "target"], cwd=folder, check=True)
    return folder / "target/release/gridless"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--against", type=Path, metavar="PROGRAM", help=f"a build of {RELEASE}; else one is made")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no part is named {', '.join(sorted(unknown))}")
    build()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.against or build_released(), Path(folder))
        for part in arguments.parts or PARTS:
            PARTS[part](bench)
    if bench.shortfalls:
        sys.exit("Short of these targets:\n" + "\n".join(f"- {target}" for target in bench.shortfalls))


if __name__ == "__main__":
    main()
