//! Marks the links that students hand in. Only their choices are read: every figure is computed
//! anew, on the lecturer's own scenario.

use serde::{Deserialize, Serialize};

use super::{channels, from_text};
use crate::export::csv;
use crate::link::{pack, unpack};
use crate::plan::{Fault, evaluate};
use crate::scenario::{Exercise, Node, limit};
use crate::{Error, Plan, Scenario};

const MOST_LINKS: usize = 2_000;
const TARGET_TOLERANCE_GHZ: f64 = 1e-6;

/// What a student adds to a plan.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Signature {
    pub name: String,
    pub answer: String,
}

impl Signature {
    /// What `link` holds under `name` and `answer`.
    pub fn from_link(link: &str) -> Result<Self, Error> {
        let text = |key, most_chars| {
            let text = packed_value(link, key).map(unpack).transpose()?;
            Ok(text.unwrap_or_default().chars().take(most_chars).collect())
        };
        Ok(Self {
            name: text("name", limit::NAME_CHARS)?,
            answer: text("answer", limit::TEXT_CHARS)?,
        })
    }

    /// Its part of a link, with an `&` before each key.
    pub fn to_link(&self) -> String {
        let parts = [("name", &self.name), ("answer", &self.answer)].into_iter();
        parts
            .filter(|(_, text)| !text.is_empty())
            .map(|(key, text)| format!("&{key}={}", pack(text)))
            .collect()
    }
}

/// How one hand-in fares.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    pub name: String,
    pub answer: String,
    /// The plan serves every demand and breaks no rule.
    pub valid: bool,
    /// Absent if the link holds no plan that can be judged.
    pub spectrum_ghz: Option<f64>,
    /// The plan is valid and no wider than the target, if there is one.
    pub target_met: Option<bool>,
    pub faults: Vec<Fault>,
    /// What else the lecturer should know.
    pub remark: Option<String>,
}

impl Mark {
    /// The remark and the first fault, in one line.
    pub fn comment(&self) -> String {
        let first = self.faults.first().map(|fault| match self.faults.len() {
            1 => fault.to_string(),
            all => format!("{fault}, and {} more", all - 1),
        });
        self.remark
            .iter()
            .cloned()
            .chain(first)
            .collect::<Vec<_>>()
            .join("; ")
    }
}

impl Exercise {
    /// Whether a plan of this width is narrow enough, if there is a target.
    #[doc(hidden)]
    pub fn is_met_by(&self, spectrum_ghz: f64) -> Option<bool> {
        Some(spectrum_ghz <= self.target_ghz? + TARGET_TOLERANCE_GHZ)
    }
}

/// `scenario` without what only labels or draws it, so that moving a node needs no new solve.
pub fn problem(scenario: &Scenario) -> Scenario {
    let mut problem = scenario.clone();
    (problem.name, problem.source) = Default::default();
    problem.exercise = None;
    for node in &mut problem.nodes {
        *node = Node {
            add_drop_osnr_db: node.add_drop_osnr_db,
            ..Node::new(&node.name)
        };
    }
    problem
}

/// Judges the plan in `link` as an answer to `scenario`. Fails if the link holds no such plan.
pub fn mark(scenario: &Scenario, link: &str) -> Result<Mark, Error> {
    let is_same = problem(&Scenario::from_link(link)?) == problem(scenario);
    let signature = Signature::from_link(link)?;
    let packed = packed_value(link, "hand").ok_or_else(|| {
        Error::new(
            "link",
            "it holds no by-hand plan; use Hand in, under By hand",
        )
    })?;
    let placements = from_text(scenario, &unpack(packed)?);
    let channels = placements.and_then(|placements| channels(scenario, &placements));
    let channels = channels.ok_or_else(|| {
        Error::new(
            "link",
            "its plan does not fit this network; is it for another exercise?",
        )
    })?;
    let (plan, faults) = evaluate(
        scenario,
        &Plan {
            channels,
            ..Plan::default()
        },
    )?;
    let valid = faults.is_empty();
    let exercise = scenario.exercise.as_ref();
    let is_narrow = exercise.and_then(|exercise| exercise.is_met_by(plan.spectrum_ghz));
    let remark =
        "the link's network or settings differ from the exercise's, on which it was judged";
    Ok(Mark {
        name: signature.name,
        answer: signature.answer,
        valid,
        spectrum_ghz: Some(plan.spectrum_ghz),
        target_met: is_narrow.map(|is_narrow| is_narrow && valid),
        faults,
        remark: (!is_same).then(|| remark.to_owned()),
    })
}

/// Each link that stands anywhere in `text`, from its `#` on, with its mark.
pub fn mark_class(scenario: &Scenario, text: &str) -> Result<Vec<(String, Mark)>, Error> {
    let is_in_link = |letter: char| letter.is_ascii_alphanumeric() || "-_.=&,%".contains(letter);
    let fragments = text
        .split('#')
        .skip(1)
        .filter_map(|rest| rest.split(|letter| !is_in_link(letter)).next());
    // A number sign may also stand before a student's number.
    let is_link = |fragment: &&str| fragment.starts_with("v1.") || fragment.contains('=');
    let links: Vec<String> = fragments
        .filter(is_link)
        .map(|fragment| format!("#{}", without_next_cell(fragment)))
        .collect();
    if links.len() > MOST_LINKS {
        return Err(Error::over_limit("the class", MOST_LINKS, "links"));
    }
    let has_target = scenario
        .exercise
        .as_ref()
        .is_some_and(|exercise| exercise.target_ghz.is_some());
    let one = |link: String| {
        let mark = mark(scenario, &link).unwrap_or_else(|error| {
            let Signature { name, answer } = Signature::from_link(&link).unwrap_or_default();
            Mark {
                name,
                answer,
                target_met: has_target.then_some(false),
                remark: Some(error.to_string()),
                ..Mark::default()
            }
        });
        (link, mark)
    };
    Ok(links.into_iter().map(one).collect())
}

pub fn marks_csv<'a>(marks: impl Iterator<Item = &'a Mark>) -> String {
    let header = [
        "name",
        "spectrum_ghz",
        "valid",
        "target_met",
        "answer",
        "comment",
    ];
    let row = |mark: &Mark| {
        vec![
            mark.name.clone(),
            mark.spectrum_ghz
                .map(|ghz| csv::number(ghz, 6))
                .unwrap_or_default(),
            mark.valid.to_string(),
            mark.target_met
                .map(|is_met| is_met.to_string())
                .unwrap_or_default(),
            mark.answer.clone(),
            mark.comment(),
        ]
    };
    let rows = std::iter::once(header.map(str::to_owned).to_vec()).chain(marks.map(row));
    csv::write(&rows.collect::<Vec<_>>())
}

/// A link may stand before a full stop, or before a comma and a spreadsheet's next cell.
fn without_next_cell(fragment: &str) -> &str {
    let last_key = fragment.rfind('&').unwrap_or(0);
    let end = fragment[last_key..]
        .find(',')
        .map_or(fragment.len(), |comma| last_key + comma);
    fragment[..end].trim_end_matches('.')
}

fn packed_value<'a>(link: &'a str, key: &str) -> Option<&'a str> {
    let fragment = link.split_once('#').map_or(link, |(_, fragment)| fragment);
    let mut pairs = fragment.split('&').filter_map(|pair| pair.split_once('='));
    pairs.find(|pair| pair.0 == key).map(|pair| pair.1)
}
