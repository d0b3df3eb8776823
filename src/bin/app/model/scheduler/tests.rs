//! The scheduler under scripted events. A plan is known by its objective, and the lower is better.

use gridless::compare::Variant;
use gridless::scenario::generate::tandem;

use super::*;

/// Each has a problem of its own, as after a step of a slider.
fn new_ask() -> Ask {
    Ask {
        problem: Arc::new(tandem(2, 100.0, 1)),
        variant: Variant::Flexible,
        search: Search::default(),
    }
}

fn longer(ticket: &Ticket) -> Ask {
    Ask {
        search: ticket.ask.search.further(false),
        ..ticket.ask.clone()
    }
}

fn plan(objective: f64) -> Plan {
    let mut plan = Plan::default();
    (plan.objective, plan.spectrum_ghz) = (Some(objective), objective);
    (plan.status, plan.carried_gbps) = (gridless::Status::Feasible, Some(300.0));
    plan
}

fn point(seconds: f64, objective: f64, bound: f64) -> SearchPoint {
    SearchPoint {
        seconds,
        objective,
        lower_bound: Some(bound),
    }
}

fn progress(objective: f64, seconds: f64) -> Report {
    Report::Progress {
        plan: Some(plan(objective)),
        history: vec![point(seconds, objective, 0.0)],
        spent: 0.25,
        seconds,
    }
}

fn bounds(history: Vec<SearchPoint>) -> Report {
    Report::Progress {
        plan: None,
        seconds: history.last().unwrap().seconds,
        history,
        spent: 0.5,
    }
}

fn solved(plan: Plan) -> Report {
    let history = Vec::new();
    Report::Solved { plan, history }
}

impl Scheduler {
    /// One that shows a finished plan.
    fn showing(objective: f64) -> (Self, Ticket) {
        let mut scheduler = Self::default();
        let ticket = scheduler.begin(new_ask());
        scheduler.tell(&ticket, solved(plan(objective)));
        (scheduler, ticket)
    }

    #[track_caller]
    fn begin(&mut self, ask: Ask) -> Ticket {
        match self.handle(Event::Asked(ask.clone())) {
            Some(Command::Run(ticket)) if ticket.ask == ask => ticket,
            other => panic!("{other:?} in place of a run"),
        }
    }

    fn begin_settled(&mut self, ask: Ask) -> Ticket {
        let ticket = self.begin(ask);
        self.handle(Event::Settled(ticket.clone()));
        ticket
    }

    fn tell(&mut self, ticket: &Ticket, report: Report) -> Option<Command> {
        self.handle(Event::Heard(ticket.clone(), Box::new(report)))
    }

    fn shown(&self) -> &Solved {
        self.screen.shown.as_ref().unwrap()
    }

    /// The objective on the screen, whether it is final, and the phase.
    fn seen(&self) -> (f64, bool, Phase) {
        let Solved { plan, is_final, .. } = self.shown();
        let phase = self.screen.phase.clone();
        (plan.objective.unwrap(), *is_final, phase)
    }
}

#[test]
fn an_empty_screen_takes_the_first_plan_at_once() {
    let mut scheduler = Scheduler::default();
    let ticket = scheduler.begin(new_ask());
    scheduler.tell(&ticket, progress(90.0, 0.001));
    assert_eq!(scheduler.seen(), (90.0, false, Phase::Running));
    assert_eq!(scheduler.screen.spent, 0.25);

    let mut last = plan(80.0);
    (last.seconds, last.lower_bound) = (2.0, Some(79.0));
    scheduler.tell(&ticket, solved(last));
    assert_eq!(scheduler.seen(), (80.0, true, Phase::Done));
    let history = [point(0.001, 90.0, 0.0), point(2.0, 80.0, 79.0)];
    assert_eq!(scheduler.screen.history, history);
}

#[test]
fn a_young_search_keeps_its_plans_back_until_its_own_timer() {
    let (mut scheduler, first) = Scheduler::showing(50.0);
    let ticket = scheduler.begin(new_ask());
    assert!(scheduler.screen.history.is_empty() && scheduler.screen.spent == 0.0);
    scheduler.tell(&ticket, progress(90.0, 0.01));
    scheduler.tell(&ticket, progress(80.0, 0.1));
    scheduler.tell(&ticket, bounds(vec![point(0.2, 80.0, 60.0)]));
    scheduler.handle(Event::Settled(first));
    assert_eq!(scheduler.seen(), (50.0, true, Phase::Running));

    scheduler.handle(Event::Settled(ticket.clone()));
    assert_eq!(scheduler.seen(), (80.0, false, Phase::Running));
    scheduler.tell(&ticket, progress(70.0, 0.4));
    assert_eq!(scheduler.seen(), (70.0, false, Phase::Running));
}

#[test]
fn a_quick_search_shows_only_its_last_plan() {
    let (mut scheduler, _) = Scheduler::showing(50.0);
    let ticket = scheduler.begin(new_ask());
    scheduler.tell(&ticket, progress(90.0, 0.01));
    scheduler.tell(&ticket, solved(plan(70.0)));
    scheduler.handle(Event::Settled(ticket));
    assert_eq!(scheduler.seen(), (70.0, true, Phase::Done));
}

