//! The message or question above the page.

use leptos::prelude::*;

use crate::state::{Notice, State};
use crate::widgets::{Icon, IconButton};

#[component]
pub fn NoticeBar() -> impl IntoView {
    let store = State::get().store;
    let dismiss = move || store.notice.set(None);
    move || {
        let notice = store.notice.get()?;
        let is_refusal = matches!(notice, Notice::Refusal(_));
        let (text, buttons) = match notice {
            Notice::Refusal(text) | Notice::Warning(text) => (
                text,
                view! { <IconButton icon=Icon::Close label="Dismiss" action=dismiss /> }.into_any(),
            ),
            Notice::Question(question) => {
                let (text, [yes, no]) = (question.text.clone(), question.answers);
                let buttons = view! {
                    <div class="buttons">
                        <button class="primary" on:click=move |_| store.agree(question.clone())>{yes}</button>
                        <button on:click=move |_| dismiss()>{no}</button>
                    </div>
                };
                (text, buttons.into_any())
            }
        };
        Some(view! {
            <div class="notice" class:refusal=is_refusal role="alert" data-testid="notice"><p>{text}</p>{buttons}</div>
        })
    }
}
