//! What an import tells the user.

use serde::{Deserialize, Serialize};

use super::Setting;

/// One thing that an import read, assumed or ignored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Note {
    /// Which of the three it is.
    pub kind: NoteKind,
    /// The fact, as a sentence without its full stop. It may quote the user's text.
    pub message: String,
    /// The option that changes it, if one does.
    pub setting: Option<Setting>,
}

/// What a [`Note`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum NoteKind {
    /// What a file was taken to be, or to say.
    Read,
    /// Something that the scenario needs and the files do not state.
    Assumed,
    /// Something in the files that the scenario does not hold.
    Ignored,
}

impl std::fmt::Display for NoteKind {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.serialize(formatter)
    }
}
