//! A solve is a fixed set of searches that know nothing of each other, merged in a fixed order. So
//! its plan is the same whether they run side by side or in turn.

mod standings;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering as MemoryOrder};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use web_time::Instant;

use super::session::Observer;
use super::{Options, Progress, run_search};
use crate::budget::Stop;
use crate::physics::Network;
use crate::plan::Plan;
pub use standings::{Search, Standings};
pub(super) use standings::{is_decisive, merged, replaces};

/// How often the caller hears of a search on another thread, once its own has ended.
const HEARTBEAT: Duration = Duration::from_millis(5);

/// Tells the caller of several searches as of one.
struct Reporter<'a, 'o> {
    observer: &'a mut Observer<'o>,
    start: Instant,
    standings: Standings,
    is_stopped: bool,
}

impl Reporter<'_, '_> {
    /// Returns whether to go on.
    fn report(&mut self, search: Search, news: News) -> ControlFlow<()> {
        let seconds = self.start.elapsed().as_secs_f64();
        let plan = news.plan.map(|plan| Plan { seconds, ..plan });
        let improved = self.standings.report(search, plan, news.spent);
        let progress = Progress {
            plan: self.standings.leader().map(|(_, plan)| plan),
            improved,
            spent: self.standings.spent(),
            seconds,
        };
        self.is_stopped = self.is_stopped || (self.observer)(&progress).is_break();
        if self.is_stopped {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// A search's progress, with a copy of its plan only when that has changed.
struct News {
    plan: Option<Plan>,
    spent: f64,
}

/// What may change in a plan whose channels do not.
type Bounds = Option<[Option<f64>; 2]>;

impl News {
    /// `known` holds the bounds of the search's last plan.
    fn of(progress: &Progress, known: &mut Bounds) -> Self {
        let bounds = progress
            .plan
            .map(|plan| [plan.lower_bound, plan.any_routing_floor_ghz]);
        let has_changed = std::mem::replace(known, bounds) != bounds || progress.improved;
        Self {
            plan: progress.plan.filter(|_| has_changed).cloned(),
            spent: progress.spent,
        }
    }
}

/// Runs every search of the solve, and merges their plans.
pub(super) fn solve(network: &Network, options: &Options, observer: &mut Observer) -> Plan {
    let standings = Standings::new(network.scenario, options);
    if standings.searches().len() == 1 {
        return run_search(network, *options, Search::Main, observer);
    }
    let mut reporter = Reporter {
        observer,
        start: Instant::now(),
        standings,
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
    let standings = &mut reporter.standings;
    // A request may stop the solve before the later search begins.
    let mut plan = standings
        .end(Search::Main, main.clone())
        .or_else(|| standings.end(Search::Allocation, later?))
        .unwrap_or(main);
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
        let mut known = None;
        run_search(network, own, search, &mut |progress| {
            reporter.report(search, News::of(progress, &mut known))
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
            let is_heard = sender.send(News::of(progress, &mut known)).is_ok();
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
        let (mut known, mut spent) = (None, 0.0);
        let mut hear = |progress: &Progress| {
            for news in receiver.try_iter() {
                spent = news.spent;
                reporter.report(Search::Allocation, news)?;
            }
            reporter.report(Search::Main, News::of(progress, &mut known))
        };
        let main = run_search(network, *options, Search::Main, &mut hear);
        let mut goes_on = !is_decisive(&main, options) && !reporter.is_stopped;
        while goes_on {
            let news = match receiver.recv_timeout(HEARTBEAT) {
                Ok(news) => news,
                Err(RecvTimeoutError::Timeout) => News { plan: None, spent },
                Err(RecvTimeoutError::Disconnected) => break,
            };
            spent = news.spent;
            goes_on = reporter.report(Search::Allocation, news).is_continue();
        }
        is_cancelled.store(true, MemoryOrder::Relaxed);
        let later = thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Some((main, Some(later)))
    })
}