#[test]
fn while_a_slider_moves_replaced_searches_stand_in_unless_they_are_crude() {
    let (mut scheduler, _) = Scheduler::showing(50.0);
    let [old, new] = [new_ask(), new_ask()].map(|ask| scheduler.begin(ask));
    scheduler.tell(&old, progress(90.0, 0.01));
    assert_eq!(scheduler.seen(), (50.0, true, Phase::Running));
    scheduler.tell(&old, progress(80.0, 0.15));
    assert_eq!(scheduler.seen(), (80.0, false, Phase::Running));
    scheduler.tell(&old, solved(plan(70.0)));
    assert_eq!(scheduler.seen(), (70.0, true, Phase::Running));
    assert!(scheduler.shown().answers(&old.ask) && !scheduler.shown().answers(&new.ask));
    assert!(scheduler.screen.history.is_empty() && scheduler.screen.spent == 0.0);

    scheduler.tell(&new, solved(plan(75.0)));
    assert_eq!(scheduler.seen(), (75.0, true, Phase::Done));
}

#[test]
fn a_late_reply_never_replaces_a_newer_plan_or_fails_a_newer_search() {
    let mut scheduler = Scheduler::default();
    let [old, new] = [new_ask(), new_ask()].map(|ask| scheduler.begin(ask));
    scheduler.tell(&new, progress(90.0, 0.01));
    for report in [
        solved(plan(10.0)),
        Report::Restarted("again".into()),
        Report::Failed("broken".into()),
    ] {
        assert_eq!(scheduler.tell(&old, report), None);
        assert_eq!(scheduler.seen(), (90.0, false, Phase::Running));
    }
}

#[test]
fn a_longer_search_is_shown_once_it_beats_its_rival() {
    let (mut scheduler, first) = Scheduler::showing(50.0);
    let ticket = scheduler.begin_settled(longer(&first));
    scheduler.tell(&first, solved(plan(99.0)));
    for (objective, seconds) in [(90.0, 1.0), (50.0, 2.0)] {
        scheduler.tell(&ticket, progress(objective, seconds));
        assert_eq!(scheduler.seen(), (50.0, true, Phase::Running));
    }
    scheduler.tell(&ticket, progress(49.0, 3.0));
    assert_eq!(scheduler.seen(), (49.0, false, Phase::Running));
    scheduler.tell(&ticket, solved(plan(48.0)));
    assert_eq!(scheduler.seen(), (48.0, true, Phase::Done));
    assert_eq!(scheduler.screen.unbeaten, None);
}

#[test]
fn longer_searches_that_lose_name_the_one_that_gave_the_plan() {
    let (mut scheduler, first) = Scheduler::showing(50.0);
    let mut narrow_by_blocking = plan(40.0);
    narrow_by_blocking.carried_gbps = Some(200.0);
    let mut ticket = first.clone();
    for loser in [plan(51.0), narrow_by_blocking, Plan::default()] {
        ticket = scheduler.begin(longer(&ticket));
        assert_eq!(scheduler.screen.unbeaten, None);
        scheduler.tell(&ticket, solved(loser));
        assert_eq!(scheduler.seen(), (50.0, true, Phase::Done));
        assert_eq!(scheduler.screen.unbeaten, Some(first.ask.search));
    }
}

#[test]
fn a_longer_search_that_ties_brings_its_bound() {
    let (mut scheduler, first) = Scheduler::showing(50.0);
    let ticket = scheduler.begin(longer(&first));
    let mut tie = plan(50.0);
    tie.lower_bound = Some(49.9);
    scheduler.tell(&ticket, solved(tie));
    assert_eq!(scheduler.shown().plan.lower_bound, Some(49.9));
    assert_eq!(scheduler.screen.unbeaten, None);
}

#[test]
fn only_more_effort_on_the_same_flexible_problem_has_a_rival() {
    use Variant::{Fixed, Flexible};
    for (methods, effort, is_same_problem) in [
        ([Flexible, Flexible], 4.0, false),
        ([Flexible, Flexible], 0.5, true),
        ([Fixed, Fixed], 4.0, true),
        ([Fixed, Flexible], 4.0, true),
        ([Flexible, Fixed], 4.0, true),
    ] {
        let [mut first, mut second] = [new_ask(), new_ask()];
        [first.variant, second.variant] = methods;
        second.search.effort = effort;
        if is_same_problem {
            second.problem = first.problem.clone();
        }
        let mut scheduler = Scheduler::default();
        for (ask, objective) in [(first, 50.0), (second, 60.0)] {
            let ticket = scheduler.begin(ask);
            scheduler.tell(&ticket, solved(plan(objective)));
        }
        assert_eq!(scheduler.seen().0, 60.0, "{methods:?} at {effort}");
    }
}

