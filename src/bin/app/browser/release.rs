//! Which build of the site this page is, and keeping that build for use without a network.

use js_sys::Reflect;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::ServiceWorkerContainer;

/// The address of one of the workers' files. Each build has its own folder for them, so that a page
/// never meets another build's worker.
pub fn worker_file(name: &str) -> String {
    let meta = document()
        .query_selector("meta[name=gridless-workers]")
        .ok()
        .flatten();
    let folder = meta.and_then(|meta| meta.get_attribute("content"));
    format!("{}/{name}", folder.unwrap_or_default())
}

/// Lets the service worker download the whole site. Without HTTPS, or in a sandboxed frame, there
/// is none, and the page needs the network as any other does.
pub fn keep_for_offline() {
    let container = Reflect::get(&window().navigator(), &"serviceWorker".into()).ok();
    if let Some(container) = container.filter(|container| container.is_object()) {
        let registered = container
            .unchecked_into::<ServiceWorkerContainer>()
            .register("service-worker.js");
        wasm_bindgen_futures::spawn_local(async {
            _ = wasm_bindgen_futures::JsFuture::from(registered).await
        });
    }
}
