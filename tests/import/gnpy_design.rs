//! The design of a GNPy network. Figures said to be GNPy's are what its release 3.0.1 computes for
//! the samples `gnpy-design*`.

use gridless::scenario::{Link, Span, Spans};
use serde_json::{Value, json};

use crate::*;

const TOPOLOGY: &str = "gnpy-design-topology.json";
const EQUIPMENT: &str = "gnpy-design-equipment.json";

fn designed() -> Imported {
    read(&[sample(TOPOLOGY), sample(EQUIPMENT)])
}

fn with_equipment(old: &str, new: &str) -> Imported {
    read(&[sample(TOPOLOGY), edited(EQUIPMENT, old, new)])
}

fn with_topology(old: &str, new: &str) -> Imported {
    read(&[edited(TOPOLOGY, old, new), sample(EQUIPMENT)])
}

/// The link that is written as `Ash>Elm`, and its spans.
fn link<'a>(scenario: &'a Scenario, ends: &str) -> (&'a Link, &'a [Span]) {
    let is_it = |link: &&Link| format!("{}>{}", link.from, link.to) == ends;
    let link = scenario.links.iter().find(is_it).expect(ends);
    let Some(Spans::List(spans)) = &link.spans else {
        panic!("{ends} lists no spans")
    };
    (link, spans)
}

/// Each amplifier's input in dB above the launch power, and its noise figure.
#[track_caller]
fn assert_amplifiers(imported: &Imported, ends: &str, expected: &[[f64; 2]]) {
    let scenario = &imported.scenario;
    let (link, spans) = link(scenario, ends);
    let booster = link.roadm.or(scenario.roadm);
    let booster = booster.map(|roadm| [-roadm.loss_db, roadm.booster_noise_figure_db]);
    let after = |span: &Span| {
        let db_km = span.attenuation_db_km;
        let fiber_db = span.length_km * db_km.unwrap_or(scenario.fiber.attenuation_db_km);
        let input_db = span.power_offset_db - span.input_loss_db - fiber_db - span.output_loss_db;
        [input_db, span.noise_figure_db.unwrap()]
    };
    let found: Vec<[f64; 2]> = booster.into_iter().chain(spans.iter().map(after)).collect();
    let pairs = found.as_flattened().iter().zip(expected.as_flattened());
    assert!(
        found.len() == expected.len() && pairs.into_iter().all(|(a, b)| (a - b).abs() < 1e-3),
        "{ends} has {found:?}"
    );
}

#[test]
fn amplifiers_are_added_picked_and_set_as_gnpy_does() {
    let imported = designed();
    // A degree's own target, and a fibre that is cut in two.
    let cut = [[-18.0, 6.458], [-20.0, 6.187], [-20.0, 6.187]];
    assert_amplifiers(&imported, "Ash>Elm", &cut);
    // A joint keeps the booster and the padding away.
    assert_amplifiers(&imported, "Elm>Oak", &[[-24.9, 5.802]]);
    // A booster by its other name, with a stated power; attenuators, a splice and padding.
    let stated = [[-23.0, 5.8], [-17.5, 6.698], [-12.0, 7.723]];
    assert_amplifiers(&imported, "Oak>Elm", &stated);
    // The booster that the ROADM's variety asks for, and two stages after a lossy span.
    assert_amplifiers(&imported, "Oak>Ash", &[[-23.0, 5.25], [-33.7, 5.848]]);
    let picked = r#"design picks: "small", "ranged", "flat", "double""#;
    assert_noted(&imported, NoteKind::Assumed, None, picked);
    assert_noted(&imported, NoteKind::Ignored, None, "gain_target");
}

