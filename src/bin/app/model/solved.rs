//! What the page asks a solve for, and the answer.

use std::sync::Arc;

use gridless::compare::Variant;
use gridless::plan::{Fault, Stop};
use gridless::{Plan, Scenario};

use super::coach;
use super::search::Search;

#[derive(Clone, Debug)]
pub struct Ask {
    pub problem: Arc<Scenario>,
    pub variant: Variant,
    pub search: Search,
}

impl PartialEq for Ask {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.problem, &other.problem)
            && (self.variant, self.search) == (other.variant, other.search)
    }
}

impl Ask {
    /// What the solver is given.
    pub fn scenario(&self) -> Arc<Scenario> {
        let changed = self.variant.changed(&self.problem);
        changed.map_or_else(|| self.problem.clone(), Arc::new)
    }

    /// This is **Keep searching** after `earlier`.
    pub fn continues(&self, earlier: &Self) -> bool {
        Arc::ptr_eq(&self.problem, &earlier.problem)
            && [self.variant, earlier.variant] == [Variant::Flexible; 2]
            && earlier.search.effort < self.search.effort
    }
}

/// A plan with the scenario that it is for, so that a stale one can be told and still be drawn.
#[derive(Clone, Debug)]
pub struct Solved {
    pub problem: Arc<Scenario>,
    pub variant: Variant,
    /// The problem as the variant has changed it.
    pub scenario: Arc<Scenario>,
    pub plan: Arc<Plan>,
    /// Of a plan made by hand, or of lit channels that do not work.
    pub faults: Arc<[Fault]>,
    /// Its search has ended or was stopped.
    pub is_final: bool,
}

impl PartialEq for Solved {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.plan, &other.plan)
    }
}

impl Solved {
    /// The last answer to `ask`.
    pub fn new(ask: &Ask, plan: Arc<Plan>) -> Self {
        Self {
            problem: ask.problem.clone(),
            variant: ask.variant,
            scenario: ask.scenario(),
            plan,
            faults: Arc::default(),
            is_final: true,
        }
    }

    pub fn is_for(&self, problem: &Arc<Scenario>) -> bool {
        Arc::ptr_eq(&self.problem, problem)
    }

    pub fn answers(&self, ask: &Ask) -> bool {
        self.is_for(&ask.problem) && self.variant == ask.variant
    }

    /// Its search ran to its end, so that it stands for its method.
    pub fn is_conclusive(&self) -> bool {
        self.is_final && self.plan.stop != Stop::Request && self.faults.is_empty()
    }

    pub fn faulty_demands(&self) -> Vec<usize> {
        coach::faulty_demands(&self.faults)
    }
}
