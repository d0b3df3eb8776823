//! GNPy's files, in and out. Figures said to be GNPy's are what its release 3.0.1 computes.

use gridless::scenario::{Span, Spans};
use serde_json::{Value, json};

use crate::*;

fn all_three() -> [File; 3] {
    [
        "gnpy-services.json",
        "gnpy-topology.json",
        "gnpy-equipment.json",
    ]
    .map(sample)
}

fn spans(scenario: &Scenario, link: usize) -> &[Span] {
    let Some(Spans::List(spans)) = &scenario.links[link].spans else {
        panic!("link {link} lists no spans")
    };
    spans
}

#[track_caller]
fn assert_near(value: Option<f64>, expected: f64) {
    assert!(
        value.is_some_and(|value| (value - expected).abs() < 0.006),
        "{value:?} is not {expected}"
    );
}

/// A transceiver, a fibre of `km`, an amplifier called `it` and a transceiver.
fn line(km: f64) -> File {
    let params = json!({"length": km, "length_units": "km", "loss_coef": 0.2});
    let elements = json!([
        {"uid": "a", "type": "Transceiver"}, {"uid": "f", "type": "Fiber", "params": params},
        {"uid": "e", "type": "Edfa", "type_variety": "it"}, {"uid": "z", "type": "Transceiver"}]);
    let connections = [["a", "f"], ["f", "e"], ["e", "z"]]
        .map(|[from, to]| json!({"from_node": from, "to_node": to}));
    pasted(json!({"elements": elements, "connections": connections}).to_string())
}

#[test]
fn devices_become_links_between_sites() {
    let imported = read(&[sample("gnpy-topology.json")]);
    assert_eq!(names(&imported.scenario), ["Åre", "Bodø", "Calix"]);
    assert_eq!(
        links(&imported.scenario),
        ["Åre>Bodø 140", "Bodø-Calix 336.951", "Calix>Åre 145"]
    );
    assert_noted(&imported, NoteKind::Ignored, None, "Raman pumps");
    assert_noted(&imported, NoteKind::Ignored, None, "\"made_by\"");
    assert_noted(&imported, NoteKind::Ignored, None, "\"spare\"");
    assert_noted(
        &imported,
        NoteKind::Assumed,
        None,
        "example SSMF: \"SSMF\", \"shifted\"",
    );
    assert_noted(
        &imported,
        NoteKind::Assumed,
        Some(Setting::NoiseFigureDb),
        "\"flat\", \"ranged\", \"hybrid\"",
    );
}

#[test]
fn each_span_has_its_own_losses_fibre_and_amplifier() {
    let scenario = read(&all_three()).scenario;
    // γ and the attenuation are GNPy's at the model's frequency.
    assert_eq!(scenario.model.frequency_thz, 194.0);
    assert_eq!(
        (scenario.fiber.beta2_ps2_km, scenario.fiber.gamma_per_w_km),
        (-21.3, 1.279)
    );
    let ([first, second], [joined]) = (spans(&scenario, 0), spans(&scenario, 2)) else {
        panic!("wrong span counts")
    };

    assert_eq!(
        (first.length_km, first.input_loss_db, first.output_loss_db),
        (80.0, 1.5, 0.25)
    );
    assert_near(first.noise_figure_db, 6.877);
    assert_eq!(
        (
            second.length_km,
            second.attenuation_db_km,
            second.output_loss_db
        ),
        (60.0, Some(0.26125), 1.5)
    );
    assert_near(second.beta2_ps2_km, -21.3 * 4.0 / 16.7);
    assert_eq!(second.gamma_per_w_km, Some(1.51));
    // Its gain is set for the 16.297 dB of loss at 1550 nm, which is under its least gain of 18.
    assert_near(second.noise_figure_db, 5.25 + 18.0 - 16.297);
    assert_eq!((joined.length_km, joined.output_loss_db), (145.0, 1.0));
    assert_near(joined.noise_figure_db, 0.828);

    let model = scenario.model;
    assert_eq!([model.tx_osnr_db, model.add_drop_osnr_db], [Some(40.0); 2]);
    assert_eq!(scenario.limits.margin_db, 1.5);
}