#[test]
fn the_equipments_rules_change_the_design_as_in_gnpy() {
    let cases: [(_, _, _, &[[f64; 2]]); 6] = [
        (
            r#""power_mode": true"#,
            r#""power_mode": false"#,
            "Oak>Elm",
            &[[-23.0, 5.867], [-19.5, 6.617], [-13.5, 7.068]],
        ),
        (
            r#""nf_max": 10, "out_voa_auto": false"#,
            r#""nf_max": 10, "out_voa_auto": true"#,
            "Ash>Elm",
            &[[-18.0, 6.458], [-20.0, 6.032], [-20.0, 6.032]],
        ),
        // 61 channels of 4 dBm are more than the picked amplifiers give, and than the stated one.
        (
            r#""power_dbm": 1"#,
            r#""power_dbm": 4"#,
            "Ash>Elm",
            &[[-21.0, 6.16], [-20.853, 6.187], [-20.853, 6.187]],
        ),
        (
            r#""power_dbm": 1"#,
            r#""power_dbm": 4"#,
            "Oak>Elm",
            &[[-26.0, 5.799], [-20.353, 6.445], [-12.0, 7.723]],
        ),
        (
            r#""target_pch_out_db": -22"#,
            r#""target_psd_out_mWperGHz": 0.0002"#,
            "Oak>Ash",
            &[[-21.969, 5.25], [-32.669, 5.861]],
        ),
        (
            r#""target_pch_out_db": -22"#,
            r#""target_out_mWperSlotWidth": 0.0002"#,
            "Oak>Ash",
            &[[-21.0, 5.25], [-32.053, 5.871]],
        ),
    ];
    for (old, new, ends, expected) in cases {
        let imported = with_equipment(old, new);
        assert_amplifiers(&imported, ends, expected);
        if new.contains("mWper") {
            let carrier = "only for channels of 40 GBd in 50 GHz";
            assert_noted(&imported, NoteKind::Warning, None, carrier);
        }
    }
}

#[test]
fn a_workbook_states_boosters_powers_and_restrictions() {
    let imported = read(&[sample("gnpy-design.xlsx"), sample(EQUIPMENT)]);
    assert_amplifiers(&imported, "Ash>Elm", &[[-21.0, 5.896], [-20.5, 6.41]]);
    assert_amplifiers(&imported, "Elm>Ash", &[[-21.0, 5.25], [-19.5, 6.292]]);
}

#[test]
fn channels_have_gnpys_snr() {
    let traffic = pasted("from,to,gbps\nOak,Elm,200\nAsh,Oak,400\nOak,Elm,200");
    let scenario = read(&[sample(TOPOLOGY), sample(EQUIPMENT), traffic]).scenario;
    let channel = |demand, route: &[&str], center_ghz, psd| {
        json!({"demand": demand, "route": route, "format": "PM-QPSK", "center_ghz": center_ghz,
               "bandwidth_ghz": 0, "psd_uw_ghz": psd, "snr_db": 0})
    };
    let channels = [
        channel(0, &["Oak", "Ash", "Elm"], 1575, 20),
        channel(1, &["Ash", "Elm", "Oak"], 1650, 15),
        channel(2, &["Oak", "Elm"], 1725, 60),
    ];
    let plan = json!({"spectrum_ghz": 1750, "channels": channels}).to_string();
    let plan = gridless::Plan::from_json(&plan).unwrap();
    let (plan, _) = gridless::plan::evaluate(&scenario, &plan).unwrap();
    for (channel, snr_db) in plan.channels.iter().zip([14.123, 18.157, 20.953]) {
        assert!((channel.snr_db - snr_db).abs() < 0.1, "{channel:?}");
    }
}

#[test]
fn output_limits_are_those_of_the_amplifier_before_each_span() {
    let scenario = designed().scenario;
    let limits = |ends| {
        let (link, spans) = link(&scenario, ends);
        let of_last = link.fiber.max_output_dbm.or(scenario.fiber.max_output_dbm);
        let of_spans = spans.iter().map(|span| span.max_output_dbm.or(of_last));
        of_spans.chain([of_last]).flatten().collect::<Vec<_>>()
    };
    assert_eq!(limits("Ash>Elm"), [22.0, 21.0, 21.0]);
    assert_eq!(limits("Oak>Ash"), [20.0, 22.0]);
}

