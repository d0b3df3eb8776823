//! The library's modules use only those on earlier lines of the map in `docs/code.md`, and the
//! files of one folder use each other without circles.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const LAYERS: [&[&str]; 13] = [
    &["budget", "limits", "math", "sort", "units"],
    &["error", "lbfgs", "lp"],
    &["json"],
    &["scenario"],
    &["physics", "link"],
    &["allocation", "plan", "routing", "solver"],
    &["method"],
    &["export"],
    &["import"],
    &["study"],
    &["hand"],
    &["chart"],
    &["worker"],
];

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&module))
}

fn source_files(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries
            .flat_map(|entry| source_files(&entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// The modules that code names after `crate::`. A public re-export keeps an old path, and uses nothing.
fn used_modules(code: &str) -> impl Iterator<Item = &str> {
    let lines = code.lines().map(str::trim_start);
    let uses = lines.filter(|line| !line.starts_with("//") && !line.starts_with("pub use"));
    let paths = uses.flat_map(|line| line.split("crate::").skip(1));
    let words = paths.flat_map(|path| {
        let names = path
            .strip_prefix('{')
            .map_or(vec![path], |list| list.split(", ").collect());
        names.into_iter().filter_map(|name| {
            name.split(|c: char| !c.is_alphanumeric() && c != '_')
                .next()
        })
    });
    words.map(|word| match word {
        "Error" | "ErrorKind" => "error",
        "Scenario" => "scenario",
        "Method" | "Plan" | "Status" | "check" => "plan",
        "Options" | "Progress" | "solve" | "solve_with" => "method",
        module => module,
    })
}

#[test]
fn layers_only_look_down() {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut upward = Vec::new();
    for entry in std::fs::read_dir(&src).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        if ["bin", "lib"].contains(&module) {
            continue;
        }
        let own = layer(module).unwrap_or_else(|| panic!("{module} has no layer"));
        for file in source_files(&path) {
            let code = std::fs::read_to_string(&file).unwrap();
            let is_wrong =
                |used: &&str| *used != module && layer(used).is_none_or(|layer| layer >= own);
            upward.extend(
                used_modules(&code)
                    .filter(is_wrong)
                    .map(|used| format!("{} uses {used}", file.display())),
            );
        }
    }
    assert_eq!(upward, [""; 0]);
}

/// The files beside `file` that it names after `super::`.
fn used_siblings(file: &Path) -> BTreeSet<PathBuf> {
    let code = std::fs::read_to_string(file).unwrap();
    let without_tests = code.split("#[cfg(test)]").next().unwrap();
    let names = without_tests.split("super::").skip(1).flat_map(|path| {
        let list = path
            .strip_prefix('{')
            .and_then(|list| list.split('}').next());
        list.map_or(vec![path], |list| list.split(',').collect())
    });
    names
        .filter_map(|name| {
            name.trim()
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .next()
        })
        .map(|name| file.with_file_name(format!("{name}.rs")))
        .filter(|sibling| sibling.exists())
        .collect()
}

#[test]
fn the_files_of_a_folder_form_no_circle() {
    let files = source_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    let mut uses: BTreeMap<&PathBuf, BTreeSet<PathBuf>> = files
        .iter()
        .filter(|file| file.extension().is_some_and(|it| it == "rs") && !file.ends_with("mod.rs"))
        .map(|file| (file, used_siblings(file)))
        .collect();
    assert!(uses.values().any(|used| !used.is_empty()));
    // What uses nothing that is left, or is used by nothing that is left, is in no circle.
    while let Some(free) = uses.keys().copied().find(|&file| {
        uses[file].iter().all(|used| !uses.contains_key(used))
            || uses.values().all(|used| !used.contains(file))
    }) {
        uses.remove(free);
    }
    assert!(uses.is_empty(), "{uses:#?}");
}
