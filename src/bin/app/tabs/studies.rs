//! The studies, computed live.

use gridless::chart::{Sheet, Target, study_panel, study_svg};
use gridless::study::figure::{Mark, Panel};
use gridless::study::{Job, Kind, Study};
use leptos::prelude::*;

use crate::browser::describe;
use crate::browser::download::save_text;
use crate::model::number::{duration, rounded};
use crate::model::study_form::{KINDS, Parameter};
use crate::state::{Phase, State};
use crate::widgets::{
    Chart, Choice, DataTable, Disclosure, Field, Fitted, Pick, Segments, StatusLine, Table, Verdict,
};

/// Opens the scenario behind a point, at the effort that gives its plan again.
fn open(State { store, study, .. }: State, job: &Job) {
    if let Some(study) = study.study.get_untracked() {
        store.open(study.scenario(job), |view| view.inspect(job.method.into()));
        if let Some(effort) = study.options.effort {
            store.search.update(|search| search.effort = effort);
        }
    }
}

#[component]
pub fn StudiesTab() -> impl IntoView {
    let State {
        store, study: run, ..
    } = State::get();
    let chosen = store.watch(|view| KINDS.iter().position(|entry| entry.0 == view.study.kind()));

    let panels = Memo::new(move |_| {
        run.study
            .read()
            .as_ref()
            .map(|study| study.panels(&run.points.read()))
            .unwrap_or_default()
    });
    let charts = Memo::new(move |_| {
        (0..panels.read().len())
            .map(|index| (chosen.get(), index))
            .collect::<Vec<_>>()
    });
    let save = move |file: &str, write: &dyn Fn(&Study) -> String| {
        let text = untrack(|| run.study.get().as_ref().map(write)).unwrap_or_default();
        store.report(save_text(file, &text).map_err(describe));
    };
    view! {
        <section class="summary" aria-label="Study">
            <StudyChoice />
            <p class="lead">{move || chosen.get().map(|index| KINDS[index].3)} " Pick a point to open its scenario."</p>
            <Progress />
        </section>
        <div class="columns stage studies">
            <div class="main panels" class:several=move || charts.read().len() != 1>
                <For
                    each=move || charts.get()
                    key=|key| *key
                    children=move |(_, index)| view! { <PanelCard panels index /> }
                />
            </div>
            <div class="side short detail">
                <section class="card controls" aria-label="Parameters">
                    <Form />
                    <div class="buttons">
                        <button on:click=move |_| save("study.csv", &|study| study.to_csv(&run.points.read()))>
                            "All points (CSV)"
                        </button>
                        <button on:click=move |_| save("study.svg", &|study| study_svg(&panels.read(), &study.base))>
                            "Whole figure (SVG)"
                        </button>
                    </div>
                </section>
            </div>
        </div>
        <div class="detail">
            <Disclosure title="All points" hint="Every solve, with its status, gap and time"><Points /></Disclosure>
        </div>
    }
}

/// The paper's four studies are one entry, with a list of their own.
#[component]
fn StudyChoice() -> impl IntoView {
    let store = State::get().store;
    let kind = store.watch(|view| view.study.kind());
    let switch = move |new: Kind| {
        if new != kind.get_untracked() {
            store.go(|view| view.study = view.study.switched_to(new));
        }
    };
    let is_papers = move || kind.get() != Kind::Capacity;
    let choose = move |index| match index {
        0 if untrack(is_papers) => {}
        0 => switch(KINDS[0].0),
        _ => switch(Kind::Capacity),
    };
    let figures = KINDS.iter().filter(|entry| entry.0 != Kind::Capacity);
    let options = Signal::stored(
        figures
            .map(|entry| (entry.1.to_owned(), entry.2.to_owned()))
            .collect::<Vec<_>>(),
    );
    let value = Signal::derive(move || store.view.read().study.name().to_owned());
    let commit = Callback::new(move |name: String| {
        KINDS
            .iter()
            .filter(|entry| entry.1 == name)
            .for_each(|entry| switch(entry.0));
        Ok(())
    });
    view! {
        <div class="card-bar">
            <Segments
                label="Study"
                texts=vec!["The paper's studies", "Capacity"]
                chosen=Signal::derive(move || Some(usize::from(!is_papers())))
                choose=Callback::new(choose)
            />
            <Show when=is_papers><div class="inline"><Choice label="Figure" options value commit /></div></Show>
        </div>
    }
}

#[component]
fn Progress() -> impl IntoView {
    let run = State::get().study;
    let done = Memo::new(move |_| run.points.read().len());
    let words = Memo::new(move |_| {
        let tally = format!(
            "{} of {} solves in {}",
            done.get(),
            run.job_count.get(),
            duration(run.seconds.get_value())
        );
        match run.phase.get() {
            Phase::Running => ("Running", tally),
            Phase::Done => ("Done", tally),
            Phase::Stopped => ("Stopped", tally),
            Phase::Failed(why) => ("Error", why),
        }
    });
    let state = Memo::new(move |_| match run.phase.get() {
        Phase::Running => "solving",
        Phase::Done | Phase::Stopped => "done",
        Phase::Failed(_) => "error",
    });
    let is_running = move || run.phase.get() == Phase::Running;
    let can_resume = move || matches!(run.phase.get(), Phase::Stopped | Phase::Failed(_));
    view! {
        <Fitted class="status steady">
            <StatusLine test_id="study-status" state><Verdict words /></StatusLine>
            <Show when=is_running>
                <progress aria-label="Solves done" max=move || run.job_count.get() value=move || done.get()></progress>
                <button on:click=move |_| run.stop()>"Stop"</button>
            </Show>
            <Show when=can_resume><button on:click=move |_| run.resume()>"Go on"</button></Show>
        </Fitted>
    }
}

