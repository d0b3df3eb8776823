//! Decides when a solve runs and which of its plans is shown. It has no clock and no worker:
//! [`Event`]s go in, and a [`Screen`] and [`Command`]s come out.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use gridless::Plan;
use gridless::chart::SearchPoint;
use gridless::plan::{Fault, Stop};

use super::search::Search;
use super::solved::{Ask, Solved};
use super::words;

/// A search's first plans are crude. One that ends within this time shows only its last, so that
/// the chart does not jump at each step of a slider.
pub const SETTLING_MS: f64 = 300.0;
/// A replaced search's plan is too crude to stand in before this time.
const STAND_IN_SECONDS: f64 = 0.1;
/// A long search's history is thinned when it has more.
const MOST_POINTS: usize = 2_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Phase {
    #[default]
    Running,
    Done,
    Stopped,
    Failed(String),
}

/// Names one run of a worker, so that a late reply to an earlier one is known.
#[derive(Clone, Debug, PartialEq)]
pub struct Ticket {
    pub ask: Ask,
    number: u32,
}

pub enum Event {
    Asked(Ask),
    /// The answer is at hand, should it be asked for.
    Known(Ask, Solved),
    /// [`SETTLING_MS`] have passed since the run began.
    Settled(Ticket),
    Heard(Ticket, Box<Report>),
    Stop,
    Retry,
}

/// What a run's worker says. Each `history` continues the last.
pub enum Report {
    Progress {
        /// There when it has improved.
        plan: Option<Plan>,
        history: Vec<SearchPoint>,
        spent: f64,
        seconds: f64,
    },
    Solved {
        plan: Plan,
        history: Vec<SearchPoint>,
    },
    /// The lit channels do not work, and this is their plan.
    Faulty {
        plan: Plan,
        faults: Vec<Fault>,
    },
    /// The worker broke, and another starts the run over.
    Restarted(String),
    Failed(String),
}

#[derive(Debug, PartialEq)]
pub enum Command {
    /// Solve in place of any earlier run, and send [`Event::Settled`] in time.
    Run(Ticket),
    Cancel,
    Warn(String),
}

/// What the page shows of a solve.
#[derive(Default)]
pub struct Screen {
    /// It may be for an earlier problem.
    pub shown: Option<Solved>,
    /// The search that gave `shown`, if a longer one then found nothing better.
    pub unbeaten: Option<Search>,
    pub phase: Phase,
    pub history: Vec<SearchPoint>,
    /// The share of the budget that is spent.
    pub spent: f64,
}

#[derive(Default)]
pub struct Scheduler {
    screen: Screen,
    /// The last that was asked. It is live while the phase is `Running`.
    run: Option<Run>,
    /// The search that has ended and gave `shown`. A longer one must beat its plan to be shown.
    rival: Option<Ask>,
    known: Option<(Ask, Solved)>,
}

struct Run {
    ticket: Ticket,
    best: Option<Arc<Plan>>,
    /// It is old enough to show its plans as they come.
    is_settled: bool,
}

impl Scheduler {
    pub fn screen(&self) -> &Screen {
        &self.screen
    }

    pub fn handle(&mut self, event: Event) -> Option<Command> {
        match event {
            Event::Asked(ask) => return Some(self.start(ask)),
            Event::Known(ask, solved) => self.known = Some((ask, solved)),
            Event::Settled(ticket) if self.is_live(&ticket) => self.settle(),
            Event::Heard(ticket, report) if self.is_live(&ticket) => {
                return self.hear(&ticket.ask, *report);
            }
            Event::Heard(ticket, report) => self.hear_late(&ticket.ask, *report),
            Event::Stop if self.screen.phase == Phase::Running => {
                self.stop(&self.ask()?);
                return Some(Command::Cancel);
            }
            Event::Retry if matches!(self.screen.phase, Phase::Failed(_)) => {
                return Some(self.start(self.ask()?));
            }
            Event::Settled(_) | Event::Stop | Event::Retry => {}
        }
        None
    }

    fn ask(&self) -> Option<Ask> {
        Some(self.run.as_ref()?.ticket.ask.clone())
    }

    fn is_live(&self, ticket: &Ticket) -> bool {
        self.screen.phase == Phase::Running
            && self.run.as_ref().is_some_and(|run| run.ticket == *ticket)
    }

    fn start(&mut self, ask: Ask) -> Command {
        let number = self.run.as_ref().map_or(0, |run| run.ticket.number + 1);
        let ticket = Ticket { ask, number };
        self.screen = Screen {
            shown: self.screen.shown.take(),
            ..Screen::default()
        };
        self.run = Some(Run {
            ticket: ticket.clone(),
            best: None,
            // With nothing on the screen yet, any plan is welcome.
            is_settled: self.screen.shown.is_none(),
        });
        if let Some((ask, solved)) = self.known.clone().filter(|(ask, _)| *ask == ticket.ask) {
            (self.screen.shown, self.screen.phase) = (Some(solved), Phase::Done);
            self.rival = Some(ask);
            return Command::Cancel;
        }
        self.rival.take_if(|rival| !ticket.ask.continues(rival));
        Command::Run(ticket)
    }

