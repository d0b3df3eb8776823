//! One method's search, kept running on whatever it is asked.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use gridless::chart::SearchPoint;
use gridless::plan::{Fault, Stop};
use gridless::worker::solver::{Reply, Request};
use gridless::{Method, Plan, Scenario, portfolio};
use leptos::prelude::*;

use super::Store;
use crate::browser::runner::Runner;
use crate::browser::workers::{Heard, Program};
use crate::browser::{after_ms, apart_if};
use crate::model::search::Search;
use crate::model::searches::Searches;
use crate::model::{coach, words};

/// A long search's history is thinned to stay under this.
const MOST_POINTS: usize = 2_000;
/// A search's first plans are crude. One that ends within this time shows only its last, so that
/// the chart does not jump at each step of a slider.
const SETTLING_MS: f64 = 300.0;
const LIGHT_DEMANDS: usize = 100;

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

    pub fn faulty_demands(&self) -> Vec<usize> {
        coach::faulty_demands(&self.faults)
    }
}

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

#[derive(Clone, Debug, PartialEq)]
pub enum Phase {
    Running,
    Done,
    Stopped,
    Failed(String),
}

#[derive(Clone, Copy)]
pub struct Solve {
    /// The last plan heard of, which may be for an earlier problem.
    pub shown: RwSignal<Option<Solved>>,
    /// The search that gave `shown`, if a longer one then found nothing better.
    pub unbeaten: RwSignal<Option<Search>>,
    pub phase: RwSignal<Phase>,
    pub history: RwSignal<Vec<SearchPoint>>,
    /// The share of the budget that is spent.
    pub spent: RwSignal<f64>,
    ask: Memo<Ask>,
    /// The search that has ended and gave `shown`. A longer one must beat its plan to be shown.
    rival: StoredValue<Option<Ask>>,
    /// The best plan so far, while the search is too young to show it.
    unsettled: StoredValue<Option<Plan>>,
    is_settled: StoredValue<bool>,
    /// Counts requests, so that a late reply to an earlier one is known.
    round: StoredValue<u32>,
    /// An answer that is at hand, should it be asked for.
    known: StoredValue<Option<(Ask, Solved)>>,
    again: Trigger,
    /// One for each of a solve's searches.
    runners: StoredValue<[Rc<Runner>; 2], LocalStorage>,
}

impl Solve {
    pub fn new(store: Store, ask: impl Fn() -> Ask + Send + Sync + 'static) -> Self {
        let solve = Self {
            shown: RwSignal::new(None),
            unbeaten: RwSignal::new(None),
            phase: RwSignal::new(Phase::Running),
            history: RwSignal::default(),
            spent: RwSignal::new(0.0),
            ask: Memo::new(move |_| ask()),
            rival: StoredValue::new(None),
            unsettled: StoredValue::new(None),
            is_settled: StoredValue::new(false),
            round: StoredValue::new(0),
            known: StoredValue::new(None),
            again: Trigger::new(),
            runners: StoredValue::new_local([Program::Solver; 2].map(Runner::new)),
        };
        Effect::new(move || {
            solve.again.track();
            solve.start(store, solve.ask.get());
        });
        on_cleanup(move || solve.cancel_from(0));
        solve
    }

    /// Stops the workers of the searches from the `first` on.
    fn cancel_from(self, first: usize) {
        self.runners
            .try_with_value(|runners| runners[first..].iter().for_each(|runner| runner.cancel()));
    }

