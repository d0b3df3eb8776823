//! The ROADMs and transceivers that an import adds.

use gridless::import::{Traffic, TransceiverSource};
use gridless::scenario::{Catalogue, DispersionPenalty, Roadm, Transceivers};

use crate::*;

const EQUIPMENT: &str = "gnpy-design-equipment.json";

fn with_modes(files: &[File], source: TransceiverSource) -> Imported {
    read_with(files, |options| options.transceivers = Some(source))
}

#[test]
fn networks_without_equipment_get_a_typical_roadm() {
    for name in ["links.csv", "zoo.gml", "gnpy-topology.json", "gnpy.xlsx"] {
        let line = |loss_db| {
            let imported = read_with(&[sample(name)], |options| options.roadm_loss_db = loss_db);
            let setting = Some(Setting::RoadmLossDb);
            assert_noted(&imported, NoteKind::Assumed, setting, "a ROADM ");
            let Scenario {
                roadm,
                model,
                links,
                ..
            } = imported.scenario;
            assert!(links.iter().all(|link| link.roadm.is_none()), "{name}");
            let roadm = roadm.map(|roadm| [roadm.loss_db, roadm.booster_noise_figure_db]);
            (roadm, model.add_drop_osnr_db, model.droop)
        };
        assert_eq!(line(17.0), (Some([17.0, 6.0]), Some(38.0), true), "{name}");
        assert_eq!(line(0.0), (None, None, false), "{name}");
        assert_eq!(read(&[sample(name)]).scenario.roadm, Some(Roadm::default()));
    }
}

#[test]
fn a_scenario_gets_no_roadm() {
    let scenario = read(&[sample("every-key-v1.json")]).scenario;
    assert_eq!((scenario.roadm, scenario.model.droop), (None, false));
}

#[test]
fn the_equipments_modes_serve_any_network() {
    let files = [sample("links.csv"), sample(EQUIPMENT)];
    let imported = with_modes(&files, TransceiverSource::Equipment);
    let scenario = &imported.scenario;
    assert_eq!(scenario.format_names(), ["T slow", "T fast"]);
    let fast = &scenario.transceivers.as_ref().unwrap().modes()[1];
    let figures = [fast.gbps, fast.symbol_rate_gbd, fast.slot_ghz, fast.osnr_db];
    assert_eq!(figures, [400.0, 68.0, 75.0, 23.0]);
    assert_eq!((fast.tx_osnr_db, fast.cost), (Some(35.0), Some(2.0)));
    let penalties =
        [(0.0, 0.0), (3000.0, 0.5)].map(|(ps_nm, db)| DispersionPenalty::new(ps_nm, db));
    assert_eq!(fast.dispersion_penalties, penalties);
    assert_eq!(scenario.grid.slot_ghz, 12.5);
    assert_noted(&imported, NoteKind::Ignored, None, r#"penalties: "pdl""#);

    let setting = Some(Setting::Transceivers);
    assert_noted(
        &read(&files),
        NoteKind::Ignored,
        setting,
        "equipment's transceiver modes",
    );
}

#[test]
fn modes_that_are_missing_or_impossible_are_refused() {
    let refusal = |files: &[File]| {
        let options = options(|options| options.transceivers = Some(TransceiverSource::Equipment));
        import::read(files, &options).map(drop).unwrap_err()
    };
    assert_eq!(refusal(&[sample("links.csv")]).path, "transceivers");
    let narrow = edited(EQUIPMENT, "37500000000", "25000000000");
    let error = refusal(&[sample("links.csv"), narrow]).to_string();
    assert!(
        error.contains(r#"Transceiver[0].mode[0]: "min_spacing""#),
        "{error}"
    );
}

#[test]
fn with_modes_the_plan_splits_demands_and_the_import_does_not() {
    let files = |gbps| {
        let traffic = format!("from,to,gbps\nA,B,{gbps}");
        [
            pasted("from,to,length_km\nA,B,200"),
            File::new("traffic", traffic),
        ]
    };
    let scenario = with_modes(&files(1000), TransceiverSource::OpenZrPlus).scenario;
    assert_eq!(
        scenario.transceivers,
        Some(Transceivers::Catalogue(Catalogue::OpenZrPlus))
    );
    assert_eq!(demands(&scenario), ["A>B 1000"]);
    assert_eq!(
        (
            scenario.limits.max_carriers,
            scenario.grid.fixed_spacing_ghz
        ),
        (10, 75.0)
    );
    // No mode takes over 400 Gb/s, and none is under 75 GHz wide.
    let plan = gridless::solve(&scenario, &Default::default()).unwrap();
    assert_eq!((plan.channels.len(), plan.spectrum_ghz), (3, 225.0));

    // 64 carriers of the slowest mode are the most that one demand can be sure of.
    let scenario = with_modes(&files(7000), TransceiverSource::OpenRoadm).scenario;
    assert_eq!(demands(&scenario), ["A>B 6400", "A>B 600"]);
    assert_eq!(scenario.limits.max_carriers, 64);
}

#[test]
fn modes_free_the_formats_that_a_scenario_pins() {
    let imported = with_modes(&[sample("every-key-v1.json")], TransceiverSource::OpenRoadm);
    assert!(
        imported
            .scenario
            .demands
            .iter()
            .all(|demand| demand.format.is_none())
    );
    assert_noted(
        &imported,
        NoteKind::Ignored,
        None,
        "formats that demands pin",
    );
}

#[test]
fn generated_traffic_stays_within_the_reach_of_the_modes() {
    // 3,000 km disperse by 50 ns/nm, which no OpenROADM mode takes, and OpenZR+ does at 100 Gb/s.
    let links = [pasted("from,to,length_km\nA,B,100\nB,C,3000")];
    let count = |source| {
        let imported = read_with(&links, |options| {
            (options.traffic, options.traffic_gbps) = (Some(Traffic::AllPairs), 400.0);
            (options.transceivers, options.span_km) = (source, Some(60.0));
        });
        imported.scenario.demands.len()
    };
    let sources = [TransceiverSource::OpenRoadm, TransceiverSource::OpenZrPlus];
    assert_eq!((count(None), sources.map(Some).map(count)), (6, [2, 6]));
}

#[test]
fn a_spectrum_file_has_each_channels_frequency_width_and_transmitter() {
    let traffic = pasted("from,to,gbps\nAsh,Elm,100");
    let files = [
        sample("gnpy-design-topology.json"),
        sample(EQUIPMENT),
        traffic,
    ];
    let mut scenario = with_modes(&files, TransceiverSource::Equipment).scenario;
    scenario.demands[0].slot = Some(0);
    let mut options = gridless::Options::default();
    options.method = gridless::Method::Fixed;
    let plan = gridless::solve(&scenario, &options).unwrap();
    let file = gridless::export::gnpy_spectrum(&scenario, &plan, "Ash", "Elm", None).unwrap();
    let file: serde_json::Value = serde_json::from_str(&file).unwrap();
    let number = |key| file["spectrum"][0][key].as_f64().unwrap();
    // The first 50 GHz slot of G.694.1 that lies wholly above 192 THz. The ports' noise is GNPy's to add.
    assert_eq!(
        ["f_min", "baud_rate", "tx_osnr"].map(number),
        [192.05e12, 34e9, 36.0]
    );
    assert!((number("slot_width") - 50e9).abs() < 1e4);
}
