"""Benchmarks of networks that are full or already lit."""

from __future__ import annotations

import json
import random
import subprocess
from pathlib import Path

from harness import GRIDLESS, Json, mesh, preset, save, solve, table


def band(folder: Path) -> None:
    def row(name: str, keys: Json, band_ghz: float) -> list[object]:
        limits = keys.get("limits", {}) | {"band_ghz": band_ghz, "enforce_band": True}
        path = save(folder / "band.json", **keys | {"limits": limits})
        plan, *baselines = (solve(path, "--method", method) for method in ("flexible", "reach", "fixed"))
        carried, ceiling = plan["carried_gbps"], plan["carried_ceiling_gbps"]
        traffic = [f"{gbps / 1e3:.1f}" for gbps in (plan["offered_gbps"], ceiling, carried)]
        traffic += [f"{baseline['carried_gbps'] / 1e3:.1f}" for baseline in baselines]
        cost = [f"{plan['seconds']:.1f}", f"{plan['peak_mb']:.0f}"]
        return [name, f"{band_ghz:.1f}", *traffic, f"{100 * (1 - carried / ceiling):.1f}%", *cost]

    nsfnet = preset("nsfnet")
    width_ghz = solve(save(folder / "free.json", **nsfnet))["spectrum_ghz"]
    runs = [("nsfnet", nsfnet, share * width_ghz) for share in (0.5, 0.75, 1)]
    runs.append(("mesh-2000", json.loads(mesh(2000, folder).read_text()), 2400))
    header = "Scenario|Band, GHz|Offered|Ceiling|Flexible|Reach|Fixed|Under the ceiling|Seconds|Peak MB"
    table(header, (row(*run) for run in runs))


def lit(folder: Path) -> None:
    path = save(folder / "empty.json", **preset("nsfnet"))

    def row(spare_db: str) -> list[object]:
        keys = json.loads(subprocess.check_output([GRIDLESS, "freeze", path, "--spare-db", spare_db]))
        before = solve(save(folder / "lit.json", **keys))
        draw, names = random.Random(0), [node["name"] for node in keys["nodes"]]
        ends = (draw.sample(names, 2) for _ in range(10))
        keys["demands"] += [{"from": a, "to": b, "gbps": 100} for a, b in ends]
        after = solve(save(folder / "lit.json", **keys))
        widths = [f"{plan['spectrum_ghz']:.1f}" for plan in (before, after)]
        return [spare_db, 10 - len(after["blocked"]), *widths, f"{after['seconds']:.2f}"]

    table("Spare SNR, dB|Added of 10|Before, GHz|After, GHz|Seconds", map(row, ["0", "0.1", "0.5"]))
