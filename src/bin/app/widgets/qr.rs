//! A link as a QR code.

use leptos::prelude::*;
use qrcodegen::QrCodeEcc;

/// The blank modules that a reader needs on each side.
const QUIET_ZONE: i32 = 4;

#[component]
pub fn QrCode(link: String) -> impl IntoView {
    // The least error correction gives the largest modules, which is what the back row needs.
    let Ok(code) = qrcodegen::QrCode::encode_text(&link, QrCodeEcc::Low) else {
        return view! { <p class="hint">"This link is too long for a QR code."</p> }.into_any();
    };
    let size = code.size();
    let modules = (0..size).flat_map(|y| (0..size).map(move |x| (x, y)));
    let path: String = modules
        .filter(|&(x, y)| code.get_module(x, y))
        .map(|(x, y)| format!("M{x} {y}h1v1h-1z"))
        .collect();
    let side = size + 2 * QUIET_ZONE;
    view! {
        <svg
            class="qr"
            data-testid="qr"
            role="img"
            aria-label="The link as a QR code"
            viewBox=format!("-{QUIET_ZONE} -{QUIET_ZONE} {side} {side}")
        >
            <path d=path />
        </svg>
    }
    .into_any()
}