#[test]
fn noise_figures_are_gnpys() {
    let ranged = json!({"type_def": "variable_gain", "gain_flatmax": 25, "gain_min": 14, "nf_min": 5.8, "nf_max": 10});
    for (mut amplifier, km, figure_db) in [
        (ranged.clone(), 60.0, 12.0),
        (ranged, 140.0, 5.778),
        (
            json!({"type_def": "openroadm", "nf_coef": [-0.0005, -0.06, -1, 29]}),
            100.0,
            9.0,
        ),
        (json!({"type_def": "OpenROADM_preamp"}), 100.0, 10.143),
    ] {
        amplifier["type_variety"] = "it".into();
        let equipment = File::new("equipment", json!({"Edfa": [amplifier]}).to_string());
        assert_near(
            spans(&read(&[line(km), equipment]).scenario, 0)[0].noise_figure_db,
            figure_db,
        );
    }
}

#[test]
fn long_fibres_are_cut_as_gnpy_cuts_them() {
    let count = |km, span_km| {
        let scenario = read_with(&[line(km)], |options| options.span_km = span_km).scenario;
        scenario.links[0].span_count(&scenario.fiber)
    };
    assert_eq!(
        [149.0, 150.0, 200.0, 336.951, 1000.0].map(|km| count(km, None)),
        [1, 2, 2, 4, 11]
    );
    assert_eq!(count(149.0, Some(50.0)), 3);
}

#[test]
fn short_spans_are_padded_as_the_equipment_says() {
    let scenario = read(&[line(10.0), sample("gnpy-equipment.json")]).scenario;
    assert_near(
        Some(spans(&scenario, 0)[0].input_loss_db),
        10.0 - 2.0 - 0.25,
    );
}

#[test]
fn requests_become_carriers_with_whole_routes_pinned() {
    let imported = read(&all_three());
    let scenario = &imported.scenario;
    assert_eq!(
        demands(scenario),
        [
            "Åre>Calix 400",
            "Åre>Calix 100",
            "Calix>Bodø 100",
            "Bodø>Calix 100"
        ]
    );
    assert_eq!(scenario.demands[1].name, "7b (2/2)");
    assert_eq!(
        scenario.demands[1].route.as_deref().unwrap(),
        ["Åre", "Bodø", "Calix"]
    );
    assert_eq!(scenario.demands[2].route, None);
    assert_noted(
        &imported,
        NoteKind::Ignored,
        None,
        "no whole path of linked nodes: path-request[1]",
    );
    assert_noted(&imported, NoteKind::Ignored, None, "disjoint");
}

/// Decimals as strings, null as `[null]`, prefixed types and tables as keyed lists.
fn as_yang(key: &str, value: &Value) -> (String, Value) {
    let converted = match value {
        Value::Null => json!([null]),
        Value::Number(number) if key != "index" => number.to_string().into(),
        Value::String(kind) if key == "type" => format!("gnpy-network-topology:{kind}").into(),
        Value::Array(items) => items.iter().map(|item| as_yang(key, item).1).collect(),
        Value::Object(_) if key == "loss_coef" => {
            let row = |n: usize| json!({"frequency": value["frequency"][n], "loss_coef_value": value["value"][n]});
            return as_yang("loss_coef_per_frequency", &json!([row(1), row(0)]));
        }
        Value::Object(map) => {
            Value::Object(map.iter().map(|(key, value)| as_yang(key, value)).collect())
        }
        other => other.clone(),
    };
    (key.to_owned(), converted)
}

#[test]
fn the_yang_form_gives_what_the_plain_form_does() {
    let keys = [
        "gnpy-path-computation:services",
        "gnpy-network-topology:topology",
        "gnpy-eqpt-config:equipment",
    ];
    let contents = all_three().map(|file| serde_json::from_slice::<Value>(&file.bytes).unwrap());
    let wrapped: Vec<_> = keys
        .iter()
        .zip(&contents)
        .map(|(key, content)| as_yang(key, content))
        .collect();
    let files: Vec<File> = wrapped
        .iter()
        .map(|(key, value)| File::new(key, json!({key: value}).to_string()))
        .collect();
    let bundle = json!({"gnpy-api:api": Value::Object(wrapped.into_iter().collect())});
    let plain = read(&all_three()).scenario;
    assert_eq!(read(&files).scenario, plain);
    assert_eq!(read(&[pasted(bundle.to_string())]).scenario, plain);
}

