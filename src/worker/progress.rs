//! Tells the page how a solve is going: of the first plan at once, and from then on at intervals.

use web_time::Instant;

use super::serve::post;
use super::solver::Reply;
use crate::chart::SearchPoint;
use crate::{Plan, Progress, Scenario};

/// The page redraws for each report, which takes longer the more channels there are.
const REPORT_SECONDS: f64 = 0.1;
const REPORT_SECONDS_PER_DEMAND: f64 = 2e-4;
/// A smaller relative step in the objective or bound would not show in the search's chart.
const VISIBLE_STEP: f64 = 5e-5;

pub(super) struct Reports {
    start: Instant,
    interval_seconds: f64,
    due_seconds: f64,
    has_plan: bool,
    last_point: Option<SearchPoint>,
    /// What the page has yet to hear.
    plan: Option<Plan>,
    history: Vec<SearchPoint>,
    spent: f64,
}

impl Reports {
    pub fn new(scenario: &Scenario) -> Self {
        let interval_seconds =
            REPORT_SECONDS + REPORT_SECONDS_PER_DEMAND * scenario.demands.len() as f64;
        Self {
            start: Instant::now(),
            interval_seconds,
            due_seconds: interval_seconds,
            has_plan: false,
            last_point: None,
            plan: None,
            history: Vec::new(),
            spent: 0.0,
        }
    }

    pub fn observe(&mut self, progress: &Progress) {
        self.spent = progress.spent;
        if let Some(plan) = progress.plan {
            let is_first = !std::mem::replace(&mut self.has_plan, true);
            let point = search_point(plan, progress.seconds).filter(|&point| {
                progress.improved || self.last_point.is_none_or(|last| differ(last, point))
            });
            self.history.extend(point);
            self.last_point = point.or(self.last_point);
            // A plan that waits for its report keeps up with the bound.
            if is_first || progress.improved || self.plan.is_some() && point.is_some() {
                self.plan = Some(plan.clone());
            }
            if is_first {
                self.due_seconds = 0.0;
            }
        }
        self.post_if_due();
    }

    pub fn post_if_due(&mut self) {
        let seconds = self.start.elapsed().as_secs_f64();
        if seconds >= self.due_seconds {
            self.due_seconds = seconds + self.interval_seconds;
            let progress = Reply::Progress {
                plan: self.plan.take(),
                history: self.take_history(),
                spent: self.spent,
                seconds,
            };
            post(false, &progress);
        }
    }

    pub fn take_history(&mut self) -> Vec<SearchPoint> {
        std::mem::take(&mut self.history)
    }
}

fn search_point(plan: &Plan, seconds: f64) -> Option<SearchPoint> {
    Some(SearchPoint {
        seconds,
        objective: plan.objective?,
        lower_bound: plan.lower_bound,
    })
}

fn differ(a: SearchPoint, b: SearchPoint) -> bool {
    let bound_step = a.lower_bound.unwrap_or(0.0) - b.lower_bound.unwrap_or(0.0);
    bound_step.abs().max((a.objective - b.objective).abs()) > VISIBLE_STEP * a.objective
}
