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
mod notes;
mod number;
mod options;
mod parts;
mod sndlib;
mod table;
mod text;
mod tree;
mod workbook;
mod xml;

use serde::{Deserialize, Serialize};

use crate::{Error, Scenario};
use notes::Notes;
pub use notes::{Note, NoteKind};
pub use options::{Coordinates, Decimal, Options, Setting, Traffic};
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
    /// What was read, assumed and ignored, in that order.
    pub notes: Vec<Note>,
}

/// Makes one scenario of `files`, given in any order. A Gridless scenario is a network too, and
/// keeps its settings; traffic in further files replaces the network's own.
///
/// When an option is the remedy for an error, the error's `path` is that [`Setting`]'s key.
/// When no file holds a network, it is `network`.
pub fn read(files: &[File], options: &Options) -> Result<Imported, Error> {
    options.validate()?;
    let mut notes = Notes::default();
    let mut parts = Vec::new();
    for file in files {
        let found =
            detect::read(file, options, &mut notes).map_err(|error| error.in_file(&file.name))?;
        parts.extend(found.into_iter().map(|part| (file.name.as_str(), part)));
    }
    let scenario = build::scenario(parts, options, &mut notes)?;
    Ok(Imported {
        scenario,
        notes: notes.finish(),
    })
}
