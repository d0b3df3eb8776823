//! First fit, one demand at a time: the spectrum as that demand finds it, and what it does there.

use gridless::chart::{MapRow, fibers, gaps};
use gridless::{Fit, Plan, Scenario, Turn};

use super::number::count;
use super::words::{ghz, traffic};

/// `plan` with only its lit channels and those of the `earlier` turns.
pub fn plan_before(plan: &Plan, earlier: &[Turn]) -> Plan {
    let mut placed: Vec<usize> = earlier.iter().map(|turn| turn.demand).collect();
    placed.sort_unstable();
    let mut before = plan.clone();
    before
        .channels
        .retain(|channel| channel.lit || placed.binary_search(&channel.demand).is_ok());
    before
}

/// Each route's fibres, and under them what is free on all.
pub fn rows(scenario: &Scenario, turn: &Turn) -> Vec<MapRow> {
    let of_route = |(place, fit): (usize, &Fit)| {
        let word = if turn.taken == Some(place) {
            "Taken"
        } else {
            "Fits"
        };
        let label = if turn.fits.len() > 1 {
            format!("Free on route {}", place + 1)
        } else {
            "Free on all".to_owned()
        };
        let route = fibers::of_route(scenario, &fit.route, &fit.links).collect();
        MapRow::of_route(
            route,
            label,
            fit.low_ghz
                .map(|low_ghz| (low_ghz, low_ghz + fit.needed_ghz, word)),
        )
    };
    turn.fits.iter().enumerate().flat_map(of_route).collect()
}

/// In slots if the grid of `plan` has them.
pub fn amount(scenario: &Scenario, plan: &Plan, width_ghz: f64) -> String {
    match gaps::slot_ghz(scenario, plan) {
        Some(slot_ghz) => count((width_ghz / slot_ghz).round() as usize, "slot"),
        None => ghz(width_ghz),
    }
}

/// A line for each route.
pub fn route_lines(scenario: &Scenario, plan: &Plan, turn: &Turn) -> Vec<String> {
    let line = |fit: &Fit| {
        let mut needs = format!(
            "{} in {}",
            amount(scenario, plan, fit.needed_ghz),
            fit.format
        );
        if fit.channel_count > 1 {
            needs = format!("{} channels, the first of {needs}", fit.channel_count);
        }
        let room = fit.low_ghz.map_or("finds no gap".to_owned(), |low_ghz| {
            format!("fits from {}", ghz(low_ghz))
        });
        format!(
            "{}, {:.0} km: it needs {needs}, and {room}.",
            fit.route.join(" → "),
            fit.length_km
        )
    };
    turn.fits.iter().map(line).collect()
}

/// Who asks, and what it gets. It holds the user's names, so nothing in it is bold.
pub fn outcome(scenario: &Scenario, turn: &Turn) -> String {
    let Some(demand) = scenario.demands.get(turn.demand) else {
        return String::new();
    };
    let starts_ghz = || turn.fits.iter().filter_map(|fit| fit.low_ghz);
    let result = match turn
        .taken
        .and_then(|place| Some((place + 1, turn.fits[place].low_ghz?)))
    {
        None if starts_ghz().next().is_none() => "is blocked: no gap is wide enough".to_owned(),
        None => "is blocked: in its lowest gap, it or a neighbour would lack SNR".to_owned(),
        Some((_, low_ghz)) if turn.fits.len() == 1 => {
            format!("takes the lowest gap, from {}", ghz(low_ghz))
        }
        Some((route, low_ghz)) => {
            let is_passed = |fit: &Fit| {
                fit.low_ghz
                    .is_some_and(|other_ghz| other_ghz < low_ghz + 1e-6)
            };
            let lacks_snr = starts_ghz().any(|other_ghz| other_ghz < low_ghz - 1e-6)
                || turn.fits[..route - 1].iter().any(is_passed);
            let why = if lacks_snr {
                "the lowest gap with enough SNR"
            } else {
                "as no route fits lower"
            };
            format!("takes route {route} from {}, {why}", ghz(low_ghz))
        }
    };
    format!(
        "Demand {}, {} → {} at {}, {result}.",
        turn.demand,
        demand.from,
        demand.to,
        traffic(demand.gbps)
    )
}
