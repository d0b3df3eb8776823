//! A plan's figures, as a list.

use gridless::{Method, Plan, Scenario};
use leptos::prelude::*;

use crate::model::number::{count, fixed, rounded};
use crate::model::words::{ghz, lit_scope, traffic};
use crate::state::State;
use crate::widgets::explained;

struct Fact {
    term: &'static str,
    value: String,
    note: Option<String>,
}

impl Fact {
    fn new(term: &'static str, value: String) -> Self {
        Self {
            term,
            value,
            note: None,
        }
    }

    fn noting(self, note: impl Into<String>) -> Self {
        Self {
            note: Some(note.into()),
            ..self
        }
    }

    fn view(self) -> impl IntoView {
        view! {
            <div>
                <dt>{explained(self.term)}</dt>
                <dd>{self.value}</dd>
                {self.note.map(|note| view! { <dd class="hint">{note}</dd> })}
            </div>
        }
    }
}

#[component]
pub fn Facts() -> impl IntoView {
    let plans = State::get().plans;
    let lines = move || {
        let solved = plans.inspected.get()?;
        let facts = facts(&solved.scenario, &solved.plan);
        Some(facts.into_iter().map(Fact::view).collect::<Vec<_>>())
    };
    view! {
        <section class="card" class:stale=move || plans.inspected_now().is_none() aria-label="Figures">
            <h2>"Figures"</h2>
            <dl class="facts" data-testid="facts">{lines}</dl>
        </section>
    }
}

fn facts(scenario: &Scenario, plan: &Plan) -> Vec<Fact> {
    if plan.channels.is_empty() {
        return vec![Fact::new("Channels", "none".to_owned())];
    }
    let mut spectrum = Fact::new("Spectrum", ghz(plan.spectrum_ghz));
    if plan.method == Method::Fixed {
        let spacing_ghz = scenario.grid.fixed_spacing_ghz;
        let slots = count((plan.spectrum_ghz / spacing_ghz).round() as usize, "slot");
        spectrum = spectrum.noting(format!("{slots} of {spacing_ghz} GHz"));
    }
    let mut facts = vec![spectrum];
    if let Some((carried_gbps, ceiling_gbps)) = plan.carried_gbps.zip(plan.carried_ceiling_gbps) {
        facts.push(
            Fact::new("Traffic carried", traffic(carried_gbps))
                .noting(format!("Of {} offered.", traffic(plan.offered_gbps))),
        );
        let note = format!(
            "On this grid, no plan carries more.{}",
            reach(carried_gbps, ceiling_gbps)
        );
        facts.push(Fact::new("Ceiling", traffic(ceiling_gbps)).noting(note));
    }
    if plan.method == Method::Fixed || plan.gridless_ghz.is_some() {
        facts.push(Fact::new("Edge to edge", ghz(plan.edge_to_edge_ghz)));
    }
    if let Some(gridless_ghz) = plan.gridless_ghz {
        let percent = fixed(100.0 * (plan.spectrum_ghz / gridless_ghz - 1.0), 1);
        let note = format!(
            "Gridless, the same routes and order take {}.",
            ghz(gridless_ghz)
        );
        facts.push(Fact::new("Cost of slots", format!("{percent}%")).noting(note));
    }
    if let Some(margin_db) = plan.worst_margin_db {
        facts.push(Fact::new(
            "Worst SNR margin",
            format!("{} dB", fixed(margin_db, 2)),
        ));
    }
    if plan.failing_channels > 0 {
        let failing = format!("{} of {}", plan.failing_channels, plan.channels.len());
        facts.push(
            Fact::new("Failing channels", failing)
                .noting("They are dimmed, so that the others work."),
        );
    }
    if let Some(cost) = plan.transceiver_cost {
        let note = format!("Together they cost {}.", rounded(cost, 2));
        facts.push(Fact::new("Transceivers", plan.transceiver_count.to_string()).noting(note));
    }
    if let Some(floor_ghz) = plan.any_routing_floor_ghz {
        let note = format!(
            "On this grid, no choice of routes or order{} goes below it.{}",
            lit_scope(plan),
            reach(floor_ghz, plan.spectrum_ghz)
        );
        facts.push(Fact::new("Floor for any routing", ghz(floor_ghz)).noting(note));
    }
    facts
}

/// What to add to a bound's note, given the smaller and the larger of it and the plan's own figure.
fn reach(low: f64, high: f64) -> &'static str {
    if low >= high * (1.0 - 1e-6) {
        " This plan reaches it."
    } else {
        " It may be out of reach."
    }
}
