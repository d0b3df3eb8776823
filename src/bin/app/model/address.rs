//! The address is the save file: a scenario, then `&key=value` for each part of the view that is
//! not at its default. docs/teaching.md lists the keys, which must keep their meaning for ever.

use std::sync::Arc;

use gridless::link::{pack, unpack};
use gridless::scenario::Preset;
use gridless::{Method, Options, Scenario};

use super::hand::{self, Placement};
use super::lessons::Lesson;
use super::number::rounded;
use super::study_form::{KINDS, Parameter, StudyForm};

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
        Self { scenario: Arc::new(scenario), hand: None }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tab {
    #[default]
    Plan,
    Network,
    Hand,
    Lessons,
    Studies,
}

impl Tab {
    /// Each tab with its name in links and its title.
    pub const ALL: [(Self, &str, &str); 5] = [
        (Self::Plan, "plan", "Plan"),
        (Self::Network, "network", "Network"),
        (Self::Hand, "hand", "By hand"),
        (Self::Lessons, "lessons", "Lessons"),
        (Self::Studies, "studies", "Studies"),
    ];
}

/// How hard to search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Search {
    pub effort: f64,
    pub gap: f64,
}

impl Default for Search {
    fn default() -> Self {
        Self { effort: 1.0, gap: Options::default().gap }
    }
}

impl Search {
    pub fn options(self, method: Method) -> Options {
        let mut options = Options::new(method);
        (options.effort, options.gap) = (Some(self.effort), self.gap);
        options
    }

    /// More work, and a smaller gap to aim for if this search `closed` its own.
    pub fn further(self, closed: bool) -> Self {
        let gap = if closed { rounded(self.gap / 10.0, 9).max(LEAST_GAP) } else { self.gap };
        Self { effort: (4.0 * self.effort).min(MOST_EFFORT), gap }
    }
}

/// What is on the screen, apart from the document.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    pub tab: Tab,
    pub lesson: Option<Lesson>,
    /// The method that is drawn above the flexible plan.
    pub compare: Method,
    /// The method whose plan the details are of: flexible, or `compare`.
    pub method: Method,
    pub fiber: Option<usize>,
    /// The demand whose channel is selected.
    pub channel: Option<usize>,
    pub zoom_ghz: Option<(f64, f64)>,
    pub presenting: bool,
    pub study: StudyForm,
}

impl Default for View {
    fn default() -> Self {
        Self {
            tab: Tab::Plan,
            lesson: None,
            compare: Method::Fixed,
            method: Method::Flexible,
            fiber: None,
            channel: None,
            zoom_ghz: None,
            presenting: false,
            study: StudyForm::default(),
        }
    }
}

impl View {
    pub fn inspect(&mut self, method: Method) {
        self.method = method;
        if method != Method::Flexible {
            self.compare = method;
        }
    }

    /// The view for another scenario: the same place, with nothing selected.
    pub fn cleared(&self) -> Self {
        Self { method: Method::Flexible, fiber: None, channel: None, zoom_ghz: None, ..self.clone() }
    }

    /// A value that cannot be read is left at its default, and so is a key from a newer release.
    fn read(&mut self, key: &str, value: &str) -> Option<()> {
        let method = || [Method::Fixed, Method::Reach].into_iter().find(|method| method.to_string() == value);
        match key {
            "view" => self.tab = Tab::ALL.iter().find(|entry| entry.1 == value)?.0,
            "lesson" => (self.lesson, self.tab) = (Some(Lesson::named(value)?), Tab::Lessons),
            "compare" => self.compare = method().filter(|_| self.method == Method::Flexible)?,
            "method" => self.inspect(method()?),
            "fiber" => self.fiber = value.parse().ok(),
            "channel" => self.channel = value.parse().ok(),
            "zoom" => {
                let (low, high) = value.split_once(',')?;
                let range = (low.parse().ok()?, high.parse().ok()?);
                self.zoom_ghz = Some(range).filter(|&(low, high)| 0.0 <= low && low < high && high < 1e9);
            }
            "present" => self.presenting = value == "1",
            "study" => {
                (self.study, self.tab) =
                    (StudyForm::new(KINDS.iter().find(|entry| entry.1 == value)?.0, false), Tab::Studies)
            }
            "base" => self.study.uses_mine = value == "mine",
            _ => {
                let parameter = Parameter::of(self.study.kind()).iter().find(|parameter| parameter.names().0 == key)?;
                self.study.set(*parameter, value).ok()?;
            }
        }
        Some(())
    }

