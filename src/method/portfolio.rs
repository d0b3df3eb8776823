//! A solve is a fixed set of searches that know nothing of each other, merged in a fixed order. So
//! its plan is the same whether they run side by side or in turn.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering as MemoryOrder};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use web_time::Instant;

use super::ranking::Ranking;
use super::session::Observer;
use super::{Options, Progress, run_search};
use crate::budget::Stop;
use crate::physics::Network;
use crate::plan::{Method, Plan, Status};
use crate::scenario::{Ordering, Scenario};

/// A later search's plan must gain this share to replace one with a better bound.
const LEAST_GAIN: f64 = 1e-3;
/// How often the caller hears of a search on another thread, once its own has ended.
const HEARTBEAT: Duration = Duration::from_millis(5);

/// One of the searches of a solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Search {
    /// The one that every solve has. It also proves the floor.
    Main,
    /// For the flexible method with a free order: routes, order and modes from the allocation search.
    Allocation,
}

impl Search {
    /// Those of one solve, in their order.
    pub fn all(scenario: &Scenario, options: &Options) -> &'static [Self] {
        let is_free = scenario.ordering == Ordering::Optimize && scenario.demands.len() > 1;
        if options.method == Method::Flexible
            && is_free
            && scenario.weights.spectrum > 0.0
            && !scenario.is_constrained()
        {
            &[Self::Main, Self::Allocation]
        } else {
            &[Self::Main]
        }
    }
}

/// Whether the main search's final `plan` leaves the others nothing to gain, so that they count for nothing.
pub fn is_decisive(plan: &Plan, options: &Options) -> bool {
    plan.overall_gap.is_some_and(|gap| gap <= options.gap)
}

/// Whether `new` is a better plan than `old`, of the same solve.
pub fn is_better(new: &Plan, old: &Plan) -> bool {
    let width_counts_above_ghz = (new.method == Method::Fixed).then_some(0.0);
    Ranking {
        width_counts_above_ghz,
        ..Ranking::default()
    }
    .is_better(new, old)
}

/// Whether the `later` search's plan replaces the main one.
pub fn replaces(later: &Plan, main: &Plan) -> bool {
    let gains_little = later.objective
        > main
            .objective
            .map(|objective| objective * (1.0 - LEAST_GAIN))
        && later.transceiver_count == main.transceiver_count
        && later.gap > main.gap;
    let is_valid = |plan: &Plan| !plan.channels.is_empty();
    is_valid(later) && (!is_valid(main) || !gains_little && is_better(later, main))
}

/// The better of two plans of one solve, with the better floor.
pub fn merged(main: &Plan, later: &Plan) -> Plan {
    let (best, other) = if replaces(later, main) {
        (later, main)
    } else {
        (main, later)
    };
    let mut plan = best.clone();
    if other.blocked == best.blocked && other.any_routing_floor_ghz > best.any_routing_floor_ghz {
        plan.any_routing_floor_ghz = other
            .any_routing_floor_ghz
            .map(|floor_ghz| floor_ghz.min(plan.spectrum_ghz));
        plan.overall_gap = plan
            .any_routing_floor_ghz
            .map(|floor_ghz| 1.0 - floor_ghz / plan.spectrum_ghz);
    }
    if other.stop == Stop::Request
        || other.stop == Stop::TimeLimit && plan.status != Status::Optimal
    {
        plan.stop = other.stop;
    }
    plan
}

/// What the caller is told of several searches.
struct Reporter<'a, 'o> {
    observer: &'a mut Observer<'o>,
    start: Instant,
    /// Of each search.
    spent: [f64; 2],
    /// The last plan of each.
    plans: [Option<Plan>; 2],
    shown: Option<Search>,
    is_stopped: bool,
}

