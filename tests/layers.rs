//! The library's modules use only those on earlier lines of the map in `docs/code.md`, and the
//! members of one folder use each other without circles.

#[path = "layers/circles.rs"]
mod circles;
#[path = "layers/paths.rs"]
mod paths;

use std::path::{Path, PathBuf};

const LAYERS: [&[&str]; 13] = [
    &["budget", "limits", "math", "mathml", "sort", "units"],
    &["error", "lbfgs", "lp"],
    &["json"],
    &["scenario"],
    &["physics", "link"],
    &["allocation", "plan", "routing", "solver"],
    &["method"],
    &["compare", "export"],
    &["import"],
    &["study"],
    &["hand"],
    &["chart"],
    &["worker"],
];

/// A network stores its lit channels, whose modes are worked out from the rest of it.
const EXCUSED: [&str; 1] = ["physics/network uses lit"];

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

#[test]
fn the_members_of_a_folder_form_no_circle() {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let binaries = std::fs::read_dir(src.join("bin")).unwrap();
    let mut found = Vec::new();
    for root in binaries.map(|entry| entry.unwrap().path()).chain([src]) {
        let read = |file: PathBuf| {
            let name = file.strip_prefix(&root).ok()?.to_str()?.replace('\\', "/");
            let is_own = name.ends_with(".rs") && !name.starts_with("bin/");
            is_own.then(|| (name, std::fs::read_to_string(&file).unwrap()))
        };
        let files: Vec<_> = source_files(&root).into_iter().filter_map(read).collect();
        assert!(!files.is_empty(), "{}", root.display());
        let files = files.iter().map(|(name, code)| (&**name, &**code));
        found.extend(circles::find(files, &EXCUSED));
    }
    assert!(found.is_empty(), "{found:#?}");
}

/// The circles of a folder `f` in which `mod.rs` calls `a`, `a` calls the subfolder `b`, and a file
/// deep in `b` has `code`.
fn circles_with(code: &str) -> Vec<String> {
    let root = "mod a; mod b; #[cfg(test)] mod tests;
        pub use a::{Part, step}; pub use b::deep::Leaf;
        pub struct Shared; const LIMIT: u8 = 1; trait Job { fn work(); }
        pub fn run() { step() }";
    circles::find(
        [
            ("lib.rs", "mod f; pub use f::run as solve;"),
            ("f/mod.rs", root),
            (
                "f/a.rs",
                "pub struct Part; pub fn step() { super::b::go() }",
            ),
            ("f/b/mod.rs", "pub mod deep; pub fn go() {}"),
            ("f/b/deep.rs", code),
        ],
        &[],
    )
}

#[test]
fn a_call_back_into_mod_rs_is_a_circle_by_any_path() {
    for code in [
        "fn x() { super::super::run() }",
        "use crate::f::{Shared, run};",
        "use crate::{f::{self as up}}; fn x() { up::run() }",
        "use crate::f::*;",
        "fn x<'a>() { let _ = ('\"', \"\\\"//\", 0..crate::solve()); }",
        "#[cfg(test)] mod tests { fn y() {} } fn x() { crate::f::run() }",
    ] {
        let circle = ["f/a uses b", "f/b uses mod.rs", "f/mod.rs uses a"];
        assert_eq!(circles_with(code), circle, "{code}");
    }
}

#[test]
fn a_subfolder_that_uses_its_user_is_a_circle_even_through_a_re_export() {
    for code in ["use crate::f::a::Part;", "fn x(_: super::super::Part) {}"] {
        assert_eq!(circles_with(code), ["f/a uses b", "f/b uses a"], "{code}");
    }
}

#[test]
fn shared_types_comments_and_tests_make_no_circle() {
    for code in [
        "use crate::f::{Job, LIMIT, Shared}; impl Shared { fn run() {} }",
        "// crate::f::run()\n const X: &str = r#\"\" crate::f::run()\"#;",
        "#[cfg(test)] mod tests { use crate::f::run; }",
    ] {
        assert_eq!(circles_with(code), [""; 0], "{code}");
    }
}
