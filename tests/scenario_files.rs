//! Scenario files, links, presets and the schema: what must open, and how the rest is refused.

use gridless::Scenario;
use gridless::scenario::{Preset, limit};
use serde_json::{Value, json};

const EVERY_KEY: &str = include_str!("samples/every-key-v1.json");

/// The error for a small valid scenario with the value at `pointer` set.
fn error_with(pointer: &str, value: Value) -> String {
    let mut scenario = json!({
        "fiber": {}, "weights": {},
        "nodes": [{"name": "Boston"}, {"name": "Albany"}, {"name": "Newark"}],
        "links": [{"from": "Boston", "to": "Albany", "spans": 2}],
        "demands": [{"from": "Boston", "to": "Albany", "gbps": 100}],
    });
    let (parent, key) = pointer.rsplit_once('/').unwrap();
    scenario.pointer_mut(parent).unwrap()[key] = value;
    Scenario::from_json(&scenario.to_string())
        .unwrap_err()
        .to_string()
}

#[test]
fn a_version_1_file_with_every_key_loses_nothing() {
    let written: Value =
        serde_json::from_str(&Scenario::from_json(EVERY_KEY).unwrap().to_json()).unwrap();
    assert_eq!(written, serde_json::from_str::<Value>(EVERY_KEY).unwrap());
}

#[test]
fn a_version_1_link_from_another_encoder_opens() {
    // Made with Python's zlib and base64.
    let (link, scenario) = (
        include_str!("samples/every-key-v1.link"),
        Scenario::from_json(EVERY_KEY).unwrap(),
    );
    assert_eq!(Scenario::from_link(link).unwrap(), scenario);
    let wrapped = format!("{}\n {}%20{}", &link[..70], &link[70..140], &link[140..]);
    assert_eq!(Scenario::from_link(&wrapped).unwrap(), scenario);
}

#[test]
fn a_bad_link_says_what_is_wrong_with_it() {
    let link = Scenario::from_json(EVERY_KEY).unwrap().to_link();
    let bomb = format!(
        "#v1.{}",
        gridless::link::pack(&" ".repeat(limit::LINK_BYTES + 1))
    );
    for (link, words) in [
        (&link[..200], "cut off"),
        (&link[..201], "cut off"),
        ("#v1.", "cut off"),
        ("#v1.____", "damaged"),
        ("#v1.a*b", "damaged"),
        ("#v2.abc", "from a newer Gridless"),
        ("https://example.org/", "holds no scenario"),
        ("#preset=nfsnet", "did you mean \"nsfnet\"?"),
        (&bomb, "unpacks to over 8 MB"),
    ] {
        let error = Scenario::from_link(link).unwrap_err().to_string();
        assert!(error.contains(words), "{error:?} lacks {words:?}");
    }
}