impl Reporter<'_, '_> {
    /// `plan` is there when it is new. Returns whether to go on.
    fn report(
        &mut self,
        search: Search,
        plan: Option<Plan>,
        improved: bool,
        spent: f64,
    ) -> ControlFlow<()> {
        self.spent[search as usize] = spent;
        if plan.is_some() {
            self.plans[search as usize] = plan;
        }
        // A plan is only shown if it beats the last, so that the caller never sees a step back.
        let [own, other] =
            [search as usize, 1 - search as usize].map(|index| self.plans[index].as_ref());
        let takes_over =
            improved && own.is_some_and(|own| other.is_none_or(|other| is_better(own, other)));
        if takes_over {
            self.shown = Some(search);
        }
        let seconds = self.start.elapsed().as_secs_f64();
        let mut plan = self
            .shown
            .and_then(|shown| self.plans[shown as usize].as_mut());
        plan.iter_mut().for_each(|plan| plan.seconds = seconds);
        let spent = (self.spent[0] + self.spent[1]) / 2.0;
        self.is_stopped = self.is_stopped
            || (self.observer)(&Progress {
                plan: plan.as_deref(),
                improved: takes_over,
                spent,
                seconds,
            })
            .is_break();
        if self.is_stopped {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn hear(&mut self, search: Search, progress: &Progress) -> ControlFlow<()> {
        let plan = news(progress, self.plans[search as usize].as_ref().map(figures));
        self.report(search, plan, progress.improved, progress.spent)
    }
}

/// What may change in a plan whose channels do not.
fn figures(plan: &Plan) -> [Option<f64>; 2] {
    [plan.lower_bound, plan.any_routing_floor_ghz]
}

/// A copy of the plan, if it differs from the last, which had `known` figures.
fn news(progress: &Progress, known: Option<[Option<f64>; 2]>) -> Option<Plan> {
    progress
        .plan
        .filter(|plan| progress.improved || known != Some(figures(plan)))
        .cloned()
}

/// Runs every search of the solve, and merges their plans.
pub(super) fn solve(network: &Network, options: &Options, observer: &mut Observer) -> Plan {
    if Search::all(network.scenario, options).len() == 1 {
        return run_search(network, *options, Search::Main, observer);
    }
    let mut reporter = Reporter {
        observer,
        start: Instant::now(),
        spent: [0.0; 2],
        plans: [None, None],
        shown: None,
        is_stopped: false,
    };
    let threads = options
        .threads
        .or_else(|| Some(std::thread::available_parallelism().ok()?.get()));
    let has_threads = cfg!(not(target_arch = "wasm32")) && threads > Some(1);
    let side_by_side = has_threads
        .then(|| side_by_side(network, options, &mut reporter))
        .flatten();
    let (main, later) = side_by_side.unwrap_or_else(|| in_turn(network, options, &mut reporter));
    let mut plan = match later {
        Some(later) if !is_decisive(&main, options) => merged(&main, &later),
        _ => main,
    };
    plan.seconds = reporter.start.elapsed().as_secs_f64();
    plan
}

/// The searches share a time limit.
fn in_turn(network: &Network, options: &Options, reporter: &mut Reporter) -> (Plan, Option<Plan>) {
    let mut run = |search: Search, share: f64| {
        let spent_seconds = reporter.start.elapsed().as_secs_f64();
        let time_limit_seconds = options
            .time_limit_seconds
            .map(|seconds| share * (seconds - spent_seconds));
        let own = Options {
            time_limit_seconds,
            ..*options
        };
        run_search(network, own, search, &mut |progress| {
            reporter.hear(search, progress)
        })
    };
    let main = run(Search::Main, 0.5);
    let goes_on = !is_decisive(&main, options) && main.stop != Stop::Request;
    let later = goes_on.then(|| run(Search::Allocation, 1.0));
    (main, later)
}

/// The main search keeps the caller's thread, which alone calls the observer. Nothing if no thread can be started.
fn side_by_side(
    network: &Network,
    options: &Options,
    reporter: &mut Reporter,
) -> Option<(Plan, Option<Plan>)> {
    let (is_cancelled, (sender, receiver)) = (&AtomicBool::new(false), mpsc::channel());
    let allocate = move || {
        let mut known = None;
        let mut pass_on = |progress: &Progress| {
            let plan = news(progress, known);
            known = progress.plan.map(figures);
            let is_heard = sender
                .send((plan, progress.improved, progress.spent))
                .is_ok();
            if is_heard && !is_cancelled.load(MemoryOrder::Relaxed) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        run_search(network, *options, Search::Allocation, &mut pass_on)
    };
    std::thread::scope(move |scope| {
        let thread = std::thread::Builder::new()
            .spawn_scoped(scope, allocate)
            .ok()?;
        let mut hear = |progress: &Progress| {
            for (plan, improved, spent) in receiver.try_iter() {
                reporter.report(Search::Allocation, plan, improved, spent)?;
            }
            reporter.hear(Search::Main, progress)
        };
        let main = run_search(network, *options, Search::Main, &mut hear);
        let mut goes_on = !is_decisive(&main, options) && !reporter.is_stopped;
        while goes_on {
            let (plan, improved, spent) = match receiver.recv_timeout(HEARTBEAT) {
                Ok(message) => message,
                Err(RecvTimeoutError::Timeout) => (None, false, reporter.spent[1]),
                Err(RecvTimeoutError::Disconnected) => break,
            };
            goes_on = reporter
                .report(Search::Allocation, plan, improved, spent)
                .is_continue();
        }
        is_cancelled.store(true, MemoryOrder::Relaxed);
        let later = thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Some((main, Some(later)))
    })
}
