//! A window over the page.

use leptos::prelude::*;

use super::{Icon, IconButton};

/// It is built only while it is open. Escape and a click beside it close it.
#[component]
pub fn Dialog(
    title: &'static str,
    is_open: RwSignal<bool>,
    #[prop(optional)] class: &'static str,
    children: ChildrenFn,
) -> impl IntoView {
    move || {
        is_open.get().then(|| {
            let node = NodeRef::<leptos::html::Dialog>::new();
            Effect::new(move || _ = node.get().map(|dialog| dialog.show_modal()));
            // Closing it, and not only removing it, gives the focus back to where it was.
            let close = move || _ = node.get_untracked().map(|dialog| dialog.close());
            let on_press = move |event: web_sys::PointerEvent| {
                if event.target() == event.current_target() {
                    close();
                }
            };
            view! {
                <dialog class=class aria-label=title node_ref=node on:close=move |_| is_open.set(false) on:pointerdown=on_press>
                    <div>
                        <div class="card-bar">
                            <h2>{title}</h2>
                            <IconButton icon=Icon::Close label="Close" action=close />
                        </div>
                        {children()}
                    </div>
                </dialog>
            }
        })
    }
}
