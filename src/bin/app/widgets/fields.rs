//! Labelled controls. Each shows the value that it is given and proposes changes; a change that is
//! refused gets the reason beside it. With `bare`, the label is for screen readers alone.

use std::sync::atomic::{AtomicU32, Ordering};

use leptos::prelude::*;
use web_sys::{Event, HtmlInputElement, HtmlSelectElement};

use crate::browser::after_ms;
use crate::state::Edit;

/// How long a pause in typing must be for the text to be tried.
const TYPING_MS: f64 = 600.0;

/// What every control has around it: a label, an error and a line of help.
#[derive(Clone, Copy)]
struct Dressing {
    number: u32,
    error: RwSignal<Option<String>>,
}

impl Dressing {
    fn new() -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        Self {
            number: COUNT.fetch_add(1, Ordering::Relaxed),
            error: RwSignal::new(None),
        }
    }

    fn id(self) -> String {
        format!("field-{}", self.number)
    }

    fn notes_id(self) -> String {
        format!("notes-{}", self.number)
    }

    fn around(
        self,
        label: String,
        bare: bool,
        help: &'static str,
        control: AnyView,
    ) -> impl IntoView {
        view! {
            <div class="field">
                <label for=self.id() class:unseen=bare>{label}</label>
                {control}
                <div id=self.notes_id() class="notes">
                    {move || self.error.get().map(|message| view! { <p class="error" role="alert">{message}</p> })}
                    {(!help.is_empty()).then(|| view! { <p class="hint">{help}</p> })}
                </div>
            </div>
        }
    }
}

/// A line of text, tried when the user leaves it, presses Enter or pauses.
#[component]
pub fn Field(
    #[prop(into)] label: String,
    #[prop(into)] value: Signal<String>,
    commit: Callback<String, Edit>,
    #[prop(optional)] unit: &'static str,
    #[prop(optional)] help: &'static str,
    #[prop(optional)] placeholder: &'static str,
    /// More than one line makes it a box of text, in which Enter starts a new one.
    #[prop(optional)]
    lines: u32,
    #[prop(optional)] bare: bool,
) -> impl IntoView {
    let dressing = Dressing::new();
    let error = dressing.error;
    let value = Memo::new(move |_| value.get());
    let text = RwSignal::new(value.get_untracked());
    let keystrokes = StoredValue::new(0u32);
    let own_value = StoredValue::new(None);
    // A value from elsewhere, such as undo, replaces the text; the field's own leaves it as typed.
    Effect::new(move || {
        let value = value.get();
        if own_value.write_value().take().as_ref() != Some(&value) {
            text.set(value);
            error.set(None);
        }
    });
    let attempt = move |is_typing: bool| {
        // A field loses its focus, and so reports a change, even as it is being removed.
        let Some((typed, before)) = text.try_get_untracked().zip(value.try_get_untracked()) else {
            return;
        };
        *keystrokes.write_value() += 1;
        let outcome = if typed == before {
            Ok(())
        } else {
            commit.run(typed)
        };
        match outcome {
            Ok(()) if is_typing => own_value.set_value(Some(value.get_untracked())),
            Ok(()) => text.set(value.get_untracked()),
            Err(_) => {}
        }
        error.set(outcome.err());
    };
    let on_input = move |event: Event| {
        text.set(event_target_value(&event));
        *keystrokes.write_value() += 1;
        let keystroke = Some(keystrokes.get_value());
        after_ms(TYPING_MS, move || {
            _ = (keystrokes.try_get_value() == keystroke).then(|| attempt(true))
        });
    };
    if lines > 1 {
        let control = view! {
            <textarea
                id=dressing.id()
                rows=lines
                placeholder=placeholder
                aria-describedby=dressing.notes_id()
                prop:value=move || text.get()
                on:input=on_input
                on:change=move |_| attempt(false)
            ></textarea>
        };
        return dressing.around(label, bare, help, control.into_any());
    }
    let control = view! {
        <div class="input">
            <input
                type="text"
                id=dressing.id()
                size="8"
                autocomplete="off"
                spellcheck="false"
                placeholder=placeholder
                aria-describedby=dressing.notes_id()
                aria-invalid=move || error.read().is_some().to_string()
                prop:value=move || text.get()
                on:input=on_input
                on:change=move |_| attempt(false)
            />
            {(!unit.is_empty()).then(|| view! { <span class="unit">{unit}</span> })}
        </div>
    };
    dressing.around(label, bare, help, control.into_any())
}

