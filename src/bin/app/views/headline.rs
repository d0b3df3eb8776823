//! The result in a sentence, and what it assumes.

use gridless::compare::Variant;
use leptos::prelude::*;

use super::status::Status;
use crate::model::comparison::comparison;
use crate::model::{coach, number, pin, realism, words};
use crate::state::{Solved, State};
use crate::widgets::{Checkbox, Fitted, rich};

/// The flexible plan's width.
#[component]
pub fn Width() -> impl IntoView {
    let flexible = State::get().plans.flexible;
    let width = move || {
        flexible
            .shown
            .get()
            .map(|solved| number::fixed(solved.plan.spectrum_ghz, 1))
    };
    view! { <strong><span data-testid="spectrum-ghz">{width}</span>"\u{a0}GHz"</strong> }
}

/// A headline over the status. It keeps its height whatever it says, so that nothing moves under
/// the hand that drags a slider.
#[component]
pub fn Summary(#[prop(optional)] names_assumptions: bool, children: Children) -> impl IntoView {
    view! {
        <section class="summary" aria-label="Result">
            <Fitted class="headline steady"><p data-testid="headline">{children()}</p></Fitted>
            {names_assumptions.then(Assumptions)}
            <Status />
        </section>
    }
}

#[component]
pub fn Headline() -> impl IntoView {
    let hides_solution = State::get().store.hides_solution;
    view! {
        <Summary names_assumptions=true>
            <Show when=move || hides_solution.get() fallback=Findings>"This exercise hides the solver's plan."</Show>
        </Summary>
    }
}

#[component]
fn Assumptions() -> impl IntoView {
    let store = State::get().store;
    let value = Signal::derive(move || realism::is_realistic(&store.problem.get()));
    let commit = Callback::new(move |is_on| {
        store.edit(None, |scenario| realism::set_realistic(scenario, is_on))
    });
    view! {
        <Show when=move || !store.hides_solution.get()>
            <div class="assumptions">
                <Checkbox label="Realistic line" value commit />
                <Fitted class="steady"><p data-testid="assumptions">{move || realism::describe(&store.problem.get())}</p></Fitted>
            </div>
        </Show>
    }
}

#[component]
fn Findings() -> impl IntoView {
    let plans = State::get().plans;
    let (flexible, baseline) = (plans.flexible, plans.baseline);
    let shown = Memo::new(move |_| flexible.latest());
    let warning = move || {
        let solved = shown.get().filter(|solved| solved.is_final)?;
        let text = match solved.faults.is_empty() {
            true => words::warning(&solved.scenario, &solved.plan)?,
            false => coach::lit_faults(&solved.plan, &solved.faults),
        };
        Some(view! { <em>{text}</em>" " })
    };
    let lead = move || match shown.get() {
        Some(solved) if !solved.faults.is_empty() => {
            "They stay as they are, so no plan can be made.".to_owned()
        }
        Some(solved) => words::flexible_lead(&solved.scenario, &solved.plan, solved.is_final),
        None if flexible.is_running() => "Planning the network…".to_owned(),
        None => "There is no plan for this network yet.".to_owned(),
    };
    let comparison = Memo::new(move |last: Option<&String>| {
        let finished = |solved: Option<Solved>| solved.filter(Solved::is_conclusive);
        let Some((own, rival)) = finished(shown.get()).zip(finished(baseline.latest())) else {
            return String::new();
        };
        match rival.variant {
            _ if own.plan.channels.is_empty() => String::new(),
            Variant::Flexible => pin::comparison(&own.plan, &rival.plan),
            _ if rival.is_for(&own.problem) => comparison(&own, &rival),
            // One of the two is a moment behind, and plans for different scenarios do not compare.
            _ => last.cloned().unwrap_or_default(),
        }
    });
    let has_width = move || {
        shown
            .get()
            .is_some_and(|it| !it.plan.channels.is_empty() && it.faults.is_empty())
    };
    let is_stale = move || shown.get().is_some() && flexible.current().is_none();
    let is_behind = move || is_stale() || baseline.is_running() && baseline.current().is_none();
    view! {
        <span class:stale=is_stale>{warning}{lead}<Show when=has_width><Width />"."</Show></span>
        " "
        <span class:stale=is_behind>{move || rich(&comparison.get())}</span>
    }
}