#[test]
fn a_workbook_folds_amplifier_sites_into_links() {
    let imported = read(&[sample("gnpy.xlsx"), sample("gnpy-equipment.json")]);
    let scenario = &imported.scenario;
    assert_eq!(names(scenario), ["Åre", "Bodø", "3"]);
    assert_eq!(
        links(scenario)[..2],
        ["Åre>Bodø 141.125", "Bodø>Åre 140.125"]
    );
    assert_eq!(scenario.links[2].total_km(&scenario.fiber), 30.0 + 80.0);
    // Eastwards the hut has the fixed amplifier, 1.225 dB short of its least gain, and westwards the other.
    assert_near(spans(scenario, 0)[0].noise_figure_db, 5.25 + 1.225);
    assert!(
        spans(scenario, 1)[0]
            .noise_figure_db
            .is_some_and(|figure_db| figure_db > 8.0)
    );
    assert_eq!(spans(scenario, 0)[1].attenuation_db_km, Some(0.25));
    assert_eq!(demands(scenario), ["Åre>3 200"]);
    assert_eq!(
        scenario.demands[0].route.as_deref().unwrap(),
        ["Åre", "Bodø", "3"]
    );
    assert_noted(
        &imported,
        NoteKind::Read,
        None,
        "end no demands: \"Hut\", \"Joint\"",
    );
    assert_eq!(
        read(&[sample("gnpy.xls"), sample("gnpy-equipment.json")]).scenario,
        *scenario
    );
}

#[test]
fn a_bad_topology_is_refused_with_its_element() {
    for (old, new, words) in [
        (
            r#""to_node": "hut""#,
            r#""to_node": "hutt""#,
            r#"connections[6]: no element has the uid "hutt"; did you mean"#,
        ),
        (
            r#""uid": "spare""#,
            r#""uid": "hut""#,
            r#"elements[8] is also "hut""#,
        ),
        (
            r#""type": "Fused""#,
            r#""type": "Fuse""#,
            r#"did you mean "Fused"?"#,
        ),
        (
            r#""to_node": "preamp""#,
            r#""to_node": "booster""#,
            r#"element "booster": it has several inputs"#,
        ),
        (
            r#""loss_coef": 0.2,"#,
            r#""loss_coef": 0.0002,"#,
            r#"hut)": "loss_coef": is"#,
        ),
        (r#""length": 80,"#, r#""length": -80,"#, "a length: is -80"),
        (
            r#""length": 80,"#,
            r#""length": 99999,"#,
            "more than 1000 spans",
        ),
        (
            r#""length": 80,"#,
            r#""length": "long","#,
            r#""length" is "long""#,
        ),
        (
            r#""length_units": "km","#,
            "",
            r#""length_units" is missing"#,
        ),
        (
            r#""loss_coef": 0.2,"#,
            r#""loss_coef": 20,"#,
            r#"element "fiber (A → hut)""#,
        ),
    ] {
        assert_refused(&[edited("gnpy-topology.json", old, new)], words);
    }
}

#[test]
fn a_spectrum_file_holds_one_direction_of_one_link() {
    let scenario = Scenario::from_json(&sample_text("every-key-v1.json")).unwrap();
    let channel = |demand, route: &[&str], links: &[usize], format| {
        json!({"demand": demand, "route": route, "links": links, "format": format,
               "center_ghz": 50, "bandwidth_ghz": 0, "psd_uw_ghz": 20, "snr_db": 0})
    };
    let channels = [
        channel(0, &["Zürich", "東京", "C"], &[1, 2], "QPSK"),
        channel(1, &["東京", "Zürich"], &[1], "16QAM"),
    ];
    let plan =
        gridless::Plan::from_json(&json!({"spectrum_ghz": 75, "channels": channels}).to_string())
            .unwrap();
    let export = |from, to, link| gridless::export::gnpy_spectrum(&scenario, &plan, from, to, link);

    let file: Value = serde_json::from_str(&export("Zürich", "東京", Some(1)).unwrap()).unwrap();
    let [carrier] = &file["spectrum"].as_array().unwrap()[..] else {
        panic!("{file}")
    };
    assert_eq!([&carrier["f_min"], &carrier["f_max"]], [191.4e12; 2]);
    assert_near(carrier["baud_rate"].as_f64().map(|hz| hz / 1e9), 50.0);
    // Two polarisations of 20 µW/GHz over 50 GHz are 2 mW, and 28 dB in 50 GHz is 34.02 dB in 12.5.
    assert_eq!([&carrier["delta_pdb"], &carrier["tx_osnr"]], [3.01, 34.02]);

    for (from, to, link, words) in [
        ("Zürich", "東京", None, "are [0, 1]; choose one"),
        ("Zürich", "東京", Some(0), "no channel passes"),
        ("C", "東京", None, "no link leads"),
        ("Zurich", "C", None, "did you mean \"Zürich\"?"),
    ] {
        assert!(
            export(from, to, link).unwrap_err().message.contains(words),
            "{words}"
        );
    }
}
