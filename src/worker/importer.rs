//! What the page asks of the importers' worker, and what it hears back.

use crate::Error;
use crate::import::{Note, Options};
use js_sys::Uint8Array;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub files: Vec<Upload>,
    pub options: Options,
}

/// The scenario comes as JSON, which the page can read already, so that it needs no second reader.
pub type Reply = Result<(String, Vec<Note>), Error>;

/// A file whose bytes stay in JavaScript, which passes them on far faster than as a list.
#[derive(Clone, Serialize, Deserialize)]
pub struct Upload {
    pub name: String,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    pub bytes: Uint8Array,
}
