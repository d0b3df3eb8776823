"""Compares the SNRs in Gridless plans with those that GNPy computes for the same channels.

    pip install gnpy
    python benches/gnpy_agreement.py target/release/gridless

Each network is written in GNPy's files, imported and planned. The channels of each fibre are exported as a
spectrum file and sent through GNPy's own fibres and amplifiers. A channel's noise adds up over its fibres.
Exits with 1 if a channel of 25 GBd or more differs by over 0.2 dB, other than on low-dispersion fibre.
"""

import argparse
import itertools
import json
import math
import subprocess
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from gnpy.core.info import carriers_to_spectral_information
from gnpy.tools.json_io import load_equipment, load_initial_spectrum, load_network

TOLERANCE_DB = 0.2
LEAST_GBD = 25.0

Json = dict[str, Any]


@dataclass(frozen=True)
class Span:
    km: float
    db_km: float = 0.22
    fiber: str = "SSMF"
    connector_in_db: float = 0.0
    connector_out_db: float = 0.0
    noise_figure_db: float = 5.0

    @property
    def loss_db(self) -> float:
        return self.connector_in_db + self.km * self.db_km + self.connector_out_db


@dataclass(frozen=True)
class Case:
    """A line of nodes A, B, C and so on."""

    title: str
    links: list[list[Span]]
    demands: list[tuple[str, str, float]]
    # Eq. 4 overestimates interference at low dispersion, so such a case is reported and not judged.
    shows_a_limit: bool = False

    @property
    def hops(self) -> list[tuple[str, str]]:
        return list(itertools.pairwise("ABCDEFGH"[: len(self.links) + 1]))


def three_node_traffic(gbps: float) -> list[tuple[str, str, float]]:
    return [(start, end, gbps) for start, end in [("A", "C"), ("A", "B"), ("B", "C")] for _ in range(6)]


def unequal_links(fifth_fiber: str) -> list[list[Span]]:
    return [
        [Span(62, 0.21, "SSMF", 0.5, 0.5, 6), Span(118, 0.2, "SSMF", 0.3, 0.8, 5.2), Span(45, 0.25, "SSMF", 2, 0, 7)],
        [Span(135, 0.17, "LOF", 0.25, 0.25, 4.8), Span(80, 0.22, fifth_fiber, 1, 0.5, 5.5)],
        [Span(97, 0.23, "SSMF", 0, 3, 5), Span(71, 0.2, "LOF", 0.5, 0.5, 6.5), Span(104, 0.19, "SSMF", 0, 0, 5.5)],
    ]


MIXED_TRAFFIC = [(start, end, gbps) for start, end in itertools.combinations("ABCD", 2) for gbps in (3e2, 4e2, 8e2)]
CASES = [
    Case("Even chain, 2 × 6 spans of 100 km", [[Span(100)] * 6] * 2, three_node_traffic(400)),
    Case("Even chain, 2 × 20 spans of 100 km", [[Span(100)] * 20] * 2, three_node_traffic(400)),
    Case("8 unequal spans of standard and large-area fibre", unequal_links("SSMF"), MIXED_TRAFFIC),
    Case("The same with one span of low-dispersion fibre", unequal_links("NZDF"), MIXED_TRAFFIC, shows_a_limit=True),
]


def amplifier_variety(span: Span) -> str:
    return f"nf {span.noise_figure_db}"


def equipment(case: Case) -> Json:
    """Amplifiers of fixed noise figure that never saturate, and transceivers and ROADMs without noise."""
    figures = {amplifier_variety(span): span.noise_figure_db for link in case.links for span in link}
    amplifier = {"type_def": "fixed_gain", "gain_flatmax": 40, "gain_min": 0, "p_max": 40, "allowed_for_design": False}
    fibers = [("SSMF", 16.7e-6, 83e-12), ("NZDF", 5e-6, 72e-12), ("LOF", 22e-6, 125e-12)]
    design = {"power_mode": False, "delta_power_range_db": [0, 0, 0.5], "max_length": 150, "length_units": "km"}
    signal = {"f_min": 191.3e12, "f_max": 196.1e12, "baud_rate": 32e9, "spacing": 50e9, "roll_off": 0}
    unused = {"max_fiber_lineic_loss_for_raman": 0.25, "target_extended_gain": 0}
    roadm = {"type_variety": "default", "target_pch_out_db": 0, "add_drop_osnr": 100, "pmd": 0, "pdl": 0}
    return {
        "Edfa": [{"type_variety": name, "nf0": figure, **amplifier} for name, figure in figures.items()],
        "Fiber": [
            {"type_variety": name, "dispersion": dispersion, "effective_area": area, "pmd_coef": 0}
            for name, dispersion, area in fibers
        ],
        "Span": [{**design, **unused, "padding": 0, "EOL": 0, "con_in": 0, "con_out": 0}],
        "Roadm": [{**roadm, "restrictions": {"preamp_variety_list": [], "booster_variety_list": []}}],
        "SI": [{**signal, "power_dbm": 0, "power_range_db": [0, 0, 1], "tx_osnr": 100, "sys_margins": 0}],
        "Transceiver": [],
    }


