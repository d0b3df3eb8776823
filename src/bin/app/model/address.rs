//! The address is the save file: a scenario, then `&key=value` for each part of the view that is
//! not at its default. docs/teaching.md lists the keys, which must keep their meaning for ever.

use std::sync::Arc;

use gridless::hand::Signature;
use gridless::link::{pack, unpack};
use gridless::{ErrorKind, Scenario};

use super::document::Document;
use super::presets::{paper_network, scenario_link};
use super::search::Search;
use super::view::{Tab, View};
use super::{exercises, hand};

/// A link that starts with one of these keys holds no scenario of its own.
const OPENING_KEYS: [&str; 16] = [
    "view", "lesson", "study", "exercise", "present", "embed", "compare", "method", "fiber", "cut",
    "channel", "zoom", "step", "pin", "effort", "gap",
];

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
        let fragment = fragment
            .trim_start_matches('#')
            .replace("%2C", ",")
            .replace("&amp;", "&");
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
        let value = |wanted: &str| {
            pairs
                .iter()
                .find(|(key, _)| *key == wanted)
                .map(|(_, value)| *value)
        };
        let first_key = fragment.split('=').next().unwrap_or_default();
        if !fragment.is_empty() && !OPENING_KEYS.contains(&first_key) {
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
            address.document = lesson.document();
            address.view = View {
                step: address.view.step,
                ..address.view.at_start_of(lesson)
            };
        } else if let Some(exercise) = value("exercise").and_then(exercises::named) {
            address.document = exercise.scenario().into();
            address.view.tab = Tab::Hand;
        }

        address.search = Search::read(value("effort"), value("gap"));
        match Signature::from_link(&fragment) {
            Ok(signature) => address.document.signature = signature,
            Err(error) => {
                return (
                    address,
                    Some(format!(
                        "The name or answer in this link cannot be read: {}",
                        error.message
                    )),
                );
            }
        }
        let Some(packed) = value("hand") else {
            return (address, None);
        };
        let placements = unpack(packed)
            .ok()
            .and_then(|text| hand::from_text(&address.document.scenario, &text));
        address.document.is_partial = placements.is_some() && value("partial") == Some("1");
        address.document.hand = placements.map(Arc::new);
        let complaint = "The by-hand plan in this link is cut off or damaged; copy the whole address and try again";
        let complaint = address
            .document
            .hand
            .is_none()
            .then(|| complaint.to_owned());
        (address, complaint)
    }

    /// What follows the [`scenario_link`].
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
            "partial",
            (self.document.is_partial && self.document.hand.is_some()).then(|| "1".to_owned()),
        );
        suffix += &self.document.signature.to_link();
        // The plan comes last, so that a link that is cut short is seen to be.
        if let Some(placements) = &self.document.hand {
            suffix += &format!("&hand={}", pack(&hand::to_text(placements)));
        }
        suffix
    }

    /// From the `#` on.
    pub fn fragment(&self) -> String {
        scenario_link(&self.document.scenario) + &self.suffix()
    }

    /// `document` under By hand, with nothing else of the screen that it came from.
    pub fn by_hand(document: Document) -> Self {
        Self {
            document,
            view: View {
                tab: Tab::Hand,
                ..View::default()
            },
            search: Search::default(),
        }
    }
}

#[cfg(test)]
mod tests {
    use gridless::compare::Variant;
    use gridless::scenario::generate::tandem;
    use gridless::study::Kind;

    use super::super::lessons::Lesson;
    use super::super::pin::Pin;
    use super::super::selection::ChannelId;