#[test]
fn a_named_si_block_gives_the_band_the_margin_and_the_transmitters() {
    let Scenario {
        grid,
        limits,
        model,
        ..
    } = designed().scenario;
    assert_eq!((grid.start_thz, limits.band_ghz), (192.0, 3000.0));
    assert_eq!((limits.margin_db, model.tx_osnr_db), (1.5, Some(37.0)));
    assert_eq!((model.add_drop_osnr_db, model.droop), (Some(38.0), true));

    let l_band = json!({"Edfa": [], "SI": [{"f_min": 186.5e12, "f_max": 190e12}]});
    let scenario = read(&[sample(TOPOLOGY), pasted(l_band.to_string())]).scenario;
    assert_eq!(
        (scenario.grid.start_thz, scenario.limits.band_ghz),
        (186.5, 3500.0)
    );
    assert!((186.5..190.0).contains(&scenario.model.frequency_thz));
}

#[test]
fn the_band_is_no_wider_than_the_amplifiers_in_use() {
    let imported = with_equipment(r#""nf0": 5.25"#, r#""nf0": 5.25, "f_min": 192.501e12"#);
    let Scenario { grid, limits, .. } = imported.scenario;
    assert_eq!((grid.start_thz, limits.band_ghz), (192.50625, 2493.75));
    assert_noted(&imported, NoteKind::Read, None, r#"pass: "flat""#);
}

#[test]
fn a_roadm_has_the_ports_of_its_variety() {
    let nodes = designed().scenario.nodes;
    let osnrs_db: Vec<_> = nodes.iter().map(|node| node.add_drop_osnr_db).collect();
    assert_eq!(osnrs_db, [None, None, Some(33.0)]);

    let path = |kind: &str, key: &str, db| {
        let range = json!({"lower-frequency": 191e12, "upper-frequency": 196e12});
        json!({kind: [{"frequency-range": range, key: db}]})
    };
    let paths = json!([
        path("roadm-add-path", "roadm-osnr", 40),
        path("roadm-drop-path", "roadm-osnr", 40),
        path("roadm-express-path", "roadm-maxloss", 25)
    ]);
    let own = format!(r#""add_drop_osnr": 33, "roadm-path-impairments": {paths}"#);
    let imported = with_equipment(r#""add_drop_osnr": 33"#, &own);
    assert_eq!(imported.scenario.nodes[2].add_drop_osnr_db, Some(36.9897));
    // 1 dBm less 25 dB is under its target of −22 dBm.
    assert_noted(&imported, NoteKind::Warning, None, r#"met: "roadm Oak""#);
}

#[test]
fn a_negative_attenuator_raises_the_power_in_its_fibre() {
    let imported = with_topology(
        r#""loss_coef": 0.23"#,
        r#""loss_coef": 0.23, "att_in": -1.5"#,
    );
    // The booster gives out −0.5 dB as before, and the connector takes 0.25.
    let span = link(&imported.scenario, "Oak>Ash").1[0];
    assert_eq!((span.power_offset_db, span.input_loss_db), (0.75, 0.0));
    assert_eq!(span.max_output_dbm, Some(21.25));
    assert_noted(&imported, NoteKind::Assumed, None, "negative att_in");
}

#[test]
fn a_total_loss_by_frequency_is_interpolated() {
    let table = r#""total_loss": {"value": [24, 25], "frequency": [191e12, 196e12]}"#;
    let scenario = read(&[edited(TOPOLOGY, r#""loss_coef": 0.23"#, table)]).scenario;
    let db_km = link(&scenario, "Oak>Ash").1[0].attenuation_db_km.unwrap();
    assert!((140.0 * db_km - 24.51).abs() < 1e-4, "{db_km}");
}

#[test]
fn stated_powers_are_kept_without_the_equipment() {
    let scenario = read(&[sample(TOPOLOGY)]).scenario;
    let (link, spans) = link(&scenario, "Oak>Elm");
    assert_eq!(
        (spans[0].power_offset_db, spans[0].input_loss_db),
        (2.0, 1.0)
    );
    assert_eq!(link.roadm, Some(Default::default()));
    assert_eq!(scenario.links[0].roadm.unwrap().loss_db, 17.0);
}

#[test]
fn an_advanced_model_takes_its_noise_from_its_own_file() {
    let advanced = r#""advanced_model", "advanced_config_from_json": "fit.json""#;
    let mut files = vec![
        sample(TOPOLOGY),
        edited(
            EQUIPMENT,
            r#""fixed_gain", "gain_flatmax": 20"#,
            &format!(r#"{advanced}, "gain_flatmax": 24.5"#),
        ),
    ];
    let setting = Some(Setting::NoiseFigureDb);
    assert_noted(
        &read(&files),
        NoteKind::Assumed,
        setting,
        r#"missing: "flat""#,
    );

    let fit = json!({"nf_fit_coeff": [0, 0.1, 0, 5], "nf_ripple": [-0.2, 0.3], "f_max": 194.9e12});
    files.push(File::new("other.json", fit.to_string()));
    assert_noted(&read(&files), NoteKind::Ignored, None, "names: other.json");
    files[2].name = "amplifiers/fit.json".to_owned();
    assert_eq!(read(&files).scenario.limits.band_ghz, 2900.0);
    // Its gain would be 25 dB, but 61 channels of 3 dBm are 0.853 dB over its power.
    let booster = link(&read(&files).scenario, "Oak>Ash").0.roadm.unwrap();
    let figure_db = 5.0 + 0.1 * (24.5_f64 - 24.147).powi(2) + 0.3;
    assert!((booster.booster_noise_figure_db - figure_db).abs() < 1e-3);
}

#[test]
fn a_multi_band_amplifier_is_its_part_for_the_band() {
    let mut equipment: Value = serde_json::from_str(&sample_text(EQUIPMENT)).unwrap();
    equipment["Edfa"].as_array_mut().unwrap().extend([
        json!({"type_variety": "long", "type_def": "fixed_gain", "nf0": 9, "f_min": 186e12, "f_max": 190e12}),
        json!({"type_variety": "usual", "type_def": "fixed_gain", "nf0": 5.25}),
        json!({"type_variety": "both", "type_def": "multi_band", "amplifiers": ["long", "usual"]}),
    ]);
    for parts in [
        "[]",
        r#"[{"type_variety": "long"}, {"type_variety": "usual"}]"#,
    ] {
        let both = format!(
            r#""first", "type": "Multiband_amplifier", "type_variety": "both", "amplifiers": {parts}"#
        );
        let topology = edited(TOPOLOGY, r#""first", "type": "Edfa""#, &both);
        let scenario = read(&[topology, pasted(equipment.to_string())]).scenario;
        assert_eq!(
            scenario.links[0].roadm.unwrap().booster_noise_figure_db,
            5.25
        );
    }
}

#[test]
fn keys_that_count_for_nothing_are_named() {
    let imported = with_equipment(r#""pmd_coef": 0"#, r#""pmd_coef": 1e-15"#);
    let keys = r#"keys of the equipment: "power_range_db", "pmd_coef""#;
    assert_noted(&imported, NoteKind::Ignored, None, keys);
    let imported = with_equipment(
        r#""preamp_variety": "ranged""#,
        r#""preamp_variety": "rangd""#,
    );
    assert_noted(
        &imported,
        NoteKind::Ignored,
        None,
        r#"or a stage: "double""#,
    );
    let imported = with_topology(r#"{"first": -17}"#, r#"{"long": -17}"#);
    assert_noted(&imported, NoteKind::Ignored, None, r#"added: "long""#);
}

#[test]
fn bad_equipment_is_refused_with_its_own_key() {
    for (old, new, words) in [
        ("195000000000000", "195", r#"SI[0]: "f_max": is 195"#),
        ("195000000000000", "191e12", "from 192 down to 191 THz"),
        (
            "[-2, 2, 0.5]",
            "[-2, 2]",
            "Span[0]: give delta_power_range_db three",
        ),
        (
            r#""nf0": 5.25"#,
            r#""nf0": 525"#,
            r#"Edfa[2]: "nf0": is 525"#,
        ),
        ("0.0000167", "16.7", r#"element "long": its "dispersion""#),
        (r#""nf0": 5.25"#, r#""nf": 5.25"#, r#""nf0" is missing"#),
        (
            "-22,",
            r#"-22, "target_psd_out_mWperGHz": 1,"#,
            "Roadm[1]: it has two kinds",
        ),
    ] {
        assert_refused(&[sample(TOPOLOGY), edited(EQUIPMENT, old, new)], words);
    }
}