def line(start: str, spans: list[Span]) -> list[Json]:
    """The fibres and amplifiers of the link that leaves `start`, in order."""
    elements: list[Json] = []
    for index, span in enumerate(spans):
        losses = {"loss_coef": span.db_km, "con_in": span.connector_in_db, "con_out": span.connector_out_db}
        params = {"length": span.km, "length_units": "km", **losses}
        setting = {"gain_target": round(span.loss_db, 6), "tilt_target": 0, "out_voa": 0, "in_voa": 0}
        variety = amplifier_variety(span)
        elements.append({"uid": f"fiber {start}{index}", "type": "Fiber", "type_variety": span.fiber, "params": params})
        elements.append({"uid": f"amp {start}{index}", "type": "Edfa", "type_variety": variety, "operational": setting})
    return elements


def topology(case: Case) -> Json:
    elements: list[Json] = [{"uid": "A", "type": "Roadm"}]
    for (start, end), spans in zip(case.hops, case.links, strict=True):
        elements += [*line(start, spans), {"uid": end, "type": "Roadm"}]
    connections = [{"from_node": one["uid"], "to_node": other["uid"]} for one, other in itertools.pairwise(elements)]
    return {"elements": elements, "connections": connections}


def save(path: Path, text: str) -> Path:
    path.write_text(text, encoding="utf-8")
    return path


def differences_db(case: Case, gridless: str, folder: Path) -> list[tuple[float, float]]:
    """The symbol rate in GBd of each channel, and its SNR by Gridless less that by GNPy."""

    def run(output: str, *arguments: str | Path) -> Path:
        done = subprocess.run([gridless, *arguments], capture_output=True, encoding="utf-8", check=False)
        if done.returncode != 0:
            sys.exit(f"gridless {arguments[0]} failed on {case.title}:\n{done.stderr}")
        return save(folder / output, done.stdout)

    network_file = save(folder / "topology.json", json.dumps(topology(case)))
    equipment_file = save(folder / "equipment.json", json.dumps(equipment(case)))
    rows = [f"{start},{end},{gbps}" for start, end, gbps in case.demands]
    traffic_file = save(folder / "traffic.csv", "\n".join(["from,to,gbps", *rows]))
    scenario_file = run("scenario.json", "import", network_file, equipment_file, traffic_file, "--carrier-gbps", "800")
    plan_file = run("plan.json", "solve", scenario_file, "--json")

    devices = {device.uid: device for device in load_network(network_file, load_equipment(equipment_file))}
    noise: defaultdict[int, float] = defaultdict(float)
    for (start, end), spans in zip(case.hops, case.links, strict=True):
        spectrum_file = run("spectrum.json", "gnpy-spectrum", scenario_file, plan_file, "--from", start, "--to", end)
        light = carriers_to_spectral_information(load_initial_spectrum(spectrum_file), power=1e-3)
        for element in line(start, spans):
            device = devices[element["uid"]]
            device.ref_pch_in_dbm = 0  # GNPy's design step sets this, and only its reports read it.
            light = device(light)
        for label, signal, ase, nli in zip(light.label, light.signal, light.ase, light.nli, strict=True):
            noise[int(label.split()[1])] += (ase + nli) / signal

    channels = json.loads(plan_file.read_text(encoding="utf-8"))["channels"]
    return [(ours["bandwidth_ghz"], ours["snr_db"] + 10 * math.log10(noise[ours["demand"]])) for ours in channels]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("gridless", nargs="?", default="gridless", help="the gridless program")
    gridless = parser.parse_args().gridless

    print(f"| Network | Channels | GBd | Gridless − GNPy {version('gnpy')}, dB |\n|---|---|---|---|")
    worst_db = 0.0
    for case in CASES:
        with tempfile.TemporaryDirectory() as folder:
            found = differences_db(case, gridless, Path(folder))
        rates, errors = zip(*[(rate, error) for rate, error in found if rate >= LEAST_GBD], strict=True)
        spread = f"{min(errors):+.3f} to {max(errors):+.3f}"
        print(f"| {case.title} | {len(rates)} | {min(rates):.0f} to {max(rates):.0f} | {spread} |")
        if not case.shows_a_limit:
            worst_db = max(worst_db, *map(abs, errors))
    print(f"\nLow-dispersion fibre aside, the largest difference is {worst_db:.3f} dB of {TOLERANCE_DB} allowed.")
    return int(worst_db > TOLERANCE_DB)


if __name__ == "__main__":
    sys.exit(main())
