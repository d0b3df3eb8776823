//! What the user has made, and undo takes back.

use std::sync::Arc;

use gridless::Scenario;
use gridless::hand::Signature;

use super::arrange::unplaced;
use super::carry::carried_over;
use super::hand::{Placement, from_text, to_text};

#[derive(Clone, Debug, PartialEq)]
pub struct Document {
    /// Always valid: an edit that would break it is refused.
    pub scenario: Arc<Scenario>,
    /// The by-hand plan, once the user has changed it.
    pub hand: Option<Arc<Vec<Placement>>>,
    /// It leaves demands out on purpose. Otherwise those that it lacks are put above it.
    pub is_partial: bool,
    pub signature: Signature,
}

impl From<Scenario> for Document {
    fn from(scenario: Scenario) -> Self {
        Self {
            scenario: Arc::new(scenario),
            hand: None,
            is_partial: false,
            signature: Signature::default(),
        }
    }
}

impl Document {
    /// The document with an edited `scenario`, and all that still applies of the by-hand plan and of
    /// the one that an exercise starts with.
    pub fn edited(&self, mut scenario: Scenario) -> Self {
        let start_of = |scenario: &Scenario| scenario.exercise.as_ref()?.start.clone();
        let start =
            start_of(&self.scenario).filter(|old| start_of(&scenario).as_ref() == Some(old));
        let start = start.and_then(|text| from_text(&self.scenario, &text));
        let start = start.map(|start| to_text(&carried_over(&self.scenario, &scenario, &start)));
        if let Some((exercise, start)) = scenario.exercise.as_mut().zip(start) {
            exercise.start = Some(start);
        }
        let kept = self
            .hand
            .as_ref()
            .map(|hand| carried_over(&self.scenario, &scenario, hand));
        Self {
            scenario: Arc::new(scenario),
            hand: kept
                .filter(|kept| self.is_partial || !kept.is_empty())
                .map(Arc::new),
            ..self.clone()
        }
    }

    /// The document with just these `placements` as its by-hand plan.
    pub fn with_hand(self, placements: Arc<Vec<Placement>>) -> Self {
        Self {
            is_partial: !unplaced(&self.scenario, &placements).is_empty(),
            hand: Some(placements),
            ..self
        }
    }
}
