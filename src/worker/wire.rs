//! How values cross between the page and its workers. A worker's every message is a pair: whether
//! it is the last for the request, and the reply.

use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::JsValue;

pub fn encode(value: &impl Serialize) -> JsValue {
    // A seed may be above 2^53.
    let serializer =
        serde_wasm_bindgen::Serializer::new().serialize_large_number_types_as_bigints(true);
    value
        .serialize(&serializer)
        .expect("every message is plain data")
}

pub fn decode<T: DeserializeOwned>(value: JsValue) -> Result<T, String> {
    serde_wasm_bindgen::from_value(value)
        .map_err(|error| format!("a message could not be read ({error})"))
}
