//! What the solver's worker does with each request.

use std::ops::ControlFlow;

use crate::chart::SearchPoint;
use crate::worker::solver::{Reply, Request};
use crate::worker::{post, serve};
use crate::{Error, Options, Plan, Scenario, hand, plan};

/// The page redraws for each report, which takes longer the more channels there are.
const REPORT_SECONDS: f64 = 0.1;
const REPORT_SECONDS_PER_DEMAND: f64 = 2e-4;
/// A smaller relative step in the objective or bound would not show in the search's chart.
const VISIBLE_STEP: f64 = 5e-5;

pub fn serve_solver() {
    serve(|request| answer(request).unwrap_or_else(Reply::Refused));
}

fn answer(request: Request) -> Result<Reply, Error> {
    Ok(match request {
        Request::Solve { scenario, options } => solve(&scenario, &options)?,
        Request::Evaluate { scenario, plan } => {
            let (plan, faults) = plan::evaluate(&scenario, &plan)?;
            Reply::Evaluated { plan, faults }
        }
        Request::Explain {
            scenario,
            plan,
            index,
        } => Reply::Explained(plan::explain_channel(&scenario, &plan, index)?),
        Request::BestPowers { scenario, plan } => Reply::Psds(hand::best_psds(&scenario, &plan)?),
        Request::Run { study, job } => Reply::Ran(study.run(&job)?),
    })
}

/// Reports the first plan at once, and from then on at intervals.
fn solve(scenario: &Scenario, options: &Options) -> Result<Reply, Error> {
    let interval_seconds =
        REPORT_SECONDS + REPORT_SECONDS_PER_DEMAND * scenario.demands.len() as f64;
    let mut history = Vec::new();
    let mut last = None;
    let mut improved = false;
    let mut due_seconds = interval_seconds;
    let mut has_plan = false;
    let plan = crate::solve_with(scenario, options, |progress| {
        let point = progress
            .plan
            .and_then(|plan| search_point(plan, progress.seconds));
        if let Some(point) =
            point.filter(|point| progress.improved || last.is_none_or(|last| differ(last, *point)))
        {
            history.push(point);
            last = Some(point);
        }
        let is_first = !has_plan && progress.plan.is_some();
        has_plan |= is_first;
        improved |= is_first || progress.improved;
        if is_first || progress.seconds >= due_seconds {
            let plan = progress.plan.filter(|_| improved).cloned();
            let history = std::mem::take(&mut history);
            post(
                false,
                &Reply::Progress {
                    plan,
                    history,
                    spent: progress.spent,
                    seconds: progress.seconds,
                },
            );
            improved = false;
            due_seconds = progress.seconds + interval_seconds;
        }
        ControlFlow::Continue(())
    })?;

    Ok(Reply::Solved { plan, history })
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
