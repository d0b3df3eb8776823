//! Reads the user's files.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use gridless::scenario::{Preset, limit};
use gridless::{Plan, Scenario};

/// A scenario from a file, a link or the presets.
#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub struct ScenarioArg {
    /// A scenario file, - for standard input, or a link from the page
    file: Option<PathBuf>,
    /// A built-in scenario; `gridless preset` lists them
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
}

impl ScenarioArg {
    pub fn read(&self) -> Result<Scenario, String> {
        match (&self.file, &self.preset) {
            (Some(path), _) => scenario(path),
            (None, name) => Preset::named(name.as_deref().unwrap_or_default())
                .map(|preset| preset.scenario())
                .map_err(|error| error.to_string()),
        }
    }
}

pub fn scenario(path: &Path) -> Result<Scenario, String> {
    match path.to_str().filter(|text| text.contains('#') && !path.exists()) {
        Some(link) => Scenario::from_link(link).map_err(|error| error.to_string()),
        None => Scenario::from_json(&text(path)?).map_err(|error| in_file(path, error)),
    }
}

pub fn plan(path: &Path) -> Result<Plan, String> {
    Plan::from_json(&text(path)?).map_err(|error| in_file(path, error))
}

pub fn in_file(path: &Path, error: impl std::fmt::Display) -> String {
    format!("{}: {error}", if path == "-" { Path::new("standard input") } else { path }.display())
}

fn text(path: &Path) -> Result<String, String> {
    String::from_utf8(bytes(path)?).map_err(|_| in_file(path, "the file is not UTF-8 text"))
}

/// Reads one byte past the limit at most, which is enough for the library to refuse the file.
fn bytes(path: &Path) -> Result<Vec<u8>, String> {
    let read = || -> io::Result<Vec<u8>> {
        let source: Box<dyn Read> = if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        let mut bytes = Vec::new();
        source.take(limit::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    read().map_err(|error| in_file(path, format!("cannot read it: {error}; check the path")))
}
