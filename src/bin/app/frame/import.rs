//! What an import read, assumed and ignored, with a field for each assumption.

use gridless::import::{Column, Note, NoteKind, Options, Setting, Traffic};
use leptos::prelude::*;

use crate::model::assumptions::{self, ASSUMPTIONS, Assumption, Input};
use crate::model::words::sentence;
use crate::state::{Report, State};
use crate::widgets::{Choice, Field, Icon, IconButton};

#[component]
pub fn ImportReport() -> impl IntoView {
    let State { store, import, .. } = State::get();
    let report = Memo::new(move |_| import.report.get().unwrap_or_default());
    let lacks_traffic =
        move || report.read().error.is_none() && store.problem.get().demands.is_empty();
    // A plain scenario file leaves nothing to tell.
    let has_news = move || {
        let is_news = |note: &Note| note.kind != NoteKind::Read || note.setting.is_some();
        import.report.read().as_ref().is_some_and(|report| {
            report.error.is_some()
                || report.notes.iter().any(is_news)
                || report.options != Options::default()
        })
    };
    let notes = move || {
        let note = |note: Note| {
            view! {
                <li><span class="badge" data-word=note.kind.to_string()>{note.kind.to_string()}</span> <span>{sentence(&note.message)}</span></li>
            }
        };
        report.get().notes.into_iter().map(note).collect::<Vec<_>>()
    };
    // A field that was changed stays, though the note that brought it may have gone.
    let assumptions = move || {
        let report = report.get();
        let matters = |assumption: &&Assumption| {
            report
                .notes
                .iter()
                .any(|note| note.setting == Some(assumption.setting))
                || report.error.as_ref().and_then(Setting::for_error) == Some(assumption.setting)
                || (assumption.get)(&report.options) != (assumption.get)(&Options::default())
        };
        ASSUMPTIONS.iter().filter(matters).collect::<Vec<_>>()
    };
    let generate = move |_| {
        let mut options = report.get_untracked().options;
        options.traffic = Some(Traffic::Random);
        import.revise(options);
    };
    let error = move || {
        report
            .get()
            .error
            .map(|error| view! { <p class="error" role="alert">{error.to_string()}</p> })
    };
    let title = move || {
        format!(
            "{} {}",
            if import.has_failed() {
                "Could not open"
            } else {
                "Opened"
            },
            report.read().names
        )
    };
    view! {
        <Show when=has_news>
            <section class="card import detail" aria-label="Import" data-testid="import">
                <div class="card-bar">
                    <h2>{title}</h2>
                    <IconButton icon=Icon::Close label="Close the import's notes" action=move || import.close() />
                </div>
                <div>
                    {error}
                    <ul class="import-notes">{notes}</ul>
                    <Show when=lacks_traffic>
                        <p class="buttons">
                            "This network has no traffic."
                            <button class="primary" on:click=generate>"Generate traffic"</button>
                        </p>
                    </Show>
                    <Show when=move || !report.read().columns.is_empty()>
                        <Columns report />
                    </Show>
                </div>
                <div class="grid">
                    <For
                        each=assumptions
                        key=|assumption| assumption.setting
                        children=|assumption| view! { <AssumptionField assumption /> }
                    />
                </div>
            </section>
        </Show>
    }
}

/// A choice for each column of the tables. It opens by itself where one was a guess or is a question.
#[component]
fn Columns(report: Memo<Report>) -> impl IntoView {
    let is_open = Memo::new(move |was_open: Option<&bool>| {
        let report = report.read();
        was_open == Some(&true)
            || report.error.is_some()
            || report
                .notes
                .iter()
                .any(|note| note.setting == Some(Setting::Columns))
    });
    let columns = move || {
        let columns = report.get().columns;
        let names_table = columns
            .windows(2)
            .any(|pair| pair[0].table != pair[1].table);
        columns.into_iter().map(move |column| (column, names_table))
    };
    view! {
        <details class="import-columns" open=is_open>
            <summary>"What each column holds"</summary>
            <div class="fields">
                <For
                    each=columns
                    key=|(column, names_table)| (column.key.clone(), *names_table)
                    children=move |(column, names_table)| view! { <ColumnChoice report column names_table /> }
                />
            </div>
        </details>
    }
}

#[component]
fn ColumnChoice(report: Memo<Report>, column: Column, names_table: bool) -> impl IntoView {
    let import = State::get().import;
    let label = if names_table {
        format!("{} in {}", column.label, column.table)
    } else {
        column.label.clone()
    };
    let examples = column.examples.clone();
    let column = Memo::new(move |_| {
        let report = report.read();
        let latest = report
            .columns
            .iter()
            .find(|latest| latest.key == column.key);
        latest.unwrap_or(&column).clone()
    });
    let options = Signal::derive(move || assumptions::meanings(&column.read()));
    let value =
        Signal::derive(move || assumptions::meaning(&report.read().options, &column.read()));
    let commit = Callback::new(move |text: String| {
        let Report {
            mut options,
            columns,
            ..
        } = report.get_untracked();
        assumptions::choose(&mut options, &columns, &column.get_untracked(), &text)?;
        import.revise(options);
        Ok(())
    });
    view! {
        <div class:unsettled=move || value.read().is_empty()>
            <Choice label options value commit />
            <p class="hint">{examples}</p>
        </div>
    }
}

#[component]
fn AssumptionField(assumption: &'static Assumption) -> impl IntoView {
    let import = State::get().import;
    let options = move || {
        import
            .report
            .read()
            .as_ref()
            .map(|report| report.options.clone())
            .unwrap_or_default()
    };
    let value = Signal::derive(move || (assumption.get)(&options()));
    let commit = Callback::new(move |text: String| {
        let mut options = untrack(options);
        (assumption.set)(&mut options, &text).map(|()| import.revise(options))
    });
    let label = assumption.label;
    match assumption.input {
        Input::Text(unit) => {
            view! { <Field label unit placeholder="automatic" value commit /> }.into_any()
        }
        Input::OneOf(choices) => {
            let options: Vec<_> = choices
                .iter()
                .map(|(value, text)| ((*value).to_owned(), (*text).to_owned()))
                .collect();
            view! { <Choice label options value commit /> }.into_any()
        }
    }
}