#[test]
fn an_error_names_the_place_the_cause_and_the_remedy() {
    for (pointer, value, expected) in [
        (
            "/links/0/to",
            json!("Bostn"),
            r#"links[0]: no node named "Bostn"; did you mean "Boston"?"#,
        ),
        (
            "/links/0/to",
            json!("Bo\u{301}ston"),
            "links[0]: no node named \"Bo\u{301}ston\"; did you mean \"Boston\"? Accents",
        ),
        (
            "/links/0/to",
            json!("Boston"),
            r#"links[0]: starts and ends at "Boston"; choose two different nodes"#,
        ),
        (
            "/links/0/lenght_km",
            json!(5),
            r#"links[0]: unknown key "lenght_km"; did you mean "length_km"?"#,
        ),
        (
            "/links/0/spans",
            json!(null),
            r#"links[0]: has no length; add "spans" or "length_km""#,
        ),
        (
            "/links/0/spans",
            json!(0),
            "links[0].spans: there are 0; enter from 1 to 1000 spans",
        ),
        (
            "/links/0/spans",
            json!([]),
            "links[0].spans: there are 0; enter from 1 to 1000 spans",
        ),
        (
            "/links/0/spans",
            json!(-2),
            "links[0].spans: found -2; enter a whole number of spans, or a list of spans",
        ),
        (
            "/links/0/spans",
            json!([{}]),
            r#"links[0].spans[0]: the key "length_km" is missing; add it"#,
        ),
        (
            "/links/0/length_km",
            json!(1e300),
            "links[0].length_km: is 1e300; enter a number from 0.001 to 100000 km",
        ),
        (
            "/nodes/2/name",
            json!("Albany"),
            r#"nodes[2]: nodes[1] is also named "Albany"; rename one of them"#,
        ),
        (
            "/nodes/2/name",
            json!(" "),
            "nodes[2].name: is empty; enter a name",
        ),
        (
            "/demands/0/gbps",
            json!(0),
            "demands[0].gbps: is 0; enter a number from 0.01 to 100000 Gb/s",
        ),
        (
            "/demands/0/gbps",
            json!("1G"),
            r#"demands[0].gbps: found string "1G"; enter a number, without quotes or unit"#,
        ),
        (
            "/demands/0/format",
            json!("PM-16QM"),
            r#"demands[0]: no format named "PM-16QM"; did you mean "PM-16QAM"?"#,
        ),
        (
            "/demands/0/links",
            json!([4]),
            r#"demands[0].links: no links[4] leaves "Boston"; list the links in order"#,
        ),
        (
            "/demands/0/route",
            json!([]),
            r#"demands[0].route: must run from "Boston" to "Albany"; list both ends too"#,
        ),
        (
            "/fiber/beta2_ps2_km",
            json!(0),
            "fiber.beta2_ps2_km: is 0; the GN model needs dispersion",
        ),
        (
            "/fiber/span_km",
            json!(0),
            "fiber.span_km: is 0; enter a number from 0.001 to 1000 km",
        ),
        (
            "/fiber/attenuation_db_km",
            json!(22),
            "links[0]: a span loses 2200 dB, over the limit of 100",
        ),
        (
            "/weights/power",
            json!(-1),
            "weights.power: is -1; enter a number from 0 to 1000000",
        ),
        (
            "/formats",
            json!([]),
            "formats: the list is empty; add a format",
        ),
        (
            "/ordering",
            json!("Optimise"),
            r#"ordering: unknown value "Optimise"; did you mean "optimize"?"#,
        ),
        (
            "/nodes",
            json!([]),
            r#"links[0]: no node named "Boston"; add it first"#,
        ),
        (
            "/version",
            json!(2),
            "version: this scenario has version 2, and this Gridless reads up to 1",
        ),
    ] {
        let error = error_with(pointer, value);
        assert!(error.starts_with(expected), "{error:?} is not {expected:?}");
    }
}

#[test]
fn a_key_in_another_unit_or_by_another_name_gets_advice_that_works() {
    let format = json!([{"name": "16QAM", "efficiency": 8, "snr_threshold_db": 15.1}]);
    for (pointer, value, advice) in [
        (
            "/formats",
            format,
            r#""snr_threshold"? It is a linear ratio and not in dB, so convert the value: 15.1 dB is 32.4"#,
        ),
        (
            "/links/0/length_m",
            json!(600),
            r#""length_km"? It is in km, so convert the value: 600 m is 0.6"#,
        ),
        (
            "/demands/0/rate_tbps",
            json!(1.2),
            r#""gbps"? It is in Gb/s, so convert the value: 1.2 Tb/s is 1200"#,
        ),
        (
            "/fiber/dispersion_ps_nm_km",
            json!(16.7),
            "16.7 ps/(nm km) at 1550 nm is -21.3",
        ),
        (
            "/fiber/span_miles",
            json!("far"),
            r#""span_km"? It is in km, so convert the value"#,
        ),
        (
            "/links/0/source",
            json!("Boston"),
            r#"unknown key "source"; Gridless calls it "from""#,
        ),
    ] {
        let error = error_with(pointer, value);
        assert!(error.ends_with(advice), "{error:?} lacks {advice:?}");
    }
}

