//! The address is the save file: a scenario, then `&key=value` for each part of the view that is
//! not at its default. docs/teaching.md lists the keys, which must keep their meaning for ever.

use std::sync::Arc;

use gridless::link::{pack, unpack};
use gridless::{ErrorKind, Method, Options, Scenario};

use super::hand::{self, Placement};
use super::number::rounded;
use super::presets::paper_network;
use super::view::View;

const MOST_EFFORT: f64 = 1e6;
const LEAST_GAP: f64 = 1e-4;

/// What undo takes back.
#[derive(Clone, Debug, PartialEq)]
pub struct Document {
    /// Always valid: an edit that would break it is refused.
    pub scenario: Arc<Scenario>,
    /// The by-hand plan, once the user has changed it.
    pub hand: Option<Arc<Vec<Placement>>>,
}

impl From<Scenario> for Document {
    fn from(scenario: Scenario) -> Self {
        Self {
            scenario: Arc::new(scenario),
            hand: None,
        }
    }
}

/// How hard to search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Search {
    pub effort: f64,
    pub gap: f64,
}

impl Default for Search {
    fn default() -> Self {
        Self {
            effort: 1.0,
            gap: Options::default().gap,
        }
    }
}

impl Search {
    pub fn options(self, method: Method) -> Options {
        let mut options = Options::new(method);
        options.effort = Some(self.effort);
        options.gap = self.gap;
        options
    }

