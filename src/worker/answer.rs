//! What the solver's worker does with each request.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;

use super::helper::{is_helper, serve_lead};
use super::progress::Reports;
use super::serve::{listen, post};
use super::solver::{Reply, Request};
use super::team::Team;
use super::timer::Timer;
use crate::method::remote::Workers;
use crate::method::{first_fit_turns, protect_lit, solve_on};
use crate::{Error, Options, Progress, Scenario, hand, plan};

/// How often a solve that waits for its helpers looks whether a report is due.
const POLL_MS: i32 = 50;

pub fn serve_solver() {
    if is_helper() {
        return serve_lead();
    }
    // The page waits for the last reply before it sends the next request, so answers never overlap.
    listen(|request| {
        wasm_bindgen_futures::spawn_local(async {
            post(true, &answer(request).await.unwrap_or_else(Reply::Refused));
        });
    });
}

/// Only a solve ever waits.
async fn answer(request: Request) -> Result<Reply, Error> {
    Ok(match request {
        Request::Solve { scenario, options } => match solve(&scenario, &options).await {
            Ok(reply) => reply,
            Err(error) => match plan::lit_alone(&scenario, options.method)? {
                (_, faults) if faults.is_empty() => return Err(error),
                (plan, faults) => Reply::Evaluated { plan, faults },
            },
        },
        Request::Protect {
            scenario,
            demand,
            protection,
        } => {
            let mut protected = protect_lit(&scenario, demand, protection)?;
            Reply::Protected(protected.demands.swap_remove(demand))
        }
        Request::Evaluate { scenario, plan } => {
            let (plan, faults) = plan::evaluate(&scenario, &plan)?;
            Reply::Evaluated { plan, faults }
        }
        Request::Explain {
            scenario,
            plan,
            index,
        } => Reply::Explained(plan::explain_channel(&scenario, &plan, index)?),
        Request::Turns { scenario, options } => Reply::Turns(first_fit_turns(&scenario, &options)?),
        Request::BestPowers { scenario, plan } => Reply::Psds(hand::best_psds(&scenario, &plan)?),
        Request::Run { study, job } => Reply::Ran(study.run(&job)?),
    })
}

async fn solve(scenario: &Scenario, options: &Options) -> Result<Reply, Error> {
    let reports = Rc::new(RefCell::new(Reports::new(scenario)));
    // The observer is not called while helpers work, so one epoch's results would wait for the next's.
    let waiting = Rc::clone(&reports);
    let _timer = Timer::every(POLL_MS, move || waiting.borrow_mut().post_if_due());
    let mut observe = |progress: &Progress| {
        reports.borrow_mut().observe(progress);
        ControlFlow::Continue(())
    };
    let team = Team::new(scenario, options);
    let workers = team.as_ref().map(|team| team as &dyn Workers);
    let plan = solve_on(scenario, options, workers, &mut observe).await?;
    let history = reports.borrow_mut().take_history();
    Ok(Reply::Solved { plan, history })
}
