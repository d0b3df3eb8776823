//! Imports of other projects' files, which are not ours to bundle. The counts are the files' own.
//!
//! `GRIDLESS_SAMPLES=FOLDER cargo test --test public_samples -- --ignored`

use gridless::Scenario;
use gridless::import::{self, File, Imported, Options, Traffic};

const MESH: &str = "gnpy-topology/meshTopologyExampleV2.json";
const MESH_WORKBOOK: &str = "gnpy-excel/meshTopologyExampleV2.xls";

/// Each file's nodes, its fibres with each direction counted, and their km if it states lengths.
const TOPOLOGIES: [(&str, usize, usize, Option<f64>); 10] = [
    (
        "gnpy-topology/CORONET_CONUS_Topology.json",
        75,
        198,
        Some(78_371.3),
    ),
    (MESH, 5, 12, Some(1180.0)),
    (
        "gnpy-topology/network_per_frequency_loss_expected.json",
        2,
        1,
        Some(160.0),
    ),
    (
        "gnpy-topology-yang/network_per_frequency_loss_yang.json",
        2,
        1,
        Some(160.0),
    ),
    // Six of its 11 nodes are amplifiers and splices, which join its 12 rows into 6 links.
    (MESH_WORKBOOK, 5, 12, Some(1180.0)),
    (
        "gnpy-excel/CORONET_Global_Topology.xlsx",
        100,
        2 * 136,
        None,
    ),
    ("zoo-gml/Nsfnet.gml", 13, 2 * 15, None),
    ("zoo-graphml/Geant2012.graphml", 40, 2 * 61, None),
    (
        "node-link/nsfnet_deeprmsa_directed.json",
        14,
        44,
        Some(42_600.0),
    ),
    (
        "node-link/cost239_ptrnet_real_undirected.json",
        11,
        2 * 26,
        Some(2.0 * 14_954.0),
    ),
];

fn read(names: &[&str], traffic: Option<Traffic>) -> Imported {
    let folder =
        std::env::var("GRIDLESS_SAMPLES").expect("set GRIDLESS_SAMPLES to the folder of samples");
    let file = |name: &&str| {
        File::new(
            *name,
            std::fs::read(format!("{folder}/{name}")).expect(name),
        )
    };
    let mut options = Options::default();
    options.traffic = traffic;
    import::read(&names.iter().map(file).collect::<Vec<_>>(), &options).unwrap()
}

fn assert_solves(scenario: &Scenario, name: &str) {
    let mut options = gridless::Options::default();
    options.effort = Some(0.1);
    let plan = gridless::solve(scenario, &options).unwrap();
    assert!(
        plan.serves_all() && !plan.channels.is_empty(),
        "{name}: {} {:?}",
        plan.status,
        plan.blocked
    );
    assert!(
        plan.spectrum_ghz < scenario.limits.band_ghz,
        "{name} needs {} GHz",
        plan.spectrum_ghz
    );
    assert_eq!(gridless::check(scenario, &plan).unwrap(), [], "{name}");
}

#[test]
#[ignore = "needs GRIDLESS_SAMPLES"]
fn every_topology_has_its_counts() {
    for (name, nodes, fibers, km) in TOPOLOGIES {
        let scenario = read(&[name], None).scenario;
        let each_way = || {
            scenario
                .links
                .iter()
                .flat_map(|link| vec![link; if link.one_way { 1 } else { 2 }])
        };
        assert_eq!(
            (scenario.nodes.len(), each_way().count()),
            (nodes, fibers),
            "{name}"
        );
        let total_km: f64 = each_way().map(|link| link.total_km(&scenario.fiber)).sum();
        assert!(
            km.is_none_or(|km| (total_km - km).abs() < 0.05),
            "{name} has {total_km} km"
        );
    }
    let geant = read(&["zoo-graphml/Geant2012.graphml"], None).scenario;
    assert_eq!(
        geant
            .nodes
            .iter()
            .filter(|node| node.latitude.is_none())
            .count(),
        3
    );
}

#[test]
#[ignore = "needs GRIDLESS_SAMPLES"]
fn every_topology_solves_with_generated_traffic() {
    for (name, ..) in TOPOLOGIES {
        assert_solves(&read(&[name], Some(Traffic::Random)).scenario, name);
    }
}

#[test]
#[ignore = "needs GRIDLESS_SAMPLES"]
fn equipment_and_services_have_their_counts() {
    for (equipment, counts) in [
        (
            "gnpy-equipment/eqpt_config.json",
            "3 fibre types, 19 amplifier types, 3 ROADM types and 6 transceiver modes",
        ),
        (
            "gnpy-equipment/GNPy_yang_formatted-eqpt_config_expected.json",
            "1 fibre type, 6 amplifier types, 4 ROADM types and 10 transceiver modes",
        ),
    ] {
        let from_json = read(
            &[
                MESH,
                equipment,
                "gnpy-services/meshTopologyExampleV2_services.json",
            ],
            None,
        );
        assert!(
            from_json
                .notes
                .iter()
                .any(|note| note.message.ends_with(counts)),
            "{:#?}",
            from_json.notes
        );
        let demands = &from_json.scenario.demands;
        assert_eq!(
            (
                demands.len(),
                demands.iter().map(|demand| demand.gbps).sum()
            ),
            (8, 1630.0)
        );
        assert_eq!(
            read(&[MESH_WORKBOOK, equipment], None).scenario.demands,
            *demands
        );
        assert_solves(&from_json.scenario, equipment);
    }
}
