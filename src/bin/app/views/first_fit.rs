//! First fit, one demand at a time.

use gridless::chart::{Lane, Sheet, fiber_map};
use gridless::compare::Variant;
use gridless::scenario::Ordering;
use leptos::prelude::*;

use super::drawing::{Highlight, Map};
use crate::model::number::count;
use crate::model::turns::{outcome, route_lines, rows};
use crate::state::{Moment, State, Stepper};
use crate::widgets::{Chart, Icon, IconButton, Slider, Table, Travel};

/// The lesson and the slider offer so many routes.
const USUAL_ROUTES: f64 = 3.0;

/// It is there while a first-fit plan is on the screen.
#[component]
pub fn FirstFitCard() -> impl IntoView {
    let store = State::get().store;
    let is_compared = store.watch(|view| view.compare == Variant::FirstFit && view.pin.is_none());
    view! { <Show when=move || is_compared.get() || store.problem.get().ordering == Ordering::FirstFit><Card /></Show> }
}

#[component]
fn Card() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let stepper = Stepper::new(store, plans);
    let words = move || {
        let Moment { solved, turn, .. } = stepper.moment.get()?;
        let lines = route_lines(&solved.scenario, &solved.plan, &turn).into_iter();
        Some(view! {
            <p>{outcome(&solved.scenario, &turn)}</p>
            <ol>{lines.map(|line| view! { <li>{line}</li> }).collect::<Vec<_>>()}</ol>
        })
    };
    view! {
        <div class="columns first-fit detail" class:stale=move || !stepper.is_current.get()>
            <div class="main"><TurnChart stepper /></div>
            <section class="card side controls" aria-label="First fit's steps">
                <StepSlider stepper />
                <RoutesSlider />
                <TurnMap stepper />
                <div data-testid="turn" aria-live="polite">{words}</div>
            </section>
        </div>
    }
}

#[component]
pub fn StepSlider(stepper: Stepper) -> impl IntoView {
    let store = State::get().store;
    let place = Memo::new(move |_| stepper.moment.read().as_ref().map(|it| (it.step, it.count)));
    let last = Memo::new(move |_| place.get().map_or(1, |(_, count)| count));
    let go = move |step: usize| {
        store
            .view
            .update(|view| view.step = step.clamp(1, last.get_untracked()))
    };
    let by = move |more: isize| {
        move || {
            go(place
                .get_untracked()
                .map_or(1, |(step, _)| step.saturating_add_signed(more)))
        }
    };
    let commit = Callback::new(move |step: f64| {
        go(step as usize);
        Ok(())
    });
    let slider = move || {
        view! {
            <Slider
                label="Step"
                travel=Travel { least: 1.0, step: 1.0, usual_end: last.get() as f64 }
                value=Signal::derive(move || place.get().map(|(step, _)| step as f64))
                text=Signal::derive(move || place.get().map(|(step, count)| format!("{step} of {count}")).unwrap_or_default())
                commit
            />
        }
    };
    view! {
        <div class="stepper">
            {slider}
            <IconButton icon=Icon::Previous label="Previous demand" action=by(-1) />
            <IconButton icon=Icon::Next label="Next demand" action=by(1) />
        </div>
    }
}

#[component]
pub fn RoutesSlider() -> impl IntoView {
    let store = State::get().store;
    let routes = move || store.problem.get().limits.candidate_routes;
    let commit = move |routes: f64| {
        store.edit(Some("limits.candidate_routes"), |scenario| {
            scenario.limits.candidate_routes = routes as usize
        })
    };
    view! {
        <Slider
            label="Routes"
            travel=Travel { least: 1.0, step: 1.0, usual_end: USUAL_ROUTES }
            value=Signal::derive(move || Some(routes() as f64))
            text=Signal::derive(move || count(routes(), "shortest route"))
            commit=Callback::new(commit)
        />
    }
}

#[component]
pub fn TurnMap(stepper: Stepper) -> impl IntoView {
    let highlight = Signal::derive(move || {
        let turn = stepper.moment.get().map(|it| it.turn);
        let highlight = turn.map(|turn| Highlight {
            route: turn
                .taken
                .map(|place| turn.fits[place].links.clone())
                .unwrap_or_default(),
            others: turn.fits.into_iter().flat_map(|fit| fit.links).collect(),
        });
        Some(highlight.unwrap_or_default())
    });
    view! { <Map test_id="turn-map" highlight /> }
}

#[component]
pub fn TurnChart(stepper: Stepper) -> impl IntoView {
    let draw = move |sheet: Sheet| {
        let Moment {
            solved,
            before,
            turn,
            ..
        } = stepper.moment.get()?;
        let limits = &solved.scenario.limits;
        let tops_ghz = turn
            .fits
            .iter()
            .filter_map(|fit| Some(fit.low_ghz? + fit.needed_ghz));
        let top_ghz = tops_ghz.fold(
            if limits.enforce_band {
                limits.band_ghz
            } else {
                0.0
            },
            f64::max,
        );
        Some(fiber_map(
            &Lane::new(&solved.scenario, &before),
            None,
            &rows(&solved.scenario, &turn),
            top_ghz,
            &sheet,
        ))
    };
    let table = Signal::derive(move || {
        let Moment { solved, turn, .. } = stepper.moment.get()?;
        Some(Table::new(
            &["Route"],
            route_lines(&solved.scenario, &solved.plan, &turn),
            |line| vec![line.clone()].into(),
        ))
    });
    let label =
        "The fibres of each route as this demand finds them, and the gaps that are free on all";
    view! {
        <section class="card picture" aria-label="First fit">
            <Chart name="first-fit" label draw=Callback::new(draw) table><h2>"What this demand finds on its way"</h2></Chart>
        </section>
    }
}
