"""Plans GNPy's example networks with Gridless, and lets GNPy judge the plans.

    pip install gnpy==3.0.1
    python benches/gnpy_agreement.py target/release/gridless

Each case is imported from GNPy's files, with random demands, and planned. Three things are compared: each amplifier's
input power and noise figure with GNPy's design, each channel's SNR with what gnpy_judge.py finds, and one exported
spectrum, as GNPy reads it, with the plan. Exits with 1 if any of them is off, other than in a case that shows a limit.
"""

import argparse
import copy
import json
import logging
import math
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

from gnpy.core.elements import Edfa
from gnpy.tools.json_io import load_equipment, load_initial_spectrum, save_network
from gnpy_cases import EXAMPLES, EXAMPLES_DIR, LIMITS, VARIATIONS, Case
from gnpy_judge import Hop, Json, Judge, Verdict, design, light_of, read_json

DESIGN_DB = 0.02
SUITES = {"examples": EXAMPLES, "variations": VARIATIONS, "limits": LIMITS}

# The level in dB above the launch power that enters an amplifier, and its noise figure.
Amplifier = tuple[float, float]


def save(path: Path, text: str) -> Path:
    path.write_text(text, encoding="utf-8")
    return path


def gnpy_files(case: Case, folder: Path) -> tuple[Path, Path]:
    topology, equipment = read_json(EXAMPLES_DIR / case.topology), read_json(EXAMPLES_DIR / case.equipment)
    case.change(topology, equipment)
    topology_file = save(folder / "topology.json", json.dumps(topology))
    equipment_file = save(folder / "equipment.json", json.dumps(equipment))
    if case.is_designed:
        save_network(design(topology_file, load_equipment(equipment_file)), topology_file)
    return topology_file, equipment_file


def our_amplifiers(scenario: Json) -> Iterator[tuple[Hop, list[Amplifier]]]:
    for link in scenario["links"]:
        roadm = link.get("roadm", scenario.get("roadm"))
        amplifiers = [(-roadm["loss_db"], roadm["booster_noise_figure_db"])] if roadm else []
        for span in link["spans"]:
            loss_db = span["length_km"] * span.get("attenuation_db_km", scenario["fiber"]["attenuation_db_km"])
            loss_db += span.get("input_loss_db", 0) + span.get("output_loss_db", 0)
            amplifiers.append((span.get("power_offset_db", 0) - loss_db, span["noise_figure_db"]))
        yield (link["from"], link["to"]), amplifiers
        if not link.get("one_way"):
            yield (link["to"], link["from"]), amplifiers


def their_amplifiers(judge: Judge, hop: Hop, frequency_thz: float) -> Iterator[Amplifier]:
    """Those that add noise to one reference carrier."""
    reference = judge.reference
    widths = {"bandwidth_ghz": reference.baud_rate / 1e9, "occupied_ghz": reference.spacing / 1e9}
    roadm, *elements, _ = judge.lines[hop]
    light = light_of([{"frequency_thz": frequency_thz, **widths}], [0.0])
    light = roadm(light, degree=elements[0].uid, from_degree=judge.transceiver(roadm))
    level_db = light.pch_dbm[0] - reference.power_dbm
    for element in map(copy.copy, elements):
        if isinstance(element, Edfa):
            level_db -= element.in_voa
            light = element(light)
            if math.isfinite(element.nf[0]):
                yield level_db, element.nf[0]
            level_db += element.effective_gain - element.out_voa
        else:
            before_dbm = light.pch_dbm[0]
            light = element(light)
            level_db += light.pch_dbm[0] - before_dbm


def design_error_db(judge: Judge, scenario: Json) -> float:
    """The largest difference in any amplifier's input or noise figure."""
    worst_db = 0.0
    for hop, ours in our_amplifiers(scenario):
        theirs = list(their_amplifiers(judge, hop, scenario["model"]["frequency_thz"]))
        if len(ours) != len(theirs):
            return math.inf
        # A link that leads both ways lists its amplifiers in the order of one.
        for own in ours:
            errors_db = [max(abs(own[0] - other[0]), abs(own[1] - other[1])) for other in theirs]
            worst_db = max(worst_db, min(errors_db))
            del theirs[errors_db.index(min(errors_db))]
    return worst_db


