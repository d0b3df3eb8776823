//! The commands that read and write other tools' files.
#![cfg(feature = "cli")]

use std::io::Write;
use std::process::{Command, Stdio};

use crate::*;

/// The exit code, standard output and standard error of `gridless`, run among the samples.
fn run(arguments: &str, input: &[u8]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gridless"));
    command
        .args(arguments.split(' '))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples"));
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code().unwrap(),
        text(output.stdout),
        text(output.stderr),
    )
}

#[test]
fn an_import_prints_a_scenario_that_solves_and_notes_apart() {
    let (code, scenario, notes) = run(
        "import zoo.gml --traffic all-pairs --length-factor 1.5",
        b"",
    );
    assert_eq!(code, 0);
    assert!(
        notes.starts_with("read: zoo.gml is a GML graph, with 5 nodes and 5 links\n"),
        "{notes}"
    );
    assert!(
        notes.contains("is 1.5 times the great-circle distance of its ends [--length-factor]\n"),
        "{notes}"
    );
    let (code, plan, _) = run("solve - --json", scenario.as_bytes());
    assert_eq!(
        (
            code,
            gridless::Plan::from_json(&plan).unwrap().channels.len()
        ),
        (0, 4 * 3)
    );
}

#[test]
fn every_option_has_a_flag_of_its_name() {
    let (_, help, _) = run("import --help", b"");
    for key in serde_json::to_value(Options::default())
        .unwrap()
        .as_object()
        .unwrap()
        .keys()
    {
        assert!(
            help.contains(&format!("  --{}", key.replace('_', "-"))),
            "{key}"
        );
        assert_eq!(
            &serde_json::from_value::<Setting>(key.as_str().into())
                .unwrap()
                .to_string(),
            key
        );
    }
}

#[test]
fn bad_input_exits_with_2_and_names_the_flag_that_helps() {
    let (code, scenario, error) = run("import -", b"from;to;km\nA;B;1.250");
    assert_eq!((code, scenario.as_str()), (2, ""));
    assert!(
        error.starts_with("error: standard input: line 2: ") && error.ends_with("[--decimal]\n"),
        "{error}"
    );
    assert!(
        run("import missing.csv", b"")
            .2
            .contains("missing.csv: cannot read it")
    );
    assert!(run("solve zoo.gml", b"").2.contains("gridless import"));
}

#[test]
fn a_question_about_a_column_is_answered_by_the_flag_that_it_names() {
    let table = b"from,to,cost\nA,B,80";
    let (code, _, error) = run("import -", table);
    let flag = "[--columns \"standard input:cost=MEANING\"]\n";
    assert!(code == 2 && error.ends_with(flag), "{error}");
    let (_, scenario, _) = run("import - --columns cost=length", table);
    assert_eq!(links(&Scenario::from_json(&scenario).unwrap()), ["A-B 80"]);
}

#[test]
fn scenarios_and_plans_may_be_in_utf16() {
    let utf16 = |text: &str| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>()
    };
    let (code, plan, _) = run("solve - --json", &utf16(&sample_text("every-key-v1.json")));
    assert_eq!(code, 0);
    let (code, spectrum, _) = run(
        "gnpy-spectrum every-key-v1.json - --from 東京 --to C",
        &utf16(&plan),
    );
    assert!(
        code == 0 && spectrum.contains(r#""label": "demand 0 QPSK""#),
        "{spectrum}"
    );
}

#[test]
fn the_schema_command_prints_the_schema() {
    assert_eq!(run("schema", b"").1.trim_end(), Scenario::json_schema());
}
