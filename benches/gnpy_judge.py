"""Lets GNPy judge a plan on the whole network that it was imported from, ROADMs included.

    pip install gnpy==3.0.1
    python benches/gnpy_judge.py TOPOLOGY EQUIPMENT SCENARIO PLAN

GNPy designs the network as it always does. The channels of each fibre then go from ROADM to ROADM through GNPy's own
elements, each with the offset that gives it its planned power at the ROADM that adds it. A channel's noise compounds
over its fibres, and the transmitter's and the add and drop ports' comes on top. Covers networks in which every node
is a ROADM, without parallel links. Exits with 1 if a channel is over 0.1 dB short of its margin, or if one of 25 GBd
or more is over 0.3 dB off.
"""

import argparse
import json
import logging
import math
import statistics
import sys
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from gnpy.core.elements import Roadm, Transceiver
from gnpy.core.info import create_arbitrary_spectral_information
from gnpy.tools.convert_legacy_yang import yang_to_legacy
from gnpy.tools.json_io import load_equipment, load_network, network_from_json
from gnpy.tools.worker_utils import designed_network

SHORT_DB = 0.1
OFF_DB = 0.3
LEAST_GBD = 25.0
OSNR_BANDWIDTH_GHZ = 12.5

Json = dict[str, Any]
Hop = tuple[str, str]


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def design(topology: Path, equipment: Json) -> Any:
    """The network with all that GNPy's design adds and sets."""
    if topology.suffix == ".json":
        content = read_json(topology)
        content.pop("metadata", None)  # GNPy 3.0.1 refuses this key of its own CORONET files.
        network = network_from_json(yang_to_legacy(content), equipment)
    else:
        network = load_network(topology, equipment)
    return designed_network(equipment, network)[0]


def site(roadm: Roadm, names: set[str]) -> str:
    """The scenario's name for a ROADM."""
    candidates = [roadm.uid, roadm.uid.removeprefix("roadm").lstrip(" _-"), roadm.location.city]
    return str(next(name for name in candidates if name in names))


def light_of(channels: list[Json], offsets_db: list[float]) -> Any:
    """The channels with ample power, so that a ROADM levels every one."""
    shrink = 1e9 * (1 - 1e-7)  # GNPy refuses channels that touch but for rounding.
    return create_arbitrary_spectral_information(
        frequency=[channel["frequency_thz"] * 1e12 for channel in channels],
        baud_rate=[channel["bandwidth_ghz"] * shrink for channel in channels],
        slot_width=[channel["occupied_ghz"] * shrink for channel in channels],
        delta_pdb_per_channel=offsets_db,
        pch=1.0,
        tx_power=1.0,
        tx_osnr=100,
    )