    fn write(&self, put: &mut impl FnMut(&str, Option<String>)) {
        let tab = Tab::ALL.iter().find(|entry| entry.0 == self.tab && self.tab != Tab::Plan);
        put("view", tab.map(|entry| entry.1.to_owned()));
        put("lesson", self.lesson.filter(|_| self.tab == Tab::Lessons).map(|lesson| lesson.name().to_owned()));
        put("compare", (self.compare != Method::Fixed).then(|| self.compare.to_string()));
        put("method", (self.method != Method::Flexible).then(|| self.method.to_string()));
        put("fiber", self.fiber.map(|fiber| fiber.to_string()));
        put("channel", self.channel.map(|demand| demand.to_string()));
        put("zoom", self.zoom_ghz.map(|(low, high)| format!("{},{}", rounded(low, 2), rounded(high, 2))));
        put("present", self.presenting.then(|| "1".to_owned()));
        if self.tab == Tab::Studies {
            put("study", Some(self.study.name().to_owned()));
            put("base", self.study.uses_mine.then(|| "mine".to_owned()));
            let paper = StudyForm::new(self.study.kind(), false);
            for &parameter in Parameter::of(self.study.kind()) {
                let value = self.study.get(parameter, ",");
                put(parameter.names().0, (value != paper.get(parameter, ",")).then_some(value));
            }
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
        let scenario = Preset::named("chain-6").map(|preset| preset.scenario()).unwrap_or_default();
        Self { document: scenario.into(), view: View::default(), search: Search::default() }
    }
}

impl Address {
    /// As much as can be read of `fragment`, and why the rest cannot.
    pub fn parse(fragment: &str) -> (Self, Option<String>) {
        let fragment = fragment.trim_start_matches('#').replace("%2C", ",");
        let mut pairs: Vec<(&str, &str)> = fragment.split('&').filter_map(|pair| pair.split_once('=')).collect();
        // The study decides which of the other keys mean anything.
        pairs.sort_by_key(|(key, _)| *key != "study");
        let mut address = Self::default();
        for (key, value) in &pairs {
            address.view.read(key, value);
        }
        if !fragment.is_empty() && !["view=", "lesson=", "study="].iter().any(|key| fragment.starts_with(key)) {
            match Scenario::from_link(&fragment) {
                Ok(scenario) => address.document = scenario.into(),
                Err(error) => {
                    let cause = if error.place == "link" { error.message } else { error.to_string() };
                    return (Self::default(), Some(format!("This link cannot be opened: {cause}")));
                }
            }
        } else if let Some(lesson) = address.view.lesson {
            (address.document, address.view) = (lesson.scenario().into(), lesson.view(&address.view));
        }

        let value = |wanted: &str| pairs.iter().find(|(key, _)| *key == wanted).map(|(_, value)| *value);
        let number = |key, least, most| value(key)?.parse().ok().filter(|number| (least..=most).contains(number));
        address.search.effort = number("effort", 1e-3, MOST_EFFORT).unwrap_or(address.search.effort);
        address.search.gap = number("gap", 0.0, 0.99).unwrap_or(address.search.gap);
        let Some(packed) = value("hand") else { return (address, None) };
        let placements = unpack(packed).ok().and_then(|text| hand::from_text(&address.document.scenario, &text));
        address.document.hand = placements.map(Arc::new);
        let complaint = "The by-hand plan in this link is cut off or damaged; copy the whole address and try again";
        let complaint = address.document.hand.is_none().then(|| complaint.to_owned());
        (address, complaint)
    }

    /// What follows the [`scenario_link`].
    pub fn suffix(&self) -> String {
        let (mut suffix, usual) = (String::new(), Search::default());
        let mut put = |key: &str, value: Option<String>| suffix.extend(value.map(|value| format!("&{key}={value}")));
        self.view.write(&mut put);
        put("effort", (self.search.effort != usual.effort).then(|| self.search.effort.to_string()));
        put("gap", (self.search.gap != usual.gap).then(|| self.search.gap.to_string()));
        put("hand", self.document.hand.as_ref().map(|placements| pack(&hand::to_text(placements))));
        suffix
    }
}

/// The preset that goes by the scenario's name.
pub fn namesake(scenario: &Scenario) -> Option<&'static Preset> {
    Preset::all().iter().find(|preset| preset.title == scenario.name)
}

/// The start of a fragment: a preset by its name, and any other scenario in full.
pub fn scenario_link(scenario: &Scenario) -> String {
    let preset = namesake(scenario).filter(|preset| preset.scenario() == *scenario);
    preset.map_or_else(|| scenario.to_link(), |preset| format!("#preset={}", preset.name))
}

#[cfg(test)]
mod tests {
    use gridless::scenario::generate::tandem;
    use gridless::study::Kind;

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
        assert_eq!((complaint, address.search), (None, Search { effort: 4.0, gap: 0.001 }));
        assert_eq!((view.tab, view.method, view.fiber, view.channel), (Tab::Studies, Method::Reach, Some(3), Some(7)));
        assert_eq!((view.zoom_ghz, view.presenting, view.study.kind()), (Some((10.0, 20.5)), true, Kind::Rings));
        assert_eq!(view.study.study(&Scenario::default()).ring_sizes, [3, 4, 5, 9]);
        assert_eq!(fragment(&address), text);
    }

    #[test]
    fn a_by_hand_plan_round_trips_and_a_cut_one_leaves_the_scenario() {
        let scenario = tandem(6, 200.0, 1);
        let hand = hand::from_text(&scenario, "0,1,25.000000001,10,0,1;1,3,200,10,0").map(Arc::new);
        let address = Address { document: Document { hand, ..scenario.into() }, ..Address::default() };
        let text = fragment(&address);
        assert_eq!(Address::parse(&text), (address.clone(), None));
        let (cut, complaint) = Address::parse(&text[..text.len() - 8]);
        assert_eq!((cut.document.scenario, cut.document.hand), (address.document.scenario, None));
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
        assert_eq!((address.view.tab, &*address.document.scenario), (Tab::Lessons, &Lesson::Order.scenario()));
    }
}
