//! The message loop of a worker.

use js_sys::Array;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use super::wire::{decode, encode};

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

/// Sends `reply` to the page.
pub fn post(is_last: bool, reply: &impl Serialize) {
    scope()
        .post_message(&Array::of2(&is_last.into(), &encode(reply)))
        .unwrap_throw();
}

/// Answers each request in turn. What it throws reaches the page as a crash.
pub fn serve<Request: DeserializeOwned + 'static, Reply: Serialize + 'static>(
    answer: fn(Request) -> Reply,
) {
    std::panic::set_hook(Box::new(|panic| {
        wasm_bindgen::throw_str(&panic.to_string())
    }));
    let listener = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
        match decode(event.data()) {
            Ok(request) => post(true, &answer(request)),
            Err(message) => wasm_bindgen::throw_str(&message),
        }
    });
    scope().set_onmessage(Some(listener.into_js_value().unchecked_ref()));
}
