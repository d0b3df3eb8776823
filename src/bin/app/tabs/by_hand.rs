//! Beat the optimiser, or solve an exercise: place the channels yourself.

use leptos::prelude::*;

use crate::editor::exercise::ExerciseForm;
use crate::model::coach;
use crate::state::State;
use crate::views::channels::ChannelTable;
use crate::views::class::ClassTable;
use crate::views::drawing::NetworkCard;
use crate::views::exercise::TaskCard;
use crate::views::explain::ChannelCard;
use crate::views::fiber_map::FiberMap;
use crate::views::hand::{HandControls, SelectSeveral};
use crate::views::headline::{Summary, Width};
use crate::views::lanes::Source;
use crate::views::spectrum::SpectrumCard;
use crate::widgets::{Disclosure, Fitted, rich};

#[component]
pub fn ByHandTab() -> impl IntoView {
    view! {
        <Summary><Standing /></Summary>
        <div class="columns stage hand">
            <div class="main">
                <TaskCard />
                <SpectrumCard sources=&[Source::Hand, Source::Flexible] editable=true><SelectSeveral /></SpectrumCard>
            </div>
            <Fitted class="side panel"><HandControls /></Fitted>
        </div>
        <div class="columns detail">
            <div class="main"><FiberMap /></div>
            <div class="side"><NetworkCard /></div>
        </div>
        <ChannelCard />
        <ChannelTable />
        <div class="stack detail">
            <Disclosure title="Set an exercise" hint="A task and a target for this network, in one link"><ExerciseForm /></Disclosure>
            <Disclosure title="Mark a class" hint="Paste the links that were handed in"><ClassTable /></Disclosure>
        </div>
    }
}

#[component]
fn Standing() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let own = move || {
        plans
            .by_hand
            .shown
            .get()
            .filter(|own| !own.scenario.demands.is_empty())
    };
    let lead = move || match own() {
        _ if store.problem.get().demands.is_empty() => {
            "This network has no traffic yet. Add some under Network.".to_owned()
        }
        Some(own) => coach::own_plan(&own.plan, &own.faults),
        None if plans.flexible.is_running() || plans.by_hand.is_pending.get() => {
            "Planning the network…".to_owned()
        }
        None => "There is no plan to start from.".to_owned(),
    };
    let target = move || coach::against_target(&own()?.plan, &store.exercise.get()?);
    let solvers = move || {
        let solved = plans
            .flexible
            .latest()
            .filter(|solved| !solved.plan.channels.is_empty());
        solved.filter(|_| !store.hides_solution.get())
    };
    let solvers_lead = move || {
        if solvers().is_some_and(|solved| solved.is_final) {
            " The solver's takes "
        } else {
            " So far, the solver's takes "
        }
    };
    let judgement = move || {
        let solvers = plans
            .flexible
            .finished()
            .filter(|_| !store.hides_solution.get());
        target().or_else(|| {
            Some(coach::against_solver(
                &plans.inspected_now()?.plan,
                &solvers?.plan,
            ))
        })
    };
    let is_stale = move || {
        own().is_some() && (plans.inspected_now().is_none() || plans.flexible.current().is_none())
    };
    let fails = move || own().is_some_and(|own| !own.faults.is_empty());
    view! {
        <span class:stale=is_stale>
            <span class:failing=fails>{move || rich(&lead())}</span>
            <Show when=move || solvers().is_some()>{solvers_lead} <Width /> "."</Show>
            " "
            {move || judgement().map(|text| rich(&text))}
        </span>
    }
}