class Judge:
    def __init__(self, topology: Path, equipment_file: Path, scenario: Json) -> None:
        equipment = load_equipment(equipment_file)
        self.reference = equipment["SI"]["default"]
        self.network = design(topology, equipment)
        # For each fibre, the elements from its ROADM to the next, both included.
        self.lines: dict[Hop, list[Any]] = {}
        names = {node["name"] for node in scenario["nodes"]}
        for roadm in (element for element in self.network if isinstance(element, Roadm)):
            for first in self.network.successors(roadm):
                line = [roadm, first]
                while not isinstance(line[-1], Roadm | Transceiver):
                    line.append(next(self.network.successors(line[-1])))
                if isinstance(line[-1], Roadm):
                    self.lines[site(roadm, names), site(line[-1], names)] = line

    def transceiver(self, roadm: Roadm) -> str:
        return str(next(it.uid for it in self.network.predecessors(roadm) if isinstance(it, Transceiver)))

    def offset_db(self, channel: Json) -> float:
        """A ROADM that levels PSDs or slots gives a wide channel more than the reference without any offset."""
        roadm, first, *_ = self.lines[channel["route"][0], channel["route"][1]]
        light = light_of([channel], [0.0])
        target_dbm = np.ravel(roadm.get_per_degree_power(first.uid, light))[0]
        by_width_db = target_dbm - roadm.get_per_degree_ref_power(first.uid)
        return float(channel["power_dbm"] - self.reference.power_dbm - by_width_db)

    def line_noise(self, hop: Hop, channels: list[Json], offsets_db: list[float]) -> list[float]:
        """Each channel's noise over signal on one fibre."""
        roadm, *elements, _ = self.lines[hop]
        light = roadm(light_of(channels, offsets_db), degree=elements[0].uid, from_degree=self.transceiver(roadm))
        for element in elements:
            light = element(light)
        if len(light.signal) < len(channels):
            sys.exit(f"a channel from {hop[0]} to {hop[1]} lies outside the amplifiers' band")
        return list((light.ase + light.nli) / light.signal)

    def terminal_noise(self, channel: Json) -> float:
        """Of the transmitter, the add port and the drop port."""
        adder, first, *_ = self.lines[channel["route"][0], channel["route"][1]]
        *_, last, dropper = self.lines[channel["route"][-2], channel["route"][-1]]
        frequency = [channel["frequency_thz"] * 1e12]
        ports = [
            adder.get_impairment("roadm-osnr", frequency, self.transceiver(adder), first.uid),
            dropper.get_impairment("roadm-osnr", frequency, last.uid, self.transceiver(dropper)),
        ]
        osnrs_db = [channel.get("tx_osnr_db", self.reference.tx_osnr), *(it[0] for it in ports if it is not None)]
        return float(sum(10 ** (-db / 10) for db in osnrs_db) * channel["bandwidth_ghz"] / OSNR_BANDWIDTH_GHZ)

    def snrs_db(self, channels: list[Json]) -> list[float]:
        """GNPy's SNR for each channel, in its own bandwidth. Only once: a saturated amplifier keeps its lower gain."""
        on_fibre: defaultdict[Hop, list[int]] = defaultdict(list)
        for index in sorted(range(len(channels)), key=lambda index: channels[index]["frequency_thz"]):
            for hop in pairwise(channels[index]["route"]):
                on_fibre[hop].append(index)
        offsets_db = [self.offset_db(channel) for channel in channels]
        noise = [0.0] * len(channels)
        for hop, indices in on_fibre.items():
            added = self.line_noise(hop, [channels[it] for it in indices], [offsets_db[it] for it in indices])
            for index, here in zip(indices, added, strict=True):
                # A ROADM levels signal plus noise, so each fibre takes its share from what the last one left.
                noise[index] = (1 + noise[index]) * (1 + here) - 1
        return [-10 * math.log10(own + self.terminal_noise(channel)) for channel, own in zip(channels, noise)]


@dataclass(frozen=True)
class Verdict:
    # The plan's SNR less GNPy's, for the channels of 25 GBd or more.
    errors_db: list[float]
    # By GNPy, for every channel that the plan says works.
    margins_db: list[float]

    @classmethod
    def of(cls, channels: list[Json], snrs_db: list[float]) -> "Verdict":
        errors = [(channel, channel["snr_db"] - snr_db) for channel, snr_db in zip(channels, snrs_db, strict=True)]
        return cls(
            [error for channel, error in errors if channel["bandwidth_ghz"] >= LEAST_GBD],
            [channel["margin_db"] - error for channel, error in errors if channel["margin_db"] > -1e-3],
        )

    @property
    def short_count(self) -> int:
        return sum(margin < -SHORT_DB for margin in self.margins_db)

    @property
    def accepts(self) -> bool:
        return self.short_count == 0 and all(abs(error) <= OFF_DB for error in self.errors_db)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("topology", "equipment", "scenario", "plan"):
        parser.add_argument(name, type=Path)
    files = parser.parse_args()
    logging.disable(logging.WARNING)
    channels = read_json(files.plan)["channels"]
    judge = Judge(files.topology, files.equipment, read_json(files.scenario))
    verdict = Verdict.of(channels, judge.snrs_db(channels))
    if errors := verdict.errors_db:
        spread = f"{min(errors):+.2f} to {max(errors):+.2f} dB, median {statistics.median(errors):+.2f}"
        print(f"{len(errors)} channels of {LEAST_GBD:.0f} GBd or more: Gridless minus GNPy is {spread}")
    if margins := verdict.margins_db:
        short = f"{verdict.short_count} over {SHORT_DB} dB short by GNPy, worst margin {min(margins):+.2f} dB"
        print(f"{len(margins)} channels that work by the plan: {short}")
    if failing := len(channels) - len(margins):
        print(f"{failing} channels fail by the plan itself")
    return int(failing > 0 or not verdict.accepts)


if __name__ == "__main__":
    sys.exit(main())
