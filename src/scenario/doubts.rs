//! What is valid in a scenario, and yet hardly what its author meant.

use std::collections::HashSet;

use super::Scenario;
use crate::error::{quote, short};

/// The slowest carriers in use.
const LEAST_CARRIER_GBPS: f64 = 10.0;

/// Sentences for a plan's warnings.
pub(crate) fn warnings(scenario: &Scenario) -> impl Iterator<Item = String> {
    let remedy = "check the unit of the rates, or groom them into larger demands";
    let narrow = narrow_channels(scenario).map(|cause| format!("{cause}; {remedy}"));
    let warnings = mirrored_links(scenario).into_iter().chain(narrow);
    warnings.map(|warning| format!("{}{}.", warning[..1].to_uppercase(), &warning[1..]))
}

/// Says so if most demands are too small for a carrier of their own.
pub(crate) fn narrow_channels(scenario: &Scenario) -> Option<String> {
    let rates = || scenario.demands.iter().map(|demand| demand.gbps);
    let small = rates().filter(|&gbps| gbps < LEAST_CARRIER_GBPS).count();
    // A real transceiver takes its whole width for any rate.
    (scenario.transceivers.is_none() && 2 * small > scenario.demands.len()).then(|| {
        let least = short(LEAST_CARRIER_GBPS);
        format!("most demands are under {least} Gb/s, so their channels are far narrower than any real carrier")
    })
}

/// Says so, with the remedy, if a two-way link is also listed from its other end.
pub(crate) fn mirrored_links(scenario: &Scenario) -> Option<String> {
    let mut seen = HashSet::new();
    let mut mirrors = scenario.links.iter().filter(|link| {
        !link.one_way && {
            seen.insert((&link.from, &link.to));
            seen.contains(&(&link.to, &link.from))
        }
    });
    let (first, others) = (mirrors.next()?, mirrors.count());
    let (from, to) = (quote(&first.to), quote(&first.from));
    let more = match others {
        0 => String::new(),
        _ => format!(", and likewise for {others} more"),
    };
    Some(format!(
        "the links {from} to {to} and {to} to {from} are two fibre pairs, as each runs both ways{more}; \
         for one pair keep one link, and for two write both the same way round"
    ))
}
