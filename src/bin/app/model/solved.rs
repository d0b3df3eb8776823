//! What the page asks a solve for, and the answer.

use std::sync::Arc;

use gridless::plan::Fault;
use gridless::{Method, Plan, Scenario};

use super::coach;
use super::search::Search;

#[derive(Clone, Debug)]
pub struct Ask {
    pub problem: Arc<Scenario>,
    pub method: Method,
    pub search: Search,
}

impl PartialEq for Ask {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.problem, &other.problem)
            && (self.method, self.search) == (other.method, other.search)
    }
}

impl Ask {
    /// This is **Keep searching** after `earlier`.
    pub fn continues(&self, earlier: &Self) -> bool {
        Arc::ptr_eq(&self.problem, &earlier.problem)
            && [self.method, earlier.method] == [Method::Flexible; 2]
            && earlier.search.effort < self.search.effort
    }
}

/// A plan with the scenario that it is for, so that a stale one can be told and still be drawn.
#[derive(Clone, Debug)]
pub struct Solved {
    pub scenario: Arc<Scenario>,
    pub plan: Arc<Plan>,
    /// Of a plan made by hand.
    pub faults: Arc<[Fault]>,
    /// Its search has ended, so that it may be judged and compared.
    pub is_final: bool,
}

impl PartialEq for Solved {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.plan, &other.plan)
    }
}

impl Solved {
    pub fn is_for(&self, problem: &Arc<Scenario>) -> bool {
        Arc::ptr_eq(&self.scenario, problem)
    }

    pub fn answers(&self, ask: &Ask) -> bool {
        self.is_for(&ask.problem) && self.plan.method == ask.method
    }

    pub fn faulty_demands(&self) -> Vec<usize> {
        coach::faulty_demands(&self.faults)
    }
}
