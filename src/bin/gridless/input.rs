//! Reads the user's files.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use gridless::hand::{Saved, links_in};
use gridless::scenario::{Preset, limit};
use gridless::{Error, ErrorKind, Plan, Scenario, import};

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

/// The link that stands in place of a path, or that is all of the file's text.
pub fn link(path: &Path) -> Result<Option<String>, String> {
    if let Some(text) = path.to_str().filter(|_| !path.exists()) {
        // Mail may have escaped it.
        let is_escaped = text.contains("&amp;") || !text.contains('#') && text.contains("%2");
        let restored = links_in(text)
            .into_iter()
            .flatten()
            .next()
            .filter(|_| is_escaped);
        if restored.is_some() || text.contains('#') {
            return Ok(restored.or(Some(text.to_owned())));
        }
    }
    // Standard input and pipes can be read only once.
    if !path.is_file() {
        return Ok(None);
    }
    Ok(
        match import::decode(&bytes(path)?).and_then(|text| Saved::read(&text)) {
            Ok(Some(Saved::Link(link))) => Some(link),
            _ => None,
        },
    )
}

pub fn scenario(path: &Path) -> Result<Scenario, String> {
    if let Some(link) = link(path)? {
        return Scenario::from_link(&link).map_err(|error| error.to_string());
    }
    let file = file(path)?;
    import::decode(&file.bytes)
        .and_then(|text| Scenario::from_json(&text))
        .map_err(|error| {
            // Only a small file is worth a second reading.
            let is_importable = file.bytes.len() < 1 << 20
                && match import::read(&[file], &import::Options::default()) {
                    Ok(_) => true,
                    Err(error) => error.kind == Some(ErrorKind::NeedsSetting),
                };
            if is_importable {
                about_file(
                    path,
                    "it is no scenario yet; make one with `gridless import`",
                )
            } else {
                in_file(path, error)
            }
        })
}

pub fn plan(path: &Path) -> Result<Plan, String> {
    import::decode(&bytes(path)?)
        .and_then(|text| Plan::from_json(&text))
        .map_err(|error| in_file(path, error))
}

pub fn file(path: &Path) -> Result<import::File, String> {
    Ok(import::File::new(name(path), bytes(path)?))
}

pub fn in_file(path: &Path, error: Error) -> String {
    error.in_file(&name(path)).to_string()
}

pub fn about_file(path: &Path, message: &str) -> String {
    format!("{}: {message}", name(path))
}

fn name(path: &Path) -> String {
    if path == "-" {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

/// Reads one byte past the limit at most, which is enough for the library to refuse the file.
fn bytes(path: &Path) -> Result<Vec<u8>, String> {
    let read = || -> io::Result<Vec<u8>> {
        let source: Box<dyn Read> = if path == "-" {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path)?)
        };
        let mut bytes = Vec::new();
        source
            .take(limit::FILE_BYTES as u64 + 1)
            .read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    read().map_err(|error| about_file(path, &format!("cannot read it: {error}; check the path")))
}
