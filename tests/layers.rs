//! The library's modules use only those on earlier lines of the map in `docs/code.md`.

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
