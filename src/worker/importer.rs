//! What the page asks of the importers' worker, and what it hears back.
//!
//! Scenarios cross as JSON, which both sides can read already, so that neither needs a second reader.

use crate::Error;
use crate::hand::Mark;
use crate::import::{Column, Note, Options};
use crate::plan::WorkingSection;
use js_sys::Uint8Array;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub enum Request {
    Open {
        files: Vec<Upload>,
        options: Options,
        /// The one on the screen, which a plan or traffic alone is taken to be for.
        scenario: String,
    },
    /// Marks the links in `text` as answers to `scenario`.
    Mark { scenario: String, text: String },
    /// Works out the SNR of the channel at `index` in `plan`.
    Working {
        scenario: String,
        plan: String,
        index: usize,
    },
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Imported {
        scenario: String,
        notes: Vec<Note>,
        columns: Vec<Column>,
        /// The files held only traffic, which went on the network that was open.
        is_onto_open: bool,
    },
    /// The import failed, perhaps for want of a choice among these columns.
    NotImported(Error, Vec<Column>),
    /// A plan as a link holds it, with the scenario if that came in a file too.
    Plan {
        scenario: Option<String>,
        placements: String,
    },
    /// A link that holds more than a scenario.
    Link(String),
    Marks(Vec<(String, Mark)>),
    Working(Vec<WorkingSection>),
    Refused(Error),
}

/// A file whose bytes stay in JavaScript, which passes them on far faster than as a list.
#[derive(Clone, Serialize, Deserialize)]
pub struct Upload {
    pub name: String,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    pub bytes: Uint8Array,
}
