//! The keys that work anywhere: undo, and those of the lecture hall.

use leptos::ev;
use leptos::prelude::*;

use crate::browser::{
    after_ms, blur, is_from, is_from_text_field, is_full_screen, set_full_screen,
};
use crate::model::lessons::Lesson;
use crate::model::view::Tab;
use crate::state::Store;

pub fn listen(store: Store, is_sharing: RwSignal<bool>) {
    let is_in_lessons =
        move || store.presenting.get_untracked() && store.tab.get_untracked() == Tab::Lessons;
    // A control that was used by pointer gives the arrow keys back to the clicker.
    let is_pointing = StoredValue::new(false);
    let release = move |selector: &'static str| {
        if is_pointing.get_value() && is_in_lessons() {
            after_ms(0.0, move || blur(selector));
        }
    };
    window_event_listener(ev::pointerdown, move |_| is_pointing.set_value(true));
    window_event_listener(ev::pointerup, move |_| release("canvas, [type=range]"));
    window_event_listener(ev::change, move |_| release("select"));
    window_event_listener(ev::keydown, move |event| {
        is_pointing.set_value(false);
        if event.default_prevented() || is_from(&event, "dialog") {
            return;
        }
        let is_typing = is_from_text_field(&event);
        let is_command = event.ctrl_key() || event.meta_key();
        let in_hall = store.presenting.get_untracked() && !is_command && !event.alt_key();
        let in_lessons = in_hall && is_in_lessons();
        // Clickers send the page keys, or else the arrows, which a slider or list has its own use for.
        let has_arrows = in_lessons && !is_from(&event, "input, select");
        let has_letters = in_hall && !is_typing && !is_from(&event, "select");
        match event.key().to_lowercase().as_str() {
            "z" if is_command && !is_typing && !event.shift_key() => store.undo(),
            "z" | "y" if is_command && !is_typing => store.redo(),
            "escape" if in_hall => store.view.update(|view| view.presenting = false),
            "pagedown" if in_lessons => turn(store, 1),
            "pageup" if in_lessons => turn(store, -1),
            "arrowright" if has_arrows => turn(store, 1),
            "arrowleft" if has_arrows => turn(store, -1),
            "f" if has_letters => set_full_screen(!is_full_screen()),
            "q" if has_letters => is_sharing.set(true),
            _ => return,
        }
        event.prevent_default();
    });
}

/// The list of lessons comes before the first, and nothing after the last.
fn turn(store: Store, step: isize) {
    let now = store
        .view
        .read_untracked()
        .lesson
        .map_or(-1, |lesson| lesson as isize);
    match usize::try_from(now + step) {
        Ok(index) => Lesson::ALL
            .get(index)
            .into_iter()
            .for_each(|&lesson| store.open_lesson(lesson)),
        Err(_) => store.go(|view| view.lesson = None),
    }
}