/// A drop-down list of `options`, each a value and its text.
#[component]
pub fn Choice(
    #[prop(into)] label: String,
    #[prop(into)] options: Signal<Vec<(String, String)>>,
    #[prop(into)] value: Signal<String>,
    commit: Callback<String, Edit>,
    /// The heading that a value stands under, or an empty one.
    #[prop(optional)]
    group_of: Option<fn(&str) -> &'static str>,
    #[prop(optional)] help: &'static str,
    #[prop(optional)] bare: bool,
) -> impl IntoView {
    let dressing = Dressing::new();
    let options = Memo::new(move |_| options.get());
    let value = Memo::new(move |_| value.get());
    let option = move |(own, text): (String, String)| {
        let is_chosen = *value.read() == own;
        view! { <option value=own prop:selected=is_chosen>{text}</option> }
    };
    let heading =
        move |(value, _): &(String, String)| group_of.map_or("", |group_of| group_of(value));
    let group = move |own: &[(String, String)]| {
        let items: Vec<_> = own.iter().cloned().map(option).collect();
        match heading(&own[0]) {
            "" => items.into_any(),
            label => view! { <optgroup label=label>{items}</optgroup> }.into_any(),
        }
    };
    let list = move || {
        options
            .get()
            .chunk_by(|a, b| heading(a) == heading(b))
            .map(group)
            .collect::<Vec<_>>()
    };
    let on_change = move |event: Event| {
        let select: HtmlSelectElement = event_target(&event);
        dressing.error.set(commit.run(select.value()).err());
        select.set_value(&value.get_untracked());
    };
    let control = view! {
        <select id=dressing.id() aria-describedby=dressing.notes_id() on:change=on_change>{list}</select>
    };
    dressing.around(label, bare, help, control.into_any())
}

#[component]
pub fn Checkbox(
    #[prop(into)] label: String,
    #[prop(into)] value: Signal<bool>,
    commit: Callback<bool, Edit>,
    #[prop(optional)] help: &'static str,
    #[prop(optional)] bare: bool,
) -> impl IntoView {
    let dressing = Dressing::new();
    let on_change = move |event: Event| {
        let input: HtmlInputElement = event_target(&event);
        dressing.error.set(commit.run(input.checked()).err());
        input.set_checked(value.get_untracked());
    };
    let control = view! {
        <input
            type="checkbox"
            id=dressing.id()
            aria-describedby=dressing.notes_id()
            prop:checked=move || value.get()
            on:change=on_change
        />
    };
    dressing.around(label, bare, help, control.into_any())
}

/// The values that a slider passes.
#[derive(Clone, Copy)]
pub struct Travel {
    pub least: f64,
    pub step: f64,
    /// The end moves out for a value beyond it.
    pub usual_end: f64,
}

/// Proposes each value as it passes. `text` says in words what the value has set.
#[component]
pub fn Slider(
    label: &'static str,
    travel: Travel,
    #[prop(into)] value: Signal<Option<f64>>,
    #[prop(into)] text: Signal<String>,
    commit: Callback<f64, Edit>,
) -> impl IntoView {
    let dressing = Dressing::new();
    let Travel {
        least,
        step,
        usual_end,
    } = travel;
    let value = Memo::new(move |_| value.get());
    let text = Memo::new(move |_| text.get());
    let end = Memo::new(move |last: Option<&f64>| {
        value
            .get()
            .unwrap_or(least)
            .max(*last.unwrap_or(&usual_end))
    });
    let element = NodeRef::<leptos::html::Input>::new();
    // The end must move first, or the browser cuts the value down to the old one.
    Effect::new(move || {
        if let Some(input) = element.get() {
            input.set_max(&end.get().to_string());
            input.set_value_as_number(value.get().unwrap_or(least));
        }
    });
    let on_input = move |event: Event| {
        dressing.error.set(
            commit
                .run(event_target::<HtmlInputElement>(&event).value_as_number())
                .err(),
        );
    };
    // The thumb goes back if its value was not taken.
    let on_release = move |event: Event| {
        let input = event_target::<HtmlInputElement>(&event);
        after_ms(0.0, move || {
            _ = value
                .try_get_untracked()
                .flatten()
                .map(|value| input.set_value_as_number(value))
        });
    };
    let control = view! {
        <span class="reading" aria-hidden="true">{text}</span>
        <input
            type="range"
            node_ref=element
            id=dressing.id()
            min=least
            step=step
            disabled=move || value.get().is_none()
            aria-valuetext=text
            aria-describedby=dressing.notes_id()
            on:input=on_input
            on:change=on_release
        />
    };
    dressing.around(label.to_owned(), false, "", control.into_any())
}

/// A row of buttons of which one is pressed. `chosen` and `choose` go by index.
#[component]
pub fn Segments(
    label: &'static str,
    texts: Vec<&'static str>,
    #[prop(into)] chosen: Signal<Option<usize>>,
    choose: Callback<usize>,
) -> impl IntoView {
    let button = move |(index, text): (usize, &'static str)| {
        let is_pressed = move || (chosen.get() == Some(index)).to_string();
        view! { <button aria-pressed=is_pressed on:click=move |_| choose.run(index)>{text}</button> }
    };
    view! {
        <div class="segments" role="group" aria-label=label>
            {texts.into_iter().enumerate().map(button).collect::<Vec<_>>()}
        </div>
    }
}