    fn start(self, store: Store, ask: Ask) {
        let round = self.next_round();
        if let Some((_, solved)) = self.known.get_value().filter(|(known, _)| *known == ask) {
            self.cancel_from(0);
            self.rival.set_value(Some(ask));
            self.shown.set(Some(solved));
            return self.phase.set(Phase::Done);
        }
        let is_continued = |last: &Ask| {
            Arc::ptr_eq(&last.problem, &ask.problem)
                && ask.method == Method::Flexible
                && last.search.effort < ask.search.effort
        };
        self.rival.write_value().take_if(|last| !is_continued(last));
        self.phase.set(Phase::Running);
        self.unbeaten.set(None);
        self.history.set(Vec::new());
        self.spent.set(0.0);
        self.unsettled.set_value(None);
        // With nothing on the screen yet, any plan is welcome.
        self.is_settled
            .set_value(self.shown.read_untracked().is_none());
        let settling = ask.clone();
        after_ms(SETTLING_MS, move || {
            _ = (self.round.try_get_value() == Some(round)).then(|| self.settle(&settling))
        });
        let searches = Searches::new(&ask.problem, ask.search.options(ask.method));
        let all = searches.standings.searches();
        self.cancel_from(all.len());
        let searches = Rc::new(RefCell::new(searches));
        all.iter()
            .for_each(|&search| self.run(store, round, ask.clone(), search, Rc::clone(&searches)));
    }

    fn run(
        self,
        store: Store,
        round: u32,
        ask: Ask,
        search: portfolio::Search,
        searches: Rc<RefCell<Searches>>,
    ) {
        let request = Request::Solve {
            scenario: Scenario::clone(&ask.problem),
            options: ask.search.options(ask.method),
            search,
        };
        self.runners.get_value()[search as usize].run(request, move |heard| {
            let (ask, searches) = (ask.clone(), Rc::clone(&searches));
            // Decoding a large plan has taken a task's worth of time already.
            apart_if(ask.problem.demands.len() > LIGHT_DEMANDS, move || {
                match (self.round.try_get_value(), heard) {
                    (Some(now), heard) if now == round => {
                        self.hear(store, &ask, search, &mut searches.borrow_mut(), heard)
                    }
                    // While a slider moves, the plan for where it just was is better than none.
                    (Some(_), Heard::Reply(reply))
                        if !self.has_rival()
                            && self.is_running_untracked()
                            && search == portfolio::Search::Main =>
                    {
                        let is_final = matches!(reply, Reply::Solved { .. })
                            && searches.borrow().standings.searches().len() == 1;
                        if let Some(plan) = stand_in(reply) {
                            self.show(&ask, plan, is_final);
                        }
                    }
                    _ => {}
                }
            });
        });
    }

    fn hear(
        self,
        store: Store,
        ask: &Ask,
        search: portfolio::Search,
        searches: &mut Searches,
        heard: Heard<Reply>,
    ) {
        let mut report = |plan, history, spent| {
            let (plan, history) = searches.progress(search, plan, history, spent);
            self.extend_history(history);
            self.spent.set(searches.standings.spent());
            self.unsettled
                .update_value(|unsettled| *unsettled = plan.or(unsettled.take()));
        };
        match heard {
            Heard::Reply(Reply::Progress {
                plan,
                history,
                spent,
                ..
            }) => {
                report(plan, history, spent);
                if self.is_settled.get_value() {
                    self.settle(ask);
                }
            }
            Heard::Reply(Reply::Solved { plan, history }) => {
                report(
                    Some(plan.clone()).filter(|plan| !plan.channels.is_empty()),
                    history,
                    1.0,
                );
                let Some((plan, last_point)) = searches.end(search, plan) else {
                    return;
                };
                self.next_round();
                self.cancel_from(search as usize + 1);
                self.extend_history(last_point.into_iter().collect());
                self.unsettled.set_value(None);
                let is_best = self.is_beaten_by(&plan, true);
                self.end(ask, is_best.then_some(plan), Phase::Done);
            }
            Heard::Reply(Reply::Refused(error)) => self.phase.set(Phase::Failed(error.to_string())),
            Heard::Reply(_) => {}
            Heard::Restarted(message) => store.warn(message),
            Heard::Failed(message) => self.phase.set(Phase::Failed(message)),
        }
    }

    fn settle(self, ask: &Ask) {
        self.is_settled.set_value(true);
        if let Some(plan) = self
            .unsettled
            .write_value()
            .take()
            .filter(|plan| self.is_beaten_by(plan, false))
        {
            self.rival.set_value(None);
            self.show(ask, plan, false);
        }
    }

