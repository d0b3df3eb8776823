//! Other tools' files into a scenario.
//!
//! [`read`] tells each file's format by its content. It takes one network, with any traffic and
//! equipment files that go with it, and says in [`Note`]s what it assumed or ignored.
//!
//! ```
//! use gridless::import::{self, File, Options};
//!
//! let links = File::new("links.csv", "From;To;Length (km)\nBern;Genève;160,5");
//! let demands = File::new("pasted text", "Source\tTarget\tRate\nBern\tGenève\t600G");
//! let scenario = import::read(&[links, demands], &Options::default())?.scenario;
//! assert_eq!(scenario.links[0].length_km, Some(160.5));
//! assert_eq!([scenario.demands[0].gbps, scenario.demands[1].gbps], [400.0, 200.0]);
//! # Ok::<(), gridless::Error>(())
//! ```

// `detect` hands each file to its format's reader, which gives `parts`; `build` joins them.

mod build;
mod detect;
mod gnpy;
mod graph;
mod heading;
mod line_system;
mod net2plan;
mod notes;
mod number;
mod options;
mod parts;
mod reading;
mod sndlib;
mod table;
mod text;
mod tree;
mod typical_roadm;
mod workbook;
mod xml;

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use crate::scenario::Link;
use crate::{Error, ErrorKind, Scenario};
pub use notes::{Note, NoteKind};
pub use options::{
    Coordinates, Decimal, Meaning, Options, ReverseLinks, Setting, Traffic, TransceiverSource,
};
#[doc(hidden)]
pub use reading::Column;
use reading::{Clues, Reading};
pub use text::decode;

/// A file, or pasted text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct File {
    /// What notes and errors call it. It plays no part in telling the format.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
}

impl File {
    /// A file from its bytes or text.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            name: name.into(),
            bytes: bytes.into(),
        }
    }
}

/// The result of an import.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Imported {
    /// A valid scenario. It has no demands if the files hold none and none were generated.
    pub scenario: Scenario,
    /// What was read, assumed and ignored, and then any warnings.
    pub notes: Vec<Note>,
}

/// Makes one scenario of `files`, given in any order. A Gridless scenario is a network too, and
/// keeps its settings; traffic in further files replaces the network's own.
///
/// When an option is the remedy for an error, the error's `path` is that [`Setting`]'s key.
/// When no file holds a network, it is `network`.
pub fn read(files: &[File], options: &Options) -> Result<Imported, Error> {
    attempt(&files.iter().collect::<Vec<_>>(), options).outcome
}

/// How an import went, with what it took each column to hold even if it failed.
#[doc(hidden)]
pub struct Attempt {
    pub outcome: Result<Imported, Error>,
    pub columns: Vec<Column>,
    /// The files were taken for traffic on the network that is open.
    pub is_onto_open: bool,
    network_may_be_traffic: bool,
}

/// Like [`read`], for a program that has a network `open`: traffic alone is meant for that one.
#[doc(hidden)]
pub fn read_onto(open: &Scenario, files: &[File], options: &Options) -> Attempt {
    let mut files: Vec<&File> = files.iter().collect();
    let alone = attempt(&files, options);
    let fits_open = match &alone.outcome {
        Ok(imported) => alone.network_may_be_traffic && !is_revision(&imported.scenario, open),
        Err(error) => error.kind == Some(ErrorKind::NoNetwork),
    };
    if !fits_open {
        return alone;
    }
    let open = File::new("the open network", open.to_json());
    files.push(&open);
    let onto_open = Attempt {
        is_onto_open: true,
        ..attempt(&files, options)
    };
    if onto_open.outcome.is_err() && alone.outcome.is_ok() {
        alone
    } else {
        onto_open
    }
}

/// Whether most links of `new` are links of `old`, as when a file is opened again after an edit.
fn is_revision(new: &Scenario, old: &Scenario) -> bool {
    let key = |link: &Link| {
        (
            link.from.clone(),
            link.to.clone(),
            link.length_km.map(f64::to_bits),
        )
    };
    let old: HashSet<_> = old.links.iter().map(key).collect();
    2 * new
        .links
        .iter()
        .filter(|link| old.contains(&key(link)))
        .count()
        > new.links.len()
}

/// Like [`read`], for a program that asks the user about columns.
#[doc(hidden)]
pub fn attempt(files: &[&File], options: &Options) -> Attempt {
    // The second pass knows which table is the network, and the third where its traffic ends.
    const MOST_PASSES: usize = 3;
    let (mut clues, mut passes) = (Clues::default(), 0);
    loop {
        let mut reading = Reading::new(options, &clues);
        let parts = options
            .validate()
            .and_then(|()| detect::read_all(files, &mut reading));
        let next = parts.as_ref().ok().map(|parts| reading.clues(parts));
        passes += 1;
        if let Some(next) = next.filter(|next| *next != clues && passes < MOST_PASSES) {
            clues = next;
            continue;
        }
        let outcome = parts.and_then(|parts| {
            reading.check_choices()?;
            let scenario = build::scenario(parts, options, &mut reading.notes)?;
            let notes = std::mem::take(&mut reading.notes).finish();
            Ok(Imported { scenario, notes })
        });
        return Attempt {
            outcome,
            columns: reading.columns,
            is_onto_open: false,
            network_may_be_traffic: reading.network_may_be_traffic,
        };
    }
}