#[component]
fn Form() -> impl IntoView {
    let store = State::get().store;
    let kind = store.watch(|view| view.study.kind());
    let field = move |parameter: Parameter| {
        let (_, label, unit) = parameter.names();
        let commit = move |text: String| {
            let mut form = store.view.get_untracked().study;
            form.set(parameter, &text)
                .map(|()| store.view.update(|view| view.study = form))
        };
        view! {
            <Field
                label
                unit
                value=Signal::derive(move || store.view.read().study.get(parameter, ", "))
                commit=Callback::new(commit)
            />
        }
    };
    let chosen = store.watch(|view| Some(usize::from(view.study.uses_mine)));
    let choose =
        Callback::new(move |index| store.view.update(|view| view.study.uses_mine = index == 1));
    view! {
        <h2>"Parameters"</h2>
        <Segments label="Set-up" texts=vec!["The paper's set-up", "My parameters"] chosen choose />
        <p class="hint">
            "Yours are the fibre, formats, limits and weights under Network, and for capacity the network and traffic too. "
            "Lists take values and ranges: 5, 20, 30-35."
        </p>
        <For each=move || Parameter::of(kind.get()).to_vec() key=|parameter| parameter.names().0 children=field />
    }
}

#[component]
fn PanelCard(panels: Memo<Vec<Panel>>, index: usize) -> impl IntoView {
    let state @ State { study: run, .. } = State::get();
    let panel = Memo::new(move |_| panels.read().get(index).cloned());
    let draw = move |sheet: Sheet| {
        Some(study_panel(
            panel.read().as_ref()?,
            &run.study.read().as_ref()?.base,
            &sheet,
        ))
    };
    let marks = move || -> Vec<(String, Mark)> {
        let series = panel.get().into_iter().flat_map(|panel| panel.series);
        series
            .flat_map(|series| {
                series
                    .marks
                    .into_iter()
                    .map(move |mark| (series.label.clone(), mark))
            })
            .collect()
    };
    let table = Signal::derive(move || {
        let columns = panel
            .read()
            .as_ref()
            .map(|panel| ["Series", panel.x_label, panel.y_label])?;
        Some(Table::new(&columns, marks(), |(label, mark)| {
            vec![
                label.clone(),
                mark.x.to_string(),
                rounded(mark.y, 4).to_string(),
            ]
            .into()
        }))
    });
    let tip = move |target| {
        let (Target::Mark(mark), Some(panel)) = (target, &*panel.read_untracked()) else {
            return None;
        };
        let series = panel
            .series
            .iter()
            .rfind(|series| series.marks.contains(&mark))?;
        Some(format!(
            "{}\n{}: {}\n{}: {}",
            series.label,
            panel.x_label,
            mark.x,
            panel.y_label,
            rounded(mark.y, if mark.y < 10.0 { 3 } else { 1 })
        ))
    };
    let pick = move |pick: Pick| {
        if let Some(Target::Mark(mark)) = pick.target {
            open(state, &mark.job);
        }
    };
    let pick_row = move |row: usize| {
        _ = untrack(marks)
            .get(row)
            .map(|(_, mark)| open(state, &mark.job))
    };
    view! {
        <div class="card picture">
            <Chart
                name=format!("study-{}", index + 1)
                label=Signal::derive(move || panel.read().as_ref().map(|panel| panel.title.clone()).unwrap_or_default())
                draw=Callback::new(draw)
                table
                tip=Callback::new(tip)
                pick=Callback::new(pick)
                pick_row=Callback::new(pick_row)
            />
        </div>
    }
}

#[component]
fn Points() -> impl IntoView {
    let state @ State { study: run, .. } = State::get();
    let table = Signal::derive(move || {
        let study = run.study.get()?;
        let columns = study.table(&[]).concat();
        let columns: Vec<&str> = columns.iter().map(String::as_str).collect();
        let shown = study.best_so_far(&run.points.read());
        Some(Table::new(&columns, shown, move |(point, _)| {
            study
                .table(std::slice::from_ref(point))
                .pop()
                .unwrap_or_default()
                .into()
        }))
    });
    let pick = move |row: usize| {
        let shown = untrack(|| Some(run.study.get()?.best_so_far(&run.points.read())));
        if let Some((_, job)) = shown.unwrap_or_default().get(row) {
            open(state, job);
        }
    };
    view! { <DataTable noun="solves" table pick=Some(Callback::new(pick)) /> }
}
