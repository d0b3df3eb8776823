"""The cases of gnpy_agreement.py: GNPy's example files, as they are and with other values."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib.resources import files
from pathlib import Path
from typing import Any

from gnpy_judge import Json

EXAMPLES_DIR = Path(str(files("gnpy"))) / "example-data"

# Edits a topology and its equipment in place.
Change = Callable[[Json, Json], None]


def unchanged(topology: Json, equipment: Json) -> None:
    pass


@dataclass(frozen=True)
class Case:
    title: str
    topology: str
    demands: int
    gbps: int = 400
    equipment: str = "eqpt_config.json"
    change: Change = unchanged
    # The topology is imported as GNPy saves it after its design.
    is_designed: bool = False
    transceivers: str | None = None
    method: str = "flexible"


def block(name: str, without: str = "", **values: Any) -> Change:
    """Sets keys of the equipment's first block of a kind."""

    def change(topology: Json, equipment: Json) -> None:
        equipment[name][0].pop(without, None)
        equipment[name][0].update(values)

    return change


def amplifiers(**values: Any) -> Change:
    """Sets keys of every variable-gain variety."""

    def change(topology: Json, equipment: Json) -> None:
        for variety in equipment["Edfa"]:
            if variety["type_def"] == "variable_gain":
                variety.update(values)

    return change


def designed_with(*names: str) -> Change:
    def change(topology: Json, equipment: Json) -> None:
        for variety in equipment["Edfa"]:
            variety["allowed_for_design"] = variety["type_variety"] in names

    return change


def elements(kind: str, every: int = 1, **values: Any) -> Change:
    """Sets keys of the topology's elements of a type, or of every so many. Objects are merged."""

    def change(topology: Json, equipment: Json) -> None:
        for element in [it for it in topology["elements"] if it["type"] == kind][::every]:
            for key, value in values.items():
                element[key] = {**element.get(key, {}), **value} if isinstance(value, dict) else value

    return change


def together(*changes: Change) -> Change:
    def change(topology: Json, equipment: Json) -> None:
        for each in changes:
            each(topology, equipment)

    return change


CONUS = Case("CORONET CONUS", "CORONET_CONUS_Topology.json", 200)
GLOBAL = Case("CORONET Global", "CORONET_Global_Topology.json", 200)
MESH = Case("Mesh", "meshTopologyExampleV2.json", 40)

EXAMPLES = [
    replace(case, title=f"{case.title}, {state}, {kind}", is_designed=state == "designed", transceivers=modes)
    for case in (CONUS, GLOBAL, MESH)
    for kind, modes in (("formats", None), ("modes", "equipment"))
    for state in ("raw", "designed")
]

POWER_TARGET = "target_pch_out_db"
CHANGES: dict[str, Change] = {
    "reference power of 3 dBm": block("SI", power_dbm=3, tx_osnr=35, sys_margins=1),
    "reference power of −2 dBm, wider band": block("SI", power_dbm=-2, f_max=196.1e12, baud_rate=64e9, spacing=75e9),
    "target of −24 dBm": block("Roadm", target_pch_out_db=-24, add_drop_osnr=33),
    "equal PSD": block("Roadm", without=POWER_TARGET, target_psd_out_mWperGHz=2.5e-4),
    "equal power per slot width": block("Roadm", without=POWER_TARGET, target_out_mWperSlotWidth=2e-4),
    "connectors and ageing": block("Span", con_in=0.5, con_out=0.75, EOL=1.5),
    "short spans, more padding": block("Span", max_length=80, padding=14, delta_power_range_db=[-1, 1, 0.1]),
    "steep span powers": block("Span", power_slope=0.5, span_loss_ref=16, delta_power_range_db=[-4, 4, 1]),
    "gain mode": together(block("Span", power_mode=False), elements("Edfa", 3, operational={"gain_target": 18})),
    "lossy fibre": elements("Fiber", 2, params={"loss_coef": 0.29, "att_in": 1}),
    "large-area fibre": elements("Fiber", 2, type_variety="LOF"),
    "low-dispersion fibre": elements("Fiber", 2, type_variety="NZDF"),
    "weak amplifiers": amplifiers(p_max=18),
    "automatic attenuators": amplifiers(out_voa_auto=True),
    "fixed-gain and two-stage amplifiers": designed_with("std_fixed_gain", "high_power", "medium+high_power"),
    "restricted boosters": block(
        "Roadm", restrictions={"booster_variety_list": ["std_fixed_gain"], "preamp_variety_list": ["std_low_gain"]}
    ),
    "two ROADM varieties": elements("Roadm", 2, type_variety="roadm_type_1"),
    "detailed ROADMs": elements("Roadm", type_variety="detailed_impairments"),
}
SMALL_CONUS = replace(CONUS, demands=60)

VARIATIONS = [
    *(
        replace(case, title=f"{case.title}, {title}", change=change)
        for title, change in CHANGES.items()
        for case in (SMALL_CONUS, replace(MESH, title="Designed mesh", is_designed=True, transceivers="equipment"))
    ),
    replace(CONUS, title="CORONET CONUS, a full band", demands=360),
    replace(CONUS, title="CORONET CONUS, 100 Gb/s", gbps=100),
    replace(CONUS, title="CORONET CONUS, 100 Gb/s, fixed grid", gbps=100, transceivers="equipment", method="fixed"),
    replace(SMALL_CONUS, title="CORONET CONUS, reach table", method="reach"),
    replace(SMALL_CONUS, title="CORONET CONUS, OpenZR+", transceivers="openzr+"),
    replace(SMALL_CONUS, title="CORONET CONUS, OpenROADM's modes", gbps=800, transceivers="openroadm"),
]

SWEDEN = Case("", "", 100, gbps=100, transceivers="equipment", method="fixed")
LIMITS = [
    *(
        replace(
            SWEDEN,
            title=f"Sweden, OpenROADM {version} amplifiers, fixed grid",
            topology=f"Sweden_OpenROADMv{version}_example_network.json",
            equipment=f"eqpt_config_openroadm_ver{version}.json",
        )
        for version in (4, 5)
    ),
    replace(SMALL_CONUS, title="CORONET CONUS, ripple", change=designed_with("high_detail_model_example")),
    replace(
        SMALL_CONUS,
        title="CORONET CONUS, mixed equalisation",
        change=elements("Roadm", 2, params={"target_psd_out_mWperGHz": 3.125e-4}),
    ),
]
