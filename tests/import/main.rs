//! Imports of small files in every format.

mod bare;
mod columns;
mod command;
mod doubts;
mod gnpy;
mod gnpy_design;
mod graphs;
mod limits;
mod line_system;
mod simulators;
mod surroundings;
mod tables;
mod text;
mod traffic;

use gridless::import::{self, File, Imported, NoteKind, Options, Setting};
use gridless::{Error, Scenario};

fn sample(name: &str) -> File {
    File::new(
        name,
        std::fs::read(format!(
            "{}/tests/samples/{name}",
            env!("CARGO_MANIFEST_DIR")
        ))
        .unwrap(),
    )
}

fn sample_text(name: &str) -> String {
    String::from_utf8(sample(name).bytes).unwrap()
}

fn pasted(content: impl Into<Vec<u8>>) -> File {
    File::new("pasted", content)
}

/// A sample with the first `old` in it replaced.
fn edited(name: &str, old: &str, new: &str) -> File {
    let text = sample_text(name);
    assert!(text.contains(old), "{name} lacks {old}");
    File::new(name, text.replacen(old, new, 1))
}

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

#[track_caller]
fn read(files: &[File]) -> Imported {
    read_with(files, |_| {})
}

#[track_caller]
fn read_with(files: &[File], change: impl FnOnce(&mut Options)) -> Imported {
    import::read(files, &options(change)).unwrap()
}

#[track_caller]
fn refusal(files: &[File]) -> Error {
    import::read(files, &Options::default())
        .map(|imported| imported.scenario.to_json())
        .unwrap_err()
}

#[track_caller]
fn assert_refused(files: &[File], words: &str) {
    let error = refusal(files).to_string();
    assert!(error.contains(words), "{error:?} lacks {words:?}");
}

#[track_caller]
fn assert_noted(imported: &Imported, kind: NoteKind, setting: Option<Setting>, words: &str) {
    let found = imported
        .notes
        .iter()
        .find(|note| note.message.contains(words));
    assert_eq!(
        found.map(|note| (note.kind, note.setting)),
        Some((kind, setting)),
        "{words:?} in {:#?}",
        imported.notes
    );
}

fn names(scenario: &Scenario) -> Vec<&str> {
    scenario
        .nodes
        .iter()
        .map(|node| node.name.as_str())
        .collect()
}

/// Each link as `A-B 80`, or `A>B 80` if it leads one way.
fn links(scenario: &Scenario) -> Vec<String> {
    let line = |link: &gridless::scenario::Link| {
        format!(
            "{}{}{} {}",
            link.from,
            if link.one_way { '>' } else { '-' },
            link.to,
            link.total_km(&scenario.fiber)
        )
    };
    scenario.links.iter().map(line).collect()
}

fn demands(scenario: &Scenario) -> Vec<String> {
    scenario
        .demands
        .iter()
        .map(|demand| format!("{}>{} {}", demand.from, demand.to, demand.gbps))
        .collect()
}
