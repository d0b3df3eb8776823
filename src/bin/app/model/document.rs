//! What the user has made, and undo takes back.

use std::sync::Arc;

use gridless::Scenario;
use gridless::hand::Signature;

use super::carry::carried_over;
use super::hand::Placement;

#[derive(Clone, Debug, PartialEq)]
pub struct Document {
    /// Always valid: an edit that would break it is refused.
    pub scenario: Arc<Scenario>,
    /// The by-hand plan, once the user has changed it.
    pub hand: Option<Arc<Vec<Placement>>>,
    pub signature: Signature,
}

impl From<Scenario> for Document {
    fn from(scenario: Scenario) -> Self {
        Self {
            scenario: Arc::new(scenario),
            hand: None,
            signature: Signature::default(),
        }
    }
}

impl Document {
    /// The document with an edited `scenario`, and all of the by-hand plan that still applies.
    pub fn edited(&self, scenario: Scenario) -> Self {
        let kept = self
            .hand
            .as_ref()
            .map(|hand| carried_over(&self.scenario, &scenario, hand));
        Self {
            scenario: Arc::new(scenario),
            hand: kept.filter(|kept| !kept.is_empty()).map(Arc::new),
            signature: self.signature.clone(),
        }
    }
}
