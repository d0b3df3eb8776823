//! Every command and flag of version 1, and the keys and columns of what they print. This file
//! stands for users' scripts, so it is never edited. It expects no particular plan of the solver.

#![cfg(feature = "cli")]
// Neither a new lint nor a deprecation may force an edit.
#![allow(clippy::all, deprecated)]

use std::fs;
use std::process::Command;

use gridless::import::{self, File};
use gridless::scenario::Preset;
use gridless::{Plan, Scenario};
use serde_json::{Value, json};
use tempfile::TempDir;

/// A folder with a copy of `saved/`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/saved")).unwrap() {
            let entry = entry.unwrap();
            fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
        }
        Self(folder)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// The standard output of a command that must exit with `code`.
    fn run_to(&self, code: i32, args: &str) -> String {
        let output = Command::new(env!("CARGO_BIN_EXE_gridless"))
            .current_dir(&self.0)
            .args(args.split_whitespace())
            .output()
            .unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(code), "{args}: {errors}");
        String::from_utf8(output.stdout).unwrap()
    }

    fn run(&self, args: &str) -> String {
        self.run_to(0, args)
    }

    fn scenario(&self, args: &str) -> Scenario {
        Scenario::from_json(&self.run(args)).unwrap()
    }
}

fn value(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn solve_takes_its_flags() {
    let folder = Folder::new();
    let scenario = Preset::named("ring-5").unwrap().scenario();
    for method in ["flexible", "fixed", "reach"] {
        for search in ["--effort 0.05 --gap 0.1", "--time-limit 2 --threads 1"] {
            let args = format!("solve --preset ring-5 --method {method} {search} --json");
            let plan = Plan::from_json(&folder.run(&args)).unwrap();
            assert_eq!(plan.method.to_string(), method);
            assert_eq!(gridless::check(&scenario, &plan).unwrap(), []);
        }
    }
    folder.run_to(1, "solve too-far-v1.json --method fixed");
    folder.run_to(2, "solve missing.json");
}

#[test]
fn check_judges_plans_and_hand_ins() {
    let folder = Folder::new();
    let verdict = value(&folder.run("check in-service-v1.json in-service-flexible-v1.json --json"));
    assert_eq!(
        json!([verdict["valid"], verdict["faults"], verdict["blocked"]]),
        json!([true, [], []])
    );
    let verdict = value(&folder.run_to(1, "check too-far-v1.json too-far-fixed-v1.json --json"));
    let fault = &verdict["faults"][0];
    assert_eq!(
        json!([verdict["valid"], fault["kind"], fault["demands"]]),
        json!([false, "snr", [0]])
    );

    let link = folder.read("hand-in-v1.link");
    let width_ghz = value(&folder.read("in-service-flexible-v1.json"))["spectrum_ghz"].clone();
    for scenario in ["", "in-service-v1.json"] {
        let mark = value(&folder.run(&format!("check {scenario} {link} --json")));
        let keys = [
            "name",
            "answer",
            "valid",
            "spectrum_ghz",
            "target_met",
            "faults",
        ];
        assert_eq!(
            json!(keys.map(|key| &mark[key])),
            json!(["Åsa & co", "Split it, twice.", true, width_ghz, true, []])
        );
        assert!(mark.get("remark").is_some());
    }
}

#[test]
fn freeze_lights_a_saved_plan_or_a_new_one() {
    let folder = Folder::new();
    for rest in ["openzr-flexible-v1.json", "", "--spare-db 1"] {
        let frozen = folder.scenario(&format!("freeze openzr-v1.json {rest}"));
        let lit = frozen.demands.iter().filter(|demand| demand.is_lit());
        assert_eq!(lit.map(|demand| demand.gbps).sum::<f64>(), 600.0);
    }
}

#[test]
fn link_preset_schema_and_gnpy_spectrum_print_their_files() {
    let folder = Folder::new();
    let ring = Preset::named("ring-5").unwrap().scenario();
    let link = folder.run("link --preset ring-5 --page https://example.org/");
    assert!(link.starts_with("https://example.org/#"), "{link}");
    assert_eq!(Scenario::from_link(link.trim()).unwrap(), ring);
    assert_eq!(folder.scenario("preset ring-5"), ring);
    assert!(folder.run("preset").contains("ring-5"));
    assert!(value(&folder.run("schema"))["properties"]["demands"].is_object());
    let args =
        "gnpy-spectrum in-service-v1.json in-service-flexible-v1.json --from A --to B --link 0";
    assert!(value(&folder.run(args))["spectrum"][0]["f_min"].is_number());
}

#[test]
fn studies_take_their_flags_and_keep_their_columns() {
    let folder = Folder::new();
    let paper = "method gbps spans nodes slot_ghz ordering grouped status spectrum_ghz gap worst_margin_db seconds";
    let capacity = "method demands offered_gbps carried_gbps carried_ceiling_gbps status seconds";
    let chain = "--rates 100,200 --spans 2-3 --channels 1 --preset chain-6";
    let rings = "--nodes 3-4 --slot 6.25 --time-limit 2";
    let loads = "--scenario too-far-v1.json --band 200 --loads 1,2 --effort 0.05";
    for (names, flags, columns, rows) in [
        ("orderings fig5", chain, paper, 4),
        ("distance fig6", chain, paper, 8),
        ("formats fig8", chain, paper, 8),
        ("rings fig9 fig10", rings, paper, 6),
        ("capacity", loads, capacity, 6),
    ] {
        let kind = names.split(' ').next().unwrap();
        for name in names.split(' ') {
            folder.run(&format!(
                "study {name} {flags} --gap 0.1 --threads 1 --out {name}"
            ));
            assert!(folder.read(&format!("{name}/{kind}.svg")).contains("<svg"));
            let table = folder.read(&format!("{name}/{kind}.csv"));
            assert_eq!(table.lines().count(), 1 + rows, "{name}");
            let header: Vec<&str> = table.lines().next().unwrap().split(',').collect();
            for column in columns.split(' ').chain(["channels_PM-QPSK"]) {
                assert!(header.contains(&column), "{name} lacks {column}");
            }
        }
    }
}

#[test]
fn each_flag_of_import_sets_its_option() {
    let folder = Folder::new();
    let files = [
        File::new(
            "links.csv",
            "from,to,length,cost\nA,B,150,70\nB,A,150,70\nB,C,90,60",
        ),
        File::new("ends.csv", "from,to\nA,B\nB,C"),
        File::new("places.csv", "name,x,y\nA,1,2\nB,3,4\nC,5,7"),
        File::new("traffic.csv", "from,to,traffic\nA,C,300"),
        File::new("matrix.txt", "0 100 0\n100 0 200\n0 200 0"),
        File::new("marks.csv", "from;to;km\nA;B;1,500"),
        File::new("bytes.csv", *b"from,to,km\n\xc1,B,100"),
    ];
    for file in &files {
        fs::write(folder.0.path().join(&file.name), &file.bytes).unwrap();
    }
    let random = json!({"traffic": "random", "traffic_gbps": 50, "traffic_count": 3, "seed": 9});
    let by_cost = json!({"columns": {"cost": "length", "length": "ignore"}});
    for (args, options) in [
        (
            "links.csv --traffic random --traffic-gbps 50 --traffic-count 3 --seed 9",
            random,
        ),
        (
            "links.csv --traffic all-pairs",
            json!({"traffic": "all_pairs"}),
        ),
        (
            "links.csv traffic.csv --gbps-per-unit 0.5",
            json!({"gbps_per_unit": 0.5}),
        ),
        (
            "links.csv traffic.csv --carrier-gbps 100",
            json!({"carrier_gbps": 100}),
        ),
        (
            "links.csv traffic.csv --both-ways",
            json!({"both_ways": true}),
        ),
        (
            "ends.csv --default-length-km 55",
            json!({"default_length_km": 55}),
        ),
        (
            "ends.csv places.csv --coordinates degrees --length-factor 2",
            json!({"coordinates": "degrees", "length_factor": 2}),
        ),
        (
            "ends.csv places.csv --coordinates plane --km-per-unit 30",
            json!({"coordinates": "plane", "km_per_unit": 30}),
        ),
        ("links.csv --span-km 40", json!({"span_km": 40})),
        (
            "links.csv --noise-figure-db 7",
            json!({"noise_figure_db": 7}),
        ),
        (
            "links.csv --reverse-links parallel",
            json!({"reverse_links": "parallel"}),
        ),
        (
            "links.csv --reverse-links direction",
            json!({"reverse_links": "direction"}),
        ),
        ("matrix.txt --first-node 1", json!({"first_node": 1})),
        ("links.csv --roadm-loss-db 9", json!({"roadm_loss_db": 9})),
        (
            "links.csv --transceivers openroadm",
            json!({"transceivers": "openroadm"}),
        ),
        (
            "links.csv --transceivers openzr+",
            json!({"transceivers": "openzr+"}),
        ),
        (
            "bytes.csv --encoding windows-1251",
            json!({"encoding": "windows-1251"}),
        ),
        ("marks.csv --decimal comma", json!({"decimal": "comma"})),
        ("marks.csv --decimal point", json!({"decimal": "point"})),
        (
            "links.csv --columns cost=length --column length=ignore",
            by_cost,
        ),
    ] {
        let mut all = json!(import::Options::default());
        for (key, value) in options.as_object().unwrap() {
            all[key] = value.clone();
        }
        let named = |word| files.iter().find(|file| file.name == word).cloned();
        let named: Vec<File> = args.split(' ').filter_map(named).collect();
        let expected = import::read(&named, &serde_json::from_value(all).unwrap()).unwrap();
        assert_eq!(
            folder.scenario(&format!("import {args}")),
            expected.scenario,
            "{args}"
        );
    }

    let mode = json!({"format": "own", "baud_rate": 32e9, "OSNR": 12, "bit_rate": 100e9, "min_spacing": 50e9});
    let equipment = json!({"Transceiver": [{"type_variety": "T", "mode": [mode]}]});
    fs::write(
        folder.0.path().join("equipment.json"),
        equipment.to_string(),
    )
    .unwrap();
    let scenario = folder.scenario("import links.csv equipment.json --transceivers equipment");
    assert_eq!(
        scenario.transceivers.unwrap().modes()[0].symbol_rate_gbd,
        32.0
    );
}