    fn is_running_untracked(self) -> bool {
        self.phase.get_untracked() == Phase::Running
    }

    fn has_rival(self) -> bool {
        self.rival.read_value().is_some()
    }

    /// A tie goes to a finished search, whose bound is the better one.
    fn is_beaten_by(self, plan: &Plan, wins_ties: bool) -> bool {
        let Some(shown) = self.shown.get_untracked().filter(|_| self.has_rival()) else {
            return true;
        };
        let score = |plan: &Plan| {
            (
                -plan.carried_gbps.unwrap_or(0.0),
                plan.objective.unwrap_or(f64::INFINITY),
            )
        };
        score(plan) < score(&shown.plan) || wins_ties && score(plan) == score(&shown.plan)
    }

    fn end(self, ask: &Ask, best: Option<Plan>, phase: Phase) {
        match best {
            Some(plan) => {
                self.rival.set_value(Some(ask.clone()));
                self.show(ask, plan, true);
            }
            None => self
                .unbeaten
                .set(self.rival.get_value().map(|rival| rival.search)),
        }
        self.phase.set(phase);
    }

    fn show(self, ask: &Ask, plan: Plan, is_final: bool) {
        self.shown.set(Some(Solved {
            scenario: ask.problem.clone(),
            plan: Arc::new(plan),
            faults: Arc::default(),
            is_final,
        }));
    }

    fn extend_history(self, points: Vec<SearchPoint>) {
        self.history.maybe_update(|history| {
            if history.len() > MOST_POINTS {
                *history = history.iter().copied().step_by(2).collect();
            }
            history.extend(&points);
            !points.is_empty()
        });
    }

    fn next_round(self) -> u32 {
        *self.round.write_value() += 1;
        self.round.get_value()
    }

    /// The plan for the problem as it now stands, if there is one yet.
    pub fn current(self) -> Option<Solved> {
        let ask = self.ask.get();
        self.shown
            .get()
            .filter(|solved| solved.is_for(&ask.problem) && solved.plan.method == ask.method)
    }

    /// The same, once its search has ended.
    pub fn finished(self) -> Option<Solved> {
        self.current().filter(|solved| solved.is_final)
    }

    /// The same, or an earlier plan that stands in while its successor is on the way.
    pub fn latest(self) -> Option<Solved> {
        if self.is_running() {
            self.shown.get()
        } else {
            self.current()
        }
    }

    /// Saves the search for `ask`, whose answer is `solved`.
    pub(super) fn remember(self, ask: Ask, solved: Solved) {
        self.known.set_value(Some((ask, solved)));
    }

    pub fn is_running(self) -> bool {
        self.phase.get() == Phase::Running
    }

    /// Ends the search, and keeps its best plan with the last bound that was reported for it.
    pub fn stop(self) {
        if self.phase.get_untracked() != Phase::Running {
            return;
        }
        self.next_round();
        self.cancel_from(0);
        let ask = self.ask.get_untracked();
        self.settle(&ask);
        let best = untrack(|| self.current())
            .filter(|_| !self.has_rival())
            .map(|solved| {
                let mut plan = Plan::clone(&solved.plan);
                if let Some(last) = self
                    .history
                    .read_untracked()
                    .last()
                    .filter(|last| Some(last.objective) == plan.objective)
                {
                    plan.lower_bound = last.lower_bound;
                    plan.gap = words::gap(last);
                    plan.seconds = last.seconds;
                }
                plan.stop = Stop::Request;
                plan
            });
        self.end(&ask, best, Phase::Stopped);
    }

    pub fn retry(self) {
        if matches!(self.phase.get_untracked(), Phase::Failed(_)) {
            self.again.notify();
        }
    }
}

/// The plan of a cancelled search, unless it is among the crude first ones.
fn stand_in(reply: Reply) -> Option<Plan> {
    match reply {
        Reply::Solved { plan, .. } => Some(plan),
        Reply::Progress { plan, seconds, .. } => {
            plan.filter(|_| 1e3 * seconds >= SETTLING_MS / 3.0)
        }
        _ => None,
    }
}
