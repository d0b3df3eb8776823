//! What the page shows of the document, and the keys that say so in an address.

use gridless::compare::Variant;

use super::lessons::Lesson;
use super::number::rounded;
use super::pin::Pin;
use super::selection::ChannelId;
use super::study_form::{KINDS, Parameter, StudyForm};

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

/// What is on the screen, apart from the document.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    pub tab: Tab,
    pub lesson: Option<Lesson>,
    /// The plan that is drawn above the flexible plan.
    pub compare: Variant,
    /// The plan that the details are of: flexible, or `compare`.
    pub inspected: Variant,
    pub fiber: Option<usize>,
    pub channel: Option<ChannelId>,
    /// The link that is cut.
    pub cut: Option<usize>,
    pub zoom_ghz: Option<(f64, f64)>,
    /// The turn of first fit that is shown, from 1 up.
    pub step: usize,
    pub presenting: bool,
    /// The compact view for another site's frame.
    pub embedded: bool,
    /// The plan that is drawn above the flexible one, in place of `compare`'s.
    pub pin: Option<Pin>,
    pub study: StudyForm,
}

impl Default for View {
    fn default() -> Self {
        Self {
            tab: Tab::Plan,
            lesson: None,
            compare: Variant::Fixed,
            inspected: Variant::Flexible,
            fiber: None,
            channel: None,
            cut: None,
            zoom_ghz: None,
            step: 1,
            presenting: false,
            embedded: false,
            pin: None,
            study: StudyForm::default(),
        }
    }
}

impl View {
    pub fn inspect(&mut self, variant: Variant) {
        self.inspected = variant;
        if variant != Variant::Flexible {
            self.compare = variant;
        }
    }

    /// Draws `variant` above the flexible plan. If the details were of the plan there, they are of this one.
    pub fn compare_with(&mut self, variant: Variant) {
        (self.pin, self.compare) = (None, variant);
        if self.inspected != Variant::Flexible {
            self.inspected = variant;
        }
    }

    /// The view for another scenario: the same place, with nothing selected.
    pub fn cleared(&self) -> Self {
        Self {
            inspected: Variant::Flexible,
            fiber: None,
            channel: None,
            cut: None,
            zoom_ghz: None,
            step: 1,
            ..self.clone()
        }
    }

    /// The view in which `lesson` opens, coming from this one.
    pub fn at_start_of(&self, lesson: Lesson) -> Self {
        Self {
            tab: Tab::Lessons,
            lesson: Some(lesson),
            compare: lesson.rival(),
            channel: lesson.channel().map(ChannelId::first_of),
            ..self.cleared()
        }
    }

    /// A value that cannot be read is left at its default, and so is a key from a newer release.
    pub(super) fn read(&mut self, key: &str, value: &str) -> Option<()> {
        let method = || Variant::parse(value).filter(|&it| it != Variant::Flexible);
        match key {
            "view" => self.tab = Tab::ALL.iter().find(|entry| entry.1 == value)?.0,
            "lesson" => (self.lesson, self.tab) = (Some(Lesson::named(value)?), Tab::Lessons),
            "compare" => self.compare = method().filter(|_| self.inspected == Variant::Flexible)?,
            "method" => self.inspect(method()?),
            "fiber" => self.fiber = value.parse().ok(),
            "cut" => self.cut = value.parse().ok(),
            "channel" => self.channel = ChannelId::parse(value),
            "zoom" => {
                let (low, high) = value.split_once(',')?;
                let range = (low.parse().ok()?, high.parse().ok()?);
                self.zoom_ghz =
                    Some(range).filter(|&(low, high)| 0.0 <= low && low < high && high < 1e9);
            }
            "step" => self.step = value.parse().ok().filter(|&step| step > 0)?,
            "present" => self.presenting = value == "1",
            "embed" => self.embedded = value == "1",
            "pin" => self.pin = Pin::from_text(value),
            "study" => {
                (self.study, self.tab) = (
                    StudyForm::new(KINDS.iter().find(|entry| entry.1 == value)?.0, false),
                    Tab::Studies,
                )
            }
            "base" => self.study.uses_mine = value == "mine",
            _ => {
                let parameter = Parameter::of(self.study.kind())
                    .iter()
                    .find(|parameter| parameter.names().0 == key)?;
                self.study.set(*parameter, value).ok()?;
            }
        }
        Some(())
    }

    pub(super) fn write(&self, put: &mut impl FnMut(&str, Option<String>)) {
        let tab = Tab::ALL
            .iter()
            .find(|entry| entry.0 == self.tab && self.tab != Tab::Plan);
        put("view", tab.map(|entry| entry.1.to_owned()));
        put(
            "lesson",
            self.lesson
                .filter(|_| self.tab == Tab::Lessons)
                .map(|lesson| lesson.name().to_owned()),
        );
        put(
            "compare",
            (self.compare != Variant::Fixed).then(|| self.compare.to_string()),
        );
        put(
            "method",
            (self.inspected != Variant::Flexible).then(|| self.inspected.to_string()),
        );
        put("fiber", self.fiber.map(|fiber| fiber.to_string()));
        put("cut", self.cut.map(|link| link.to_string()));
        put("channel", self.channel.map(|id| id.to_string()));
        put(
            "zoom",
            self.zoom_ghz
                .map(|(low, high)| format!("{},{}", rounded(low, 2), rounded(high, 2))),
        );
        put("step", (self.step > 1).then(|| self.step.to_string()));
        put("present", self.presenting.then(|| "1".to_owned()));
        put("embed", self.embedded.then(|| "1".to_owned()));
        put("pin", self.pin.as_ref().map(Pin::to_text));
        if self.tab == Tab::Studies {
            put("study", Some(self.study.name().to_owned()));
            put("base", self.study.uses_mine.then(|| "mine".to_owned()));
            let paper = StudyForm::new(self.study.kind(), false);
            for &parameter in Parameter::of(self.study.kind()) {
                let value = self.study.get(parameter, ",");
                put(
                    parameter.names().0,
                    (value != paper.get(parameter, ",")).then_some(value),
                );
            }
        }
    }
}
