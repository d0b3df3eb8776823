//! What a saving assumes of the line, and the switch between the paper's ideal one and a realistic one.

use gridless::Scenario;
use gridless::scenario::{Catalogue, Ordering, Transceivers};

/// The step of the ITU's flexible grid, room for a filter's edges, and an allowance for ageing.
const SLOT_GHZ: f64 = 12.5;
const GUARD_GHZ: f64 = 5.0;
const MARGIN_DB: f64 = 2.0;

/// A transceiver's slot has its guard band in it.
fn has_guard(scenario: &Scenario) -> bool {
    scenario.limits.guard_ghz > 0.0 || scenario.transceivers.is_some()
}

pub fn is_realistic(scenario: &Scenario) -> bool {
    scenario.grid.slot_ghz > 0.0
        && scenario.model.sci
        && has_guard(scenario)
        && scenario.limits.margin_db > 0.0
}

/// Turning it on keeps any of the four that the scenario has already.
pub fn set_realistic(scenario: &mut Scenario, is_on: bool) {
    let guard_ghz = if scenario.transceivers.is_some() {
        0.0
    } else {
        GUARD_GHZ
    };
    scenario.model.sci = is_on;
    for (value, usual) in [
        (&mut scenario.grid.slot_ghz, SLOT_GHZ),
        (&mut scenario.limits.guard_ghz, guard_ghz),
        (&mut scenario.limits.margin_db, MARGIN_DB),
    ] {
        if !is_on || *value == 0.0 {
            *value = if is_on { usual } else { 0.0 };
        }
    }
}

/// The assumptions in one sentence.
pub fn describe(scenario: &Scenario) -> String {
    let Scenario {
        grid,
        limits,
        model,
        ..
    } = scenario;
    let or_none = |value: f64, some: &str, none: &str| match value {
        0.0 => none.to_owned(),
        _ => format!("{value} {some}"),
    };
    let formats = match &scenario.transceivers {
        None => "ideal transceivers",
        Some(Transceivers::Catalogue(Catalogue::OpenRoadm)) => "OpenROADM modes",
        Some(Transceivers::Catalogue(Catalogue::OpenZrPlus)) => "OpenZR+ modes",
        Some(_) => "the listed modes",
    };
    let shows_guard = limits.guard_ghz > 0.0 || !has_guard(scenario);
    let parts = [
        Some(formats.to_owned()),
        Some(or_none(grid.slot_ghz, "GHz slots", "no slots")),
        shows_guard.then(|| or_none(limits.guard_ghz, "GHz of guard band", "no guard band")),
        Some(or_none(limits.margin_db, "dB of margin", "no margin")),
        (scenario.ordering == Ordering::FirstFit).then(|| "first fit".to_owned()),
        limits.common_psd.then(|| "one PSD for all".to_owned()),
    ];
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    let sci = if model.sci { "" } else { "no " };
    format!(
        "Assumes {} and {sci}self-channel interference.",
        parts.join(", ")
    )
}

#[cfg(test)]
mod tests {
    use gridless::scenario::generate::tandem;

    use super::*;

    #[test]
    fn the_switch_keeps_a_margin_that_was_set_and_goes_back_to_the_ideal() {
        let mut scenario = tandem(6, 200.0, 1);
        scenario.limits.margin_db = 1.0;
        assert!(!is_realistic(&scenario));
        set_realistic(&mut scenario, true);
        assert!(is_realistic(&scenario));
        assert_eq!(
            describe(&scenario),
            "Assumes ideal transceivers, 12.5 GHz slots, 5 GHz of guard band, 1 dB of margin and self-channel interference."
        );
        set_realistic(&mut scenario, false);
        assert_eq!(scenario, tandem(6, 200.0, 1));
    }
}
