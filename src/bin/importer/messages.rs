//! What the page asks of the importers' worker. The reply is the result of `import::read`.

use gridless::import::Options;
use js_sys::Uint8Array;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub files: Vec<Upload>,
    pub options: Options,
}

/// A file whose bytes stay in JavaScript, which passes them on far faster than as a list.
#[derive(Clone, Serialize, Deserialize)]
pub struct Upload {
    pub name: String,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    pub bytes: Uint8Array,
}