    fn hear(&mut self, ask: &Ask, report: Report) -> Option<Command> {
        match report {
            Report::Progress {
                plan,
                history,
                spent,
                ..
            } => {
                self.extend_history(history);
                self.screen.spent = spent;
                let run = self.run.as_mut()?;
                // A restarted worker repeats its first plans.
                let is_news = |plan: &Plan| {
                    (run.best.as_ref()).is_none_or(|best| !best.is_better_than(plan, &ask.problem))
                };
                run.best = Some(Arc::new(plan.filter(is_news)?));
                if run.is_settled {
                    self.settle();
                }
            }
            Report::Solved { plan, history } => {
                self.extend_history(history);
                let seconds = self.last_seconds().max(plan.seconds);
                self.extend_history(plan.objective.map(|objective| SearchPoint {
                    seconds,
                    objective,
                    lower_bound: plan.lower_bound,
                }));
                self.screen.spent = 1.0;
                // A tie goes to the longer search, whose bound is the better one.
                let wins = self
                    .rival_plan()
                    .is_none_or(|rival| !rival.is_better_than(&plan, &ask.problem));
                self.end(ask, wins.then_some(plan), Phase::Done);
            }
            Report::Faulty { plan, faults } => {
                let solved = Solved::new(ask, Arc::new(plan));
                self.screen.shown = Some(Solved {
                    faults: faults.into(),
                    ..solved
                });
                (self.screen.phase, self.rival) = (Phase::Done, None);
            }
            Report::Restarted(message) => return Some(Command::Warn(message)),
            Report::Failed(message) => {
                self.settle();
                self.screen.phase = Phase::Failed(message);
            }
        }
        None
    }

    /// While a slider moves, the plan for where it just was is better than none.
    fn hear_late(&mut self, ask: &Ask, report: Report) {
        let has_own_plan = self.run.as_ref().is_some_and(|run| run.best.is_some());
        if self.screen.phase != Phase::Running || self.rival.is_some() || has_own_plan {
            return;
        }
        match report {
            Report::Solved { plan, .. } => self.show(ask, Arc::new(plan), true),
            Report::Progress {
                plan: Some(plan),
                seconds,
                ..
            } if seconds >= STAND_IN_SECONDS => self.show(ask, Arc::new(plan), false),
            _ => {}
        }
    }

    /// Shows the run's best plan, unless it has yet to beat its rival.
    fn settle(&mut self) {
        let Some(run) = &mut self.run else { return };
        run.is_settled = true;
        let (ask, best) = (run.ticket.ask.clone(), run.best.clone());
        let wins = |best: &Arc<Plan>| {
            self.rival_plan()
                .is_none_or(|rival| best.is_better_than(rival, &ask.problem))
        };
        if let Some(best) = best.filter(wins) {
            self.rival = None;
            self.show(&ask, best, false);
        }
    }

    /// Keeps the best plan, with the last bound that was reported for it.
    fn stop(&mut self, ask: &Ask) {
        self.settle();
        let Screen { shown, history, .. } = &self.screen;
        let own = shown
            .as_ref()
            .filter(|shown| self.rival.is_none() && shown.answers(ask));
        let best = own.map(|shown| {
            let mut plan = Plan::clone(&shown.plan);
            let is_for_plan = |last: &&SearchPoint| Some(last.objective) == plan.objective;
            if let Some(last) = history.last().filter(is_for_plan) {
                plan.lower_bound = last.lower_bound;
                plan.gap = words::gap(last);
                plan.seconds = last.seconds;
            }
            plan.stop = Stop::Request;
            plan
        });
        self.end(ask, best, Phase::Stopped);
    }

    fn end(&mut self, ask: &Ask, best: Option<Plan>, phase: Phase) {
        match best {
            Some(plan) => {
                self.rival = Some(ask.clone());
                self.show(ask, Arc::new(plan), true);
            }
            None => self.screen.unbeaten = self.rival.as_ref().map(|rival| rival.search),
        }
        self.screen.phase = phase;
    }

    fn rival_plan(&self) -> Option<&Plan> {
        let shown = self.rival.as_ref().and(self.screen.shown.as_ref())?;
        Some(&shown.plan)
    }

    fn show(&mut self, ask: &Ask, plan: Arc<Plan>, is_final: bool) {
        self.screen.shown = Some(Solved {
            is_final,
            ..Solved::new(ask, plan)
        });
    }

    fn last_seconds(&self) -> f64 {
        self.screen.history.last().map_or(0.0, |last| last.seconds)
    }

    fn extend_history(&mut self, points: impl IntoIterator<Item = SearchPoint>) {
        // A restarted worker's clock starts again.
        let since = self.last_seconds();
        let history = &mut self.screen.history;
        history.extend(points.into_iter().filter(|point| point.seconds >= since));
        while history.len() > MOST_POINTS {
            // The last point stays: it has the bound that a stop keeps.
            let last = history.pop();
            *history = history.iter().copied().step_by(2).chain(last).collect();
        }
    }
}