#[test]
fn a_stop_keeps_the_best_plan_with_its_last_bound_and_hears_no_more() {
    let (mut scheduler, _) = Scheduler::showing(50.0);
    let ticket = scheduler.begin(new_ask());
    scheduler.tell(&ticket, progress(80.0, 0.1));
    scheduler.tell(&ticket, bounds(vec![point(0.2, 80.0, 60.0)]));
    assert_eq!(scheduler.handle(Event::Stop), Some(Command::Cancel));
    scheduler.tell(&ticket, solved(plan(70.0)));
    assert_eq!(scheduler.seen(), (80.0, true, Phase::Stopped));
    let plan = &scheduler.shown().plan;
    assert_eq!(
        (plan.lower_bound, plan.gap, plan.seconds, plan.stop),
        (Some(60.0), Some(0.25), 0.2, Stop::Request)
    );
}

#[test]
fn a_stop_takes_no_bound_that_is_for_another_plan() {
    let mut scheduler = Scheduler::default();
    let ticket = scheduler.begin(new_ask());
    scheduler.tell(&ticket, progress(80.0, 0.1));
    scheduler.tell(&ticket, bounds(vec![point(0.2, 70.0, 60.0)]));
    scheduler.handle(Event::Stop);
    assert_eq!(scheduler.shown().plan.lower_bound, None);
}

#[test]
fn a_stop_with_nothing_better_leaves_the_earlier_plan_as_it_was() {
    for is_longer in [false, true] {
        let (mut scheduler, first) = Scheduler::showing(50.0);
        let before = scheduler.shown().clone();
        let ticket = scheduler.begin(if is_longer { longer(&first) } else { new_ask() });
        if is_longer {
            scheduler.tell(&ticket, progress(60.0, 0.1));
        }
        scheduler.handle(Event::Stop);
        scheduler.tell(&first, solved(plan(10.0)));
        assert_eq!(*scheduler.shown(), before);
        assert_eq!(scheduler.screen.phase, Phase::Stopped);
        let unbeaten = is_longer.then_some(first.ask.search);
        assert_eq!(scheduler.screen.unbeaten, unbeaten);
    }
}

#[test]
fn a_finished_search_can_be_neither_stopped_nor_retried() {
    let (mut scheduler, _) = Scheduler::showing(50.0);
    for event in [Event::Stop, Event::Retry] {
        assert_eq!(scheduler.handle(event), None);
        assert_eq!(scheduler.seen(), (50.0, true, Phase::Done));
    }
}

#[test]
fn a_failed_search_keeps_its_plan_and_is_retried_as_a_new_run() {
    let (mut scheduler, _) = Scheduler::showing(50.0);
    let failed = scheduler.begin(new_ask());
    scheduler.tell(&failed, progress(90.0, 0.01));
    scheduler.tell(&failed, Report::Failed("broken".into()));
    assert_eq!(scheduler.handle(Event::Stop), None);
    let phase = Phase::Failed("broken".into());
    assert_eq!(scheduler.seen(), (90.0, false, phase));

    let Some(Command::Run(again)) = scheduler.handle(Event::Retry) else {
        panic!("no new run")
    };
    assert_eq!(again.ask, failed.ask);
    scheduler.tell(&failed, Report::Failed("late".into()));
    assert_eq!(scheduler.screen.phase, Phase::Running);
    scheduler.tell(&again, solved(plan(70.0)));
    assert_eq!(scheduler.seen(), (70.0, true, Phase::Done));
}

#[test]
fn a_restarted_worker_warns_and_turns_back_neither_plan_nor_history() {
    let mut scheduler = Scheduler::default();
    let ticket = scheduler.begin(new_ask());
    scheduler.tell(&ticket, progress(70.0, 1.0));
    let command = scheduler.tell(&ticket, Report::Restarted("again".into()));
    assert_eq!(command, Some(Command::Warn("again".into())));
    scheduler.tell(&ticket, progress(90.0, 0.01));
    assert_eq!(scheduler.seen(), (70.0, false, Phase::Running));
    assert_eq!(scheduler.screen.history, [point(1.0, 70.0, 0.0)]);
}

#[test]
fn a_known_answer_needs_no_search_and_ends_the_running_one() {
    let (other, known) = Scheduler::showing(50.0);
    let mut scheduler = Scheduler::default();
    scheduler.handle(Event::Known(known.ask.clone(), other.shown().clone()));
    let running = scheduler.begin(new_ask());
    let command = scheduler.handle(Event::Asked(known.ask.clone()));
    assert_eq!(command, Some(Command::Cancel));
    scheduler.tell(&running, solved(plan(10.0)));
    assert_eq!(scheduler.seen(), (50.0, true, Phase::Done));

    let ticket = scheduler.begin(longer(&known));
    scheduler.tell(&ticket, solved(plan(60.0)));
    assert_eq!(scheduler.shown(), other.shown());
}

#[test]
fn a_long_history_is_thinned_and_keeps_its_span() {
    let mut scheduler = Scheduler::default();
    let ticket = scheduler.begin(new_ask());
    let points: Vec<_> = (0..20_000).map(|k| point(k.into(), 9.0, 1.0)).collect();
    for batch in points.chunks(333) {
        scheduler.tell(&ticket, bounds(batch.to_vec()));
        let history = &scheduler.screen.history;
        assert!(history.len() <= MOST_POINTS && history.last() == batch.last());
        assert_eq!(history[0], points[0]);
    }
}
