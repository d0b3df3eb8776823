//! Marks the links that students hand in. Only their choices are read: every figure is computed
//! anew, on the lecturer's own scenario.

use serde::{Deserialize, Serialize};

use super::{Placement, channels, from_text, links_in};
use crate::error::quote;
use crate::export::csv;
use crate::link::{pack, packed_value, unpack};
use crate::plan::{Blocked, Channel, Fault, evaluate};
use crate::scenario::{Exercise, Node};
use crate::{Error, Plan, Scenario};

const MOST_LINKS: usize = 2_000;
/// In GHz or Gb/s.
const TARGET_TOLERANCE: f64 = 1e-6;
/// A text that is too long to hand in stays in the student's own address, up to this many characters.
const MOST_KEPT_CHARS: usize = 100_000;

/// What a student adds to a plan.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Signature {
    pub name: String,
    pub answer: String,
}

impl Signature {
    /// What `link` holds under `name` and `answer`.
    pub fn from_link(link: &str) -> Result<Self, Error> {
        let text = |key| {
            let text = packed_value(link, key).map(unpack).transpose()?;
            Ok(text
                .unwrap_or_default()
                .chars()
                .take(MOST_KEPT_CHARS)
                .collect())
        };
        Ok(Self {
            name: text("name")?,
            answer: text("answer")?,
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
    /// The plan breaks no rule, and serves every demand unless the exercise asks for less traffic.
    pub valid: bool,
    /// Absent if the link holds no plan that can be judged.
    pub spectrum_ghz: Option<f64>,
    /// Each is there only if the exercise has a target for it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub carried_gbps: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub transceiver_count: Option<usize>,
    /// The plan is valid and meets every target, if there is one.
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
    /// Whether `plan` meets the targets for width, traffic and transceivers, each if there is one.
    #[doc(hidden)]
    pub fn targets_met_by(&self, plan: &Plan) -> [Option<bool>; 3] {
        let carried_gbps = plan.carried_gbps.unwrap_or(0.0);
        [
            self.target_ghz
                .map(|ghz| plan.spectrum_ghz <= ghz + TARGET_TOLERANCE),
            self.target_gbps
                .map(|gbps| carried_gbps >= gbps - TARGET_TOLERANCE),
            self.target_transceivers
                .map(|count| plan.transceiver_count <= count),
        ]
    }

    /// Whether `plan` serves the demands that it must and meets every target, if there is any. It may
    /// still break a rule.
    #[doc(hidden)]
    pub fn is_met_by(&self, plan: &Plan) -> Option<bool> {
        let is_whole = plan.blocked.is_empty() || self.target_gbps.is_some();
        let targets = self.targets_met_by(plan).into_iter().flatten();
        targets
            .reduce(|a, b| a && b)
            .map(|are_met| are_met && is_whole)
    }

    /// Its targets in words, such as `75 GHz and 4 transceivers`.
    #[doc(hidden)]
    pub fn targets(&self) -> Option<String> {
        let all = [
            self.target_gbps.map(|gbps| format!("{gbps} Gb/s")),
            self.target_ghz.map(|ghz| format!("{ghz} GHz")),
            self.target_transceivers
                .map(|count| format!("{count} transceiver{}", if count == 1 { "" } else { "s" })),
        ];
        all.into_iter()
            .flatten()
            .reduce(|a, b| format!("{a} and {b}"))
    }
}

/// The plan of `channels`, in which the demands that have none are blocked.
pub fn draft(scenario: &Scenario, channels: Vec<Channel>) -> Plan {
    let is_left_out = |demand: &usize| {
        channels
            .binary_search_by_key(demand, |channel| channel.demand)
            .is_err()
    };
    let entry = |demand| Blocked {
        demand,
        reason: "it has not been placed".to_owned(),
    };
    let blocked = (0..scenario.demands.len())
        .filter(is_left_out)
        .map(entry)
        .collect();
    Plan {
        channels,
        blocked,
        ..Plan::default()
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

/// The by-hand plan in `link`, read as one for `scenario`.
pub fn handed_in(scenario: &Scenario, link: &str) -> Result<Vec<Placement>, Error> {
    let refuse = |message: &str| Error::new("link", message);
    let packed = packed_value(link, "hand")
        .ok_or_else(|| refuse("it holds no by-hand plan; use Hand in, under By hand"))?;
    from_text(scenario, &unpack(packed)?)
        .ok_or_else(|| refuse("its plan does not fit this network; is it for another exercise?"))
}

/// Judges the plan in `link` as an answer to `scenario`. Fails if the link holds no such plan.
pub fn mark(scenario: &Scenario, link: &str) -> Result<Mark, Error> {
    let is_same = problem(&Scenario::from_link(link)?) == problem(scenario);
    let signature = Signature::from_link(link)?;
    let channels = channels(scenario, &handed_in(scenario, link)?).unwrap_or_default();
    let exercise = scenario.exercise.clone().unwrap_or_default();
    let mut plan = draft(scenario, channels);
    // Unless the exercise asks for less traffic, each demand that is left out is a fault.
    plan.blocked.retain(|_| exercise.target_gbps.is_some());
    let (plan, faults) = evaluate(scenario, &plan)?;
    let valid = faults.is_empty();
    let remark =
        "the link's network or settings differ from the exercise's, on which it was judged";
    Ok(Mark {
        name: signature.name,
        answer: signature.answer,
        valid,
        spectrum_ghz: Some(plan.spectrum_ghz),
        carried_gbps: exercise.target_gbps.and(plan.carried_gbps),
        transceiver_count: exercise
            .target_transceivers
            .and(Some(plan.transceiver_count)),
        target_met: exercise.is_met_by(&plan).map(|is_met| is_met && valid),
        faults,
        remark: (!is_same).then(|| remark.to_owned()),
    })
}

/// Each link that stands anywhere in `text`, from its `#` on, with its mark. One that cannot be marked has
/// the cause as its remark, and one that is repeated counts once.
pub fn mark_class(scenario: &Scenario, text: &str) -> Result<Vec<(String, Mark)>, Error> {
    let links = links_in(text);
    if links.len() > MOST_LINKS {
        return Err(Error::over_limit("the class", MOST_LINKS, "links"));
    }
    let unmarked = |link: &str, remark: String| {
        let Signature { name, answer } = Signature::from_link(link).unwrap_or_default();
        let target_met = scenario
            .exercise
            .as_ref()
            .and_then(Exercise::targets)
            .map(|_| false);
        Mark {
            name,
            answer,
            target_met,
            remark: Some(remark),
            ..Mark::default()
        }
    };
    let mut marks = Vec::new();
    for (place, link) in links.iter().enumerate() {
        match link {
            Err(trace) => {
                let remark = format!(
                    "a link has lost the part that starts with #, near {}; ask for it again",
                    quote(trace)
                );
                marks.push((String::new(), unmarked("", remark)));
            }
            Ok(_) if links[..place].contains(link) => {}
            Ok(text) => {
                let mut mark =
                    mark(scenario, text).unwrap_or_else(|error| unmarked(text, error.to_string()));
                let copies = links.iter().filter(|other| *other == link).count();
                let repeated = (copies > 1)
                    .then(|| format!("this link was there {copies} times, and counts once"));
                mark.remark = mark
                    .remark
                    .into_iter()
                    .chain(repeated)
                    .reduce(|a, b| format!("{a}; {b}"));
                marks.push((text.clone(), mark));
            }
        }
    }
    Ok(marks)
}

/// The last two columns are there only if the exercise has a target for traffic or transceivers.
pub fn marks_csv<'a>(marks: impl Iterator<Item = &'a Mark> + Clone) -> String {
    let header = [
        "name",
        "spectrum_ghz",
        "valid",
        "target_met",
        "answer",
        "comment",
        "carried_gbps",
        "transceiver_count",
    ];
    let has_more = marks
        .clone()
        .any(|mark| mark.carried_gbps.is_some() || mark.transceiver_count.is_some());
    let number = |value: Option<f64>| value.map(|value| csv::number(value, 6)).unwrap_or_default();
    let row = |mark: &Mark| {
        [
            mark.name.clone(),
            number(mark.spectrum_ghz),
            mark.valid.to_string(),
            mark.target_met
                .map(|is_met| is_met.to_string())
                .unwrap_or_default(),
            mark.answer.clone(),
            mark.comment(),
            number(mark.carried_gbps),
            number(mark.transceiver_count.map(|count| count as f64)),
        ]
    };
    let rows = std::iter::once(header.map(str::to_owned)).chain(marks.map(row));
    let columns = if has_more {
        header.len()
    } else {
        header.len() - 2
    };
    csv::write(&rows.map(|row| row[..columns].to_vec()).collect::<Vec<_>>())
}
