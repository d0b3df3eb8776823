//! Leaves out of each link what the scenario can say for all of them.

use std::collections::HashMap;
use std::fmt::Debug;

use super::spans::Fibers;
use crate::import::number::{Amount, rounded};
use crate::import::parts::{Edge, Graph};
use crate::scenario::{Scenario, Span, Spans};

/// Gives each edge of `graph` its fibres.
pub(super) fn state(graph: &mut Graph, all: Vec<Fibers>) {
    let Scenario { fiber, roadm, .. } = &mut *graph.base;
    let of_spans = |key: fn(&Span) -> Option<f64>| {
        commonest(all.iter().flat_map(|it| &it.spans).filter_map(key))
    };
    let attenuation_db_km = of_spans(|span| span.attenuation_db_km);
    fiber.attenuation_db_km = attenuation_db_km.unwrap_or(fiber.attenuation_db_km);
    fiber.beta2_ps2_km = of_spans(|span| span.beta2_ps2_km).unwrap_or(fiber.beta2_ps2_km);
    fiber.gamma_per_w_km = of_spans(|span| span.gamma_per_w_km).unwrap_or(fiber.gamma_per_w_km);
    // A link cannot unsay these two, so the scenario has them only if every link does.
    let boosters: Option<Vec<_>> = all.iter().map(|it| it.booster).collect();
    *roadm = boosters.and_then(commonest);
    let limits: Option<Vec<_>> = all.iter().map(|it| it.max_output_dbm).collect();
    fiber.max_output_dbm = limits.and_then(commonest);
    for (edge, fibers) in graph.edges.iter_mut().zip(all) {
        state_link(edge, fibers, &graph.base);
    }
}

/// The first of the values that occur most often.
pub(super) fn commonest<T: Debug>(values: impl IntoIterator<Item = T>) -> Option<T> {
    let mut counts = HashMap::new();
    for (index, value) in values.into_iter().enumerate() {
        let key = format!("{value:?}");
        counts.entry(key).or_insert((0, index, value)).0 += 1;
    }
    let most = counts
        .into_values()
        .max_by_key(|(count, index, _)| (*count, std::cmp::Reverse(*index)));
    most.map(|(.., value)| value)
}

/// Equal plain spans are counted in place of being listed.
fn state_link(edge: &mut Edge, fibers: Fibers, scenario: &Scenario) {
    let (mut spans, fiber) = (fibers.spans, &scenario.fiber);
    let differing = |own: Option<f64>, common: Option<f64>| own.filter(|_| own != common);
    edge.link.roadm = fibers.booster.filter(|_| fibers.booster != scenario.roadm);
    edge.link.fiber.max_output_dbm = differing(fibers.max_output_dbm, fiber.max_output_dbm);
    for span in &mut spans {
        span.attenuation_db_km = differing(span.attenuation_db_km, Some(fiber.attenuation_db_km));
        span.beta2_ps2_km = differing(span.beta2_ps2_km, Some(fiber.beta2_ps2_km));
        span.gamma_per_w_km = differing(span.gamma_per_w_km, Some(fiber.gamma_per_w_km));
        span.max_output_dbm = differing(span.max_output_dbm, fibers.max_output_dbm);
    }
    if spans
        .iter()
        .all(|span| *span == Span::new(spans[0].length_km))
    {
        edge.length = Some(Amount {
            value: rounded(spans.iter().map(|span| span.length_km).sum(), 9),
            unit: Some(1.0),
        });
        edge.link.spans = Some(Spans::Count(spans.len().max(1) as u32));
    } else {
        edge.link.spans = Some(Spans::List(spans));
    }
}