#[test]
fn broken_json_is_refused_with_its_line() {
    for (text, expected) in [
        ("", "line 1: the file is empty"),
        ("from,to", "line 1: the file is not a JSON object"),
        (
            "{\n\"nodes\": [",
            "line 2, column 10: the JSON ends too early",
        ),
        (
            "{\"nodes\": [],\n}",
            "line 2, column 1: not valid JSON (trailing comma)",
        ),
        ("{\"seed\": NaN}", "line 1, column 10: not valid JSON"),
        (
            "{\"fiber\": {\"n_sp\": 1e999}}",
            "fiber.n_sp: the number is too large",
        ),
        (
            "{\"seed\": 1, \"seed\": 2}",
            "scenario: the key \"seed\" appears twice",
        ),
        (
            "// two sites\n{}",
            "line 1, column 1: JSON allows no comments",
        ),
        (
            "{\"seed\": 1 /* any */}",
            "line 1, column 12: JSON allows no comments",
        ),
        (
            "{\"nodes\": [1,]}",
            "line 1, column 14: not valid JSON (trailing comma)",
        ),
        ("{}", "scenario: the key \"nodes\" is missing"),
    ] {
        let error = Scenario::from_json(text).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error:?} is not {expected:?}");
    }
}

#[test]
fn a_scenario_past_a_limit_is_refused() {
    let too_many = |most: usize| Value::from(vec![0; most + 1]);
    let long_link = json!({"from": "Boston", "to": "Albany", "spans": vec![json!({"length_km": 1}); limit::SPANS]});
    for (pointer, value, words) in [
        (
            "/nodes",
            too_many(limit::NODES),
            "nodes: there are 2001, over the limit of 2000",
        ),
        (
            "/links",
            too_many(limit::LINKS),
            "links: there are 10001, over the limit of 10000",
        ),
        (
            "/demands",
            too_many(limit::DEMANDS),
            "demands: there are 5001, over the limit of 5000",
        ),
        (
            "/demands/0/links",
            too_many(limit::VALUES),
            "more than 1000000 values",
        ),
        ("/links/0/spans", json!(limit::SPANS + 1), "there are 1001"),
        (
            "/links",
            vec![long_link; 51].into(),
            "more than 50000 spans",
        ),
        (
            "/nodes/2/name",
            "n".repeat(201).into(),
            "over 200 characters",
        ),
        (
            "/name",
            " ".repeat(limit::FILE_BYTES).into(),
            "over the limit of 32 MB",
        ),
        (
            "/name",
            (0..64).fold(json!(0), |inner, _| json!([inner])),
            "64 levels of nesting",
        ),
    ] {
        let error = error_with(pointer, value);
        assert!(error.contains(words), "{error:?} lacks {words:?}");
    }
}

#[test]
fn the_published_schema_is_current() {
    let published = include_str!("../docs/scenario.schema.json").trim_end();
    assert!(
        published == Scenario::json_schema(),
        "run: cargo run -- schema > docs/scenario.schema.json"
    );
    let schema: Value = serde_json::from_str(published).unwrap();
    assert_eq!(schema["required"], json!(["nodes", "links", "demands"]));
    assert_eq!(
        schema["definitions"]["Node"]["properties"]["latitude"]["maximum"],
        90.0
    );
}

#[test]
fn backbone_presets_have_their_published_size_and_plan_within_the_band() {
    let mut options = gridless::Options::default();
    options.effort = Some(0.05);
    for (name, nodes, links, km) in [
        ("nsfnet", 14, 22, 21_300.0),
        ("cost239", 11, 26, 14_954.0),
        ("coronet-conus", 75, 99, 39_185.65),
    ] {
        let scenario = Preset::named(name).unwrap().scenario();
        let total_km: f64 = scenario
            .links
            .iter()
            .map(|link| link.total_km(&scenario.fiber))
            .sum();
        assert_eq!((scenario.nodes.len(), scenario.links.len()), (nodes, links));
        assert!((total_km - km).abs() < 5.0, "{name} is {total_km} km long");
        assert!(
            !scenario.source.is_empty()
                && scenario.nodes.iter().all(|node| node.latitude.is_some())
        );
        let plan = gridless::solve(&scenario, &options).unwrap();
        assert!(
            plan.serves_all() && plan.spectrum_ghz < scenario.limits.band_ghz,
            "{name}"
        );
    }
}