    use super::*;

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
            (view.tab, view.inspected, view.fiber, view.channel),
            (
                Tab::Studies,
                Variant::Reach,
                Some(3),
                Some(ChannelId::first_of(7))
            )
        );
        assert_eq!(
            (view.zoom_ghz, view.presenting, view.study.kind()),
            (Some((10.0, 20.5)), true, Kind::Rings)
        );
        assert_eq!(
            view.study.study(&Scenario::default()).ring_sizes,
            [3, 4, 5, 9]
        );
        assert_eq!(address.fragment(), text);
    }

    const SAVED_LINKS: &str = include_str!("../../../../tests/saved/page-v1.links");

    #[test]
    fn saved_links_open_and_lose_no_key() {
        for link in SAVED_LINKS.lines() {
            let (address, complaint) = Address::parse(link);
            assert_eq!(complaint, None, "{link}");
            let written = address.fragment();
            for pair in link[1..].split('&') {
                // An exercise is written as its scenario.
                let is_kept = match pair.strip_prefix("exercise=") {
                    Some(_) => address.document.scenario.exercise.is_some(),
                    None => written[1..].split('&').any(|own| own == pair),
                };
                assert!(is_kept, "{pair} is not in {written}");
            }
        }
    }

    #[test]
    fn saved_links_keep_their_meaning() {
        let view = |line| {
            Address::parse(SAVED_LINKS.lines().nth(line).unwrap())
                .0
                .view
        };
        let study = |line| view(line).study.study(&Scenario::default());
        assert_eq!(
            (view(0).tab, view(0).cut, view(0).embedded),
            (Tab::Network, Some(2), true)
        );
        let pin = view(1).pin.unwrap();
        assert_eq!(
            (
                pin.problem.demands[0].gbps,
                pin.search.effort,
                pin.search.gap
            ),
            (400.0, 4.0, 0.001)
        );
        assert_eq!(
            (study(2).base.limits.band_ghz, study(2).loads),
            (400.0, vec![0.5, 2.0])
        );
        let rings = study(3);
        assert_eq!(
            (rings.rates_gbps, rings.spans, rings.slot_ghz),
            (vec![200.0, 400.0], vec![1, 2, 3, 4], 6.25)
        );
        assert_eq!(study(4).channels, 3);

        let link = include_str!("../../../../tests/saved/hand-in-v1.link").trim();
        let (Address { document, .. }, complaint) = Address::parse(link.split_once('#').unwrap().1);
        assert_eq!((complaint, &*document.signature.name), (None, "Åsa & co"));
        let hand = document.hand.unwrap();
        assert!(hand.iter().any(|it| it.is_backup && it.share < 1.0));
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
        let text = address.fragment();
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
    fn a_link_may_start_at_a_key_of_the_view() {
        let (address, complaint) = Address::parse("#present=1");
        assert_eq!((complaint, address.view.presenting), (None, true));
        let (address, _) = Address::parse("#embed=1&exercise=pack");
        assert!(address.view.embedded && address.document.scenario.exercise.is_some());
    }

    #[test]
    fn a_name_an_answer_and_a_pinned_plan_round_trip() {
        let mut address = Address::default();
        address.document.signature = Signature {
            name: "Å & #1".to_owned(),
            answer: "a=b,\nc".to_owned(),
        };
        address.view.pin = Some(Pin::new(
            tandem(9, 100.0, 1).into(),
            Search {
                effort: 4.0,
                gap: 0.001,
            },
        ));
        let (read, complaint) = Address::parse(&address.fragment());
        assert_eq!((&read, complaint), (&address, None));
        assert_eq!(*read.view.pin.unwrap().problem, tandem(9, 100.0, 1));
    }

    #[test]
    fn each_step_has_a_link() {
        for (name, variant) in [
            ("fixed-37.5", Variant::Spacing(37.5)),
            ("fixed-merged", Variant::Merged),
            ("common-psd", Variant::CommonPsd),
        ] {
            let text = format!("#preset=chain-6&compare={name}&method={name}");
            let (address, _) = Address::parse(&text);
            assert_eq!(
                (address.view.inspected, address.fragment()),
                (variant, text)
            );
        }
        assert_eq!(Address::parse("#compare=fixed-NaN").0, Address::default());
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
