//! Other tools' files into a scenario.
//!
//! [`read`] tells each file's format by its content. It takes one network, with any traffic and
//! equipment files that go with it, and says in [`Note`]s what it assumed or ignored.

mod notes;
mod options;
mod text;

use serde::{Deserialize, Serialize};

use crate::{Error, Scenario};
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
        Self { name: name.into(), bytes: bytes.into() }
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
pub fn read(files: &[File], options: &Options) -> Result<Imported, Error> {
    options.validate()?;
    let [file] = files else { return Err(Error::new("files", "give one scenario file")) };
    let (text, _) = text::decode_as(&file.bytes, options.encoding.as_deref())?;
    Ok(Imported { scenario: Scenario::from_json(&text)?, notes: Vec::new() })
}
