//! A class's hand-ins as a table.

use gridless::hand::{Mark, marks_csv};
use leptos::prelude::*;

use crate::browser::describe;
use crate::browser::download::save_text;
use crate::model::number::{count, fixed};
use crate::model::words::traffic;
use crate::state::State;
use crate::widgets::{DataTable, Field, Row, Table};

fn row(mark: &Mark) -> Row {
    let answer = |is_so: bool| if is_so { "yes" } else { "no" }.to_owned();
    let name = Some(mark.name.as_str()).filter(|name| !name.trim().is_empty());
    let more = [
        mark.carried_gbps
            .map(|gbps| format!("Carries {}", traffic(gbps))),
        mark.transceiver_count.map(|all| count(all, "transceiver")),
    ];
    let comment = more
        .into_iter()
        .flatten()
        .chain(Some(mark.comment()).filter(|it| !it.is_empty()));
    let cells = vec![
        name.unwrap_or("(no name)").to_owned(),
        mark.spectrum_ghz
            .map(|ghz| fixed(ghz, 2))
            .unwrap_or_default(),
        answer(mark.valid),
        mark.target_met.map(answer).unwrap_or_default(),
        mark.answer.clone(),
        comment.collect::<Vec<_>>().join("; "),
    ];
    Row {
        fails: !mark.valid,
        ..cells.into()
    }
}

#[component]
pub fn ClassTable() -> impl IntoView {
    let State { store, class, .. } = State::get();
    let marks = Memo::new(move |_| class.marks.get().and_then(Result::ok).unwrap_or_default());
    let table = Signal::derive(move || {
        let columns = [
            "Name",
            "Width (GHz)",
            "Valid",
            "Target met",
            "Answer",
            "Comment",
        ];
        Some(Table::new(&columns, marks.get(), |(_, mark)| row(mark)))
    });
    let tally = move || match class.marks.get() {
        None if class.text.read().trim().is_empty() => String::new(),
        None => "Marking…".to_owned(),
        Some(Err(message)) => message,
        Some(Ok(marks)) => {
            let among =
                |test: fn(&Mark) -> bool| marks.iter().filter(|(_, mark)| test(mark)).count();
            let has_target = among(|mark| mark.target_met.is_some()) > 0;
            let met = has_target.then(|| {
                format!(
                    ", {} within the target",
                    among(|mark| mark.target_met == Some(true))
                )
            });
            format!(
                "{}: {} valid{}.",
                count(marks.len(), "link"),
                among(|mark| mark.valid),
                met.unwrap_or_default()
            )
        }
    };
    let paste = move |text| {
        class.text.set(text);
        Ok(())
    };
    let show = move |row: usize| {
        _ = marks
            .get_untracked()
            .get(row)
            .map(|(link, _)| class.show(link))
    };
    let save = move |_| {
        let csv = marks_csv(marks.read_untracked().iter().map(|(_, mark)| mark));
        store.report(save_text("class.csv", &csv).map_err(describe));
    };
    view! {
        <div class="controls class" data-testid="class">
            <Field
                label="The students' links"
                lines=4
                help="Paste them in any order, with any text between, or paste whole mails. Each plan is computed anew on the scenario that is open, so open your own link first."
                value=class.text
                commit=Callback::new(paste)
            />
            <p aria-live="polite">{tally}</p>
            <Show when=move || !marks.read().is_empty()>
                <div><DataTable noun="hand-ins" table pick=Some(Callback::new(show)) is_sortable=true /></div>
                <div class="buttons">
                    <button on:click=save>"Class (CSV)"</button>
                    <span class="hint">"Pick a row to see that plan."</span>
                </div>
            </Show>
        </div>
    }
}
