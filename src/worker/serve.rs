//! The message loop of a worker.

use js_sys::Array;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use super::wire::{decode, encode};

pub(super) fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

/// Sends `reply` to the page, or from a helper to its lead.
pub fn post(is_last: bool, reply: &impl Serialize) {
    scope()
        .post_message(&Array::of2(&is_last.into(), &encode(reply)))
        .unwrap_throw();
}

/// Answers each request in turn.
pub fn serve<Request: DeserializeOwned + 'static, Reply: Serialize + 'static>(
    answer: fn(Request) -> Reply,
) {
    listen(move |request| post(true, &answer(request)));
}

/// Passes each message to `hear`. A panic reaches whoever started this worker as a crash.
pub(super) fn listen<Message: DeserializeOwned>(hear: impl Fn(Message) + 'static) {
    std::panic::set_hook(Box::new(|panic| {
        wasm_bindgen::throw_str(&panic.to_string())
    }));
    let listener = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
        match decode(event.data()) {
            Ok(message) => hear(message),
            Err(reason) => wasm_bindgen::throw_str(&reason),
        }
    });
    scope().set_onmessage(Some(listener.into_js_value().unchecked_ref()));
}
