//! A plan that is kept to compare later ones with.

use std::collections::BTreeMap;
use std::sync::Arc;

use gridless::link::{pack, unpack};

use gridless::{Plan, Scenario};
use serde_json::Value;

use super::number::{count, fixed};
use super::search::Search;
use super::words::{carried_part, format_mix, ghz, traffic};

/// What gives the plan again, which is all that a link needs to hold.
#[derive(Clone, Debug)]
pub struct Pin {
    pub problem: Arc<Scenario>,
    pub search: Search,
    /// Packed once, since the address is written anew at every click.
    text: Arc<str>,
}

impl PartialEq for Pin {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Pin {
    pub fn new(problem: Arc<Scenario>, search: Search) -> Self {
        let text = format!(
            "{},{},{}",
            pack(&problem.to_json()),
            search.effort,
            search.gap
        );
        Self {
            problem,
            search,
            text: text.into(),
        }
    }

    pub fn from_text(text: &str) -> Option<Self> {
        let mut parts = text.split(',');
        let problem = Scenario::from_json(&unpack(parts.next()?).ok()?).ok()?;
        Some(Self {
            problem: problem.into(),
            search: Search::read(parts.next(), parts.next()),
            text: text.into(),
        })
    }

    pub fn to_text(&self) -> String {
        self.text.to_string()
    }
}

/// How `plan` stands to the pinned one, for the headline.
pub fn comparison(plan: &Plan, pinned: &Plan) -> String {
    if pinned.channels.is_empty() {
        return "The pinned network has no plan.".to_owned();
    }
    let load = match carried_part(plan).or(carried_part(pinned)) {
        Some(_) => format!("*{}*", traffic(pinned.carried_gbps.unwrap_or(0.0))),
        None => count(pinned.channels.len(), "channel"),
    };
    let carried = format!(
        "The pinned plan carries {load} in *{}*",
        ghz(pinned.spectrum_ghz)
    );
    match 100.0 * (plan.spectrum_ghz / pinned.spectrum_ghz - 1.0) {
        _ if !plan.serves_all() || !pinned.serves_all() => format!("{carried}."),
        percent @ 0.05.. => format!("{carried}; this one is *{percent:.1}% wider*."),
        -0.05.. => format!("{carried} too."),
        percent => format!("{carried}; this one is *{:.1}% narrower*.", -percent),
    }
}

pub const FIGURES: [&str; 6] = [
    "Spectrum",
    "Traffic carried",
    "Channels",
    "Blocked demands",
    "Worst SNR margin",
    "Formats",
];

/// The values of [`FIGURES`].
pub fn figures(plan: &Plan) -> [String; 6] {
    let gbps = plan.carried_gbps.unwrap_or(0.0);
    [
        ghz(plan.spectrum_ghz),
        format!("{} Gb/s", fixed(gbps, 0)),
        plan.channels.len().to_string(),
        plan.blocked.len().to_string(),
        plan.worst_margin_db
            .map(|db| format!("{} dB", fixed(db, 2)))
            .unwrap_or_default(),
        format_mix(plan),
    ]
}

/// The keys of a scenario file under which the two differ, such as `links` or `limits`.
pub fn differences(a: &Scenario, b: &Scenario) -> Vec<String> {
    let file = |scenario: &Scenario| -> BTreeMap<String, Value> {
        serde_json::from_str(&scenario.to_json()).unwrap_or_default()
    };
    let (a, b) = (file(a), file(b));
    let only_in_b = b.keys().filter(|key| !a.contains_key(*key));
    a.keys()
        .filter(|key| a.get(*key) != b.get(*key))
        .chain(only_in_b)
        .cloned()
        .collect()
}

#[cfg(test)]
mod tests {
    use gridless::scenario::generate::tandem;

    use super::*;

    #[test]
    fn differences_name_only_what_was_changed() {
        let mut changed = tandem(7, 200.0, 1);
        changed.limits.guard_ghz = 5.0;
        assert_eq!(
            differences(&tandem(6, 200.0, 1), &changed),
            ["links", "limits"]
        );
    }
}