    /// More work, and a smaller gap to aim for if this search `closed` its own.
    pub fn further(self, closed: bool) -> Self {
        let gap = if closed {
            rounded(self.gap / 10.0, 9).max(LEAST_GAP)
        } else {
            self.gap
        };
        Self {
            effort: (4.0 * self.effort).min(MOST_EFFORT),
            gap,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Address {
    pub document: Document,
    pub view: View,
    pub search: Search,
}

impl Default for Address {
    /// The paper's network.
    fn default() -> Self {
        Self {
            document: paper_network().into(),
            view: View::default(),
            search: Search::default(),
        }
    }
}

impl Address {
    /// As much as can be read of `fragment`, and why the rest cannot.
    pub fn parse(fragment: &str) -> (Self, Option<String>) {
        let fragment = fragment.trim_start_matches('#').replace("%2C", ",");
        let pairs: Vec<(&str, &str)> = fragment
            .split('&')
            .filter_map(|pair| pair.split_once('='))
            .collect();
        let mut address = Self::default();
        // The study decides which of the other keys mean anything.
        let (first, rest): (Vec<_>, Vec<_>) = pairs.iter().partition(|(key, _)| *key == "study");
        for &(key, value) in first.into_iter().chain(rest) {
            address.view.read(key, value);
        }
        if !fragment.is_empty()
            && !["view=", "lesson=", "study="]
                .iter()
                .any(|key| fragment.starts_with(key))
        {
            match Scenario::from_link(&fragment) {
                Ok(scenario) => address.document = scenario.into(),
                Err(error) => {
                    let cause = if error.kind == Some(ErrorKind::BadLink) {
                        error.message
                    } else {
                        error.to_string()
                    };
                    return (
                        Self::default(),
                        Some(format!("This link cannot be opened: {cause}")),
                    );
                }
            }
        } else if let Some(lesson) = address.view.lesson {
            address.document = lesson.scenario().into();
            address.view = address.view.at_start_of(lesson);
        }

        let value = |wanted: &str| {
            pairs
                .iter()
                .find(|(key, _)| *key == wanted)
                .map(|(_, value)| *value)
        };
        let number = |key, least, most| {
            value(key)?
                .parse()
                .ok()
                .filter(|number| (least..=most).contains(number))
        };
        address.search.effort =
            number("effort", 1e-3, MOST_EFFORT).unwrap_or(address.search.effort);
        address.search.gap = number("gap", 0.0, 0.99).unwrap_or(address.search.gap);
        let Some(packed) = value("hand") else {
            return (address, None);
        };
        let placements = unpack(packed)
            .ok()
            .and_then(|text| hand::from_text(&address.document.scenario, &text));
        address.document.hand = placements.map(Arc::new);
        let complaint = "The by-hand plan in this link is cut off or damaged; copy the whole address and try again";
        let complaint = address
            .document
            .hand
            .is_none()
            .then(|| complaint.to_owned());
        (address, complaint)
    }

    /// What follows the [`scenario_link`](super::presets::scenario_link).
    pub fn suffix(&self) -> String {
        let mut suffix = String::new();
        let usual = Search::default();
        let mut put = |key: &str, value: Option<String>| {
            suffix.extend(value.map(|value| format!("&{key}={value}")))
        };
        self.view.write(&mut put);
        put(
            "effort",
            (self.search.effort != usual.effort).then(|| self.search.effort.to_string()),
        );
        put(
            "gap",
            (self.search.gap != usual.gap).then(|| self.search.gap.to_string()),
        );
        put(
            "hand",
            self.document
                .hand
                .as_ref()
                .map(|placements| pack(&hand::to_text(placements))),
        );
        suffix
    }
}

#[cfg(test)]
mod tests {
    use gridless::scenario::generate::tandem;
    use gridless::study::Kind;

    use super::super::lessons::Lesson;
    use super::super::presets::scenario_link;
    use super::super::view::Tab;
    use super::*;

    fn fragment(address: &Address) -> String {
        scenario_link(&address.document.scenario) + &address.suffix()
    }

    #[test]
    fn the_keys_of_version_1_keep_their_meaning() {
        let text = "#preset=ring-5&view=studies&compare=reach&method=reach&fiber=3&channel=7&zoom=10,20.5&present=1\
                    &study=rings&base=mine&sizes=3-5,9&effort=4&gap=0.001";
        let (address, complaint) = Address::parse(text);
        let view = &address.view;
        assert_eq!(
            (complaint, address.search),
            (
                None,
                Search {
                    effort: 4.0,
                    gap: 0.001
                }
            )
        );
        assert_eq!(
            (view.tab, view.method, view.fiber, view.channel),
            (Tab::Studies, Method::Reach, Some(3), Some(7))
        );
        assert_eq!(
            (view.zoom_ghz, view.presenting, view.study.kind()),
            (Some((10.0, 20.5)), true, Kind::Rings)
        );
        assert_eq!(
            view.study.study(&Scenario::default()).ring_sizes,
            [3, 4, 5, 9]
        );
        assert_eq!(fragment(&address), text);
    }

    #[test]
    fn a_by_hand_plan_round_trips_and_a_cut_one_leaves_the_scenario() {
        let scenario = tandem(6, 200.0, 1);
        let hand = hand::from_text(&scenario, "0,1,25.000000001,10,0,1;1,3,200,10,0").map(Arc::new);
        let address = Address {
            document: Document {
                hand,
                ..scenario.into()
            },
            ..Address::default()
        };
        let text = fragment(&address);
        assert_eq!(Address::parse(&text), (address.clone(), None));
        let (cut, complaint) = Address::parse(&text[..text.len() - 8]);
        assert_eq!(
            (cut.document.scenario, cut.document.hand),
            (address.document.scenario, None)
        );
        assert!(complaint.unwrap().contains("cut off"));
    }

    #[test]
    fn bad_view_state_is_ignored_and_a_bad_scenario_is_reported() {
        let odd = "#preset=chain-6&view=nowhere&zoom=NaN,3&effort=-1&fiber=x&future=1&&=";
        assert_eq!(Address::parse(odd), (Address::default(), None));
        for text in ["#v1.AAAA", "#v9.AAAA", "#preset=nothing", "#hello"] {
            assert!(Address::parse(text).1.is_some(), "{text}");
        }
    }

    #[test]
    fn a_lesson_alone_brings_its_scenario() {
        let (address, _) = Address::parse("#lesson=order");
        assert_eq!(
            (address.view.tab, &*address.document.scenario),
            (Tab::Lessons, &Lesson::Order.scenario())
        );
    }
}
