//! Saving files.

use gridless::chart::Scene;
use js_sys::Array;
use leptos::prelude::*;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Blob, BlobPropertyBag, HtmlAnchorElement, Url};

use super::painter::{new_canvas, paint_whole};

const PNG_SCALE: f64 = 3.0;

/// An address at which the page can reach `text`.
pub fn blob_url(text: &str, media_type: &str) -> Result<String, JsValue> {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    Url::create_object_url_with_blob(&Blob::new_with_str_sequence_and_options(
        &Array::of1(&text.into()),
        &options,
    )?)
}

pub fn save_text(name: &str, text: &str) -> Result<(), JsValue> {
    let media_type = match name.rsplit('.').next() {
        Some("svg") => "image/svg+xml",
        Some("csv") => "text/csv",
        Some("txt") => "text/plain",
        _ => "application/json",
    };
    let url = blob_url(text, media_type)?;
    save(name, &url)?;
    // The download must have started before its address goes.
    super::after_ms(60_000.0, move || drop(Url::revoke_object_url(&url)));
    Ok(())
}

pub fn save_png(name: &str, scene: &Scene) -> Result<(), JsValue> {
    let canvas = new_canvas()?;
    paint_whole(&canvas, scene, PNG_SCALE)?;
    save(name, &canvas.to_data_url()?)
}

fn save(name: &str, url: &str) -> Result<(), JsValue> {
    let anchor: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
    anchor.set_href(url);
    anchor.set_download(&format!("gridless-{name}"));
    anchor.click();
    Ok(())
}