def spectrum_agrees(carriers: dict[float, Any], channels: list[Json]) -> bool:
    """Whether the carriers that GNPy read from an export are the plan's channels."""
    in_order = sorted(channels, key=lambda channel: channel["frequency_thz"])
    return len(carriers) == len(channels) and all(
        abs(hz / 1e12 - channel["frequency_thz"]) < 1e-6
        and abs(carrier.baud_rate / 1e9 - channel["bandwidth_ghz"]) < 1e-3
        and abs(carrier.slot_width / 1e9 - channel["occupied_ghz"]) < 1e-3
        and abs(carrier.delta_pdb - channel["power_dbm"]) < 0.01
        and abs(carrier.tx_osnr - channel["tx_osnr_db"]) < 0.01
        for (hz, carrier), channel in zip(sorted(carriers.items()), in_order)
    )


def compare(case: Case, gridless: str, effort: str, folder: Path) -> bool:
    """Prints the case's row, and tells whether everything agrees."""

    def run(output: str, *arguments: str | Path) -> Path:
        done = subprocess.run([gridless, *arguments], capture_output=True, encoding="utf-8", check=False)
        if not done.stdout:
            sys.exit(f"gridless {arguments[0]} failed on {case.title}:\n{done.stderr}")
        return save(folder / output, done.stdout)

    files = gnpy_files(case, folder)
    traffic = ["--traffic", "random", "--traffic-count", str(case.demands), "--traffic-gbps", str(case.gbps)]
    modes = ["--transceivers", case.transceivers] if case.transceivers else []
    scenario_file = run("scenario.json", "import", *files, *traffic, *modes)
    plan_file = run("plan.json", "solve", scenario_file, "--json", "--method", case.method, "--effort", effort)
    scenario, plan = read_json(scenario_file), read_json(plan_file)
    channels = plan["channels"]

    [(busiest, _)] = Counter(hop for channel in channels for hop in pairwise(channel["route"])).most_common(1)
    ends = ["--from", busiest[0], "--to", busiest[1]]
    carriers = load_initial_spectrum(run("spectrum.json", "gnpy-spectrum", scenario_file, plan_file, *ends))
    is_exported = spectrum_agrees(carriers, [it for it in channels if busiest in pairwise(it["route"])])

    judge = Judge(*files, scenario)
    design_db = design_error_db(judge, scenario)
    verdict = Verdict.of(channels, judge.snrs_db(channels))
    checks = {
        "demands unserved": not plan.get("blocked") and len(verdict.margins_db) == len(channels),
        "design": design_db <= DESIGN_DB,
        "SNR": verdict.accepts,
        "export": is_exported,
    }
    faults = [name for name, holds in checks.items() if not holds]
    cells = [
        case.title,
        str(len(channels)),
        f"{plan['spectrum_ghz']:.0f}",
        f"{design_db:.3f}",
        f"{min(verdict.errors_db):+.2f} to {max(verdict.errors_db):+.2f}",
        f"{min(verdict.margins_db):+.2f}",
        ", ".join(faults),
    ]
    print(f"| {' | '.join(cells)} |", flush=True)
    return not faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("gridless", nargs="?", default="gridless", help="the gridless program")
    parser.add_argument("--suite", choices=SUITES, action="append", help="run only this suite; may be repeated")
    parser.add_argument("--only", default="", metavar="TEXT", help="run only the cases with this in their title")
    parser.add_argument("--effort", default="1", help="passed to gridless solve")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep each case's files in a folder in this one")
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)

    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        for suite in arguments.suite or SUITES:
            print(f"\n| {suite.title()} | Channels | GHz | Design, dB | Gridless − GNPy, dB | Worst margin, dB | Off |")
            print("|---" * 7 + "|")
            for index, case in enumerate(SUITES[suite]):
                if arguments.only in case.title:
                    folder = (arguments.keep or Path(scratch)) / f"{suite}-{index}"
                    folder.mkdir(parents=True, exist_ok=True)
                    failures += not compare(case, arguments.gridless, arguments.effort, folder) and suite != "limits"
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
