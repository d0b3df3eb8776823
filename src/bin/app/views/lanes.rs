//! What the charts against frequency share: where their plans come from, their zoom and their tips.

use gridless::chart::Lane;
use gridless::compare::Variant;
use gridless::plan::Stop;
use gridless::scenario::Demand;
use leptos::prelude::*;

use crate::model::lessons::Lesson;
use crate::model::number::{count, fixed};
use crate::model::view::Tab;
use crate::model::{coach, words};
use crate::state::{Solved, State};
use crate::widgets::Window;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Baseline,
    Flexible,
    Hand,
}

impl Source {
    pub(super) fn solved(self, State { plans, .. }: State) -> Option<Solved> {
        match self {
            Self::Baseline => plans.baseline.latest(),
            Self::Flexible => plans.flexible.latest(),
            Self::Hand => plans.by_hand.shown.get(),
        }
    }

    pub(super) fn is_current(self, State { plans, .. }: State) -> bool {
        match self {
            Self::Baseline => plans.baseline.current().is_some(),
            Self::Flexible => plans.flexible.current().is_some(),
            Self::Hand => plans.inspected_now().is_some(),
        }
    }

    /// Lit channels alone look the same under every method.
    pub(super) fn is_shown(self, State { store, plans, .. }: State) -> bool {
        let is_all_lit = || {
            let demands = &store.problem.get().demands;
            !demands.is_empty() && demands.iter().all(Demand::is_lit)
                || plans.flexible.faulty().is_some()
        };
        match self {
            Self::Baseline => plans.pin.read().is_some() || !is_all_lit(),
            Self::Flexible => !store.hides_solution.get(),
            Self::Hand => true,
        }
    }

    pub(super) fn name(self, solved: &Solved) -> String {
        match (self, solved.variant) {
            (Self::Hand, _) => "Your plan".to_owned(),
            _ if !solved.faults.is_empty() => "Lit channels".to_owned(),
            (Self::Baseline, Variant::Flexible) => "Pinned".to_owned(),
            (_, variant) => words::plan_name(&solved.scenario, variant),
        }
    }

    /// Its name and how it fares, which is no verdict unless its search has run to its end.
    pub(super) fn title(self, solved: &Solved) -> String {
        let outcome = match solved.is_final && solved.plan.stop != Stop::Request {
            true => match coach::failing_count(&solved.plan, &solved.faults) {
                failing @ 1.. if !solved.faults.is_empty() => format!(
                    "fails on {failing} of {}",
                    count(solved.plan.channels.len(), "channel")
                ),
                _ if self == Self::Hand && solved.plan.channels.is_empty() => "empty".to_owned(),
                _ => words::outcome(&solved.plan),
            },
            false if solved.plan.channels.is_empty() => "searching".to_owned(),
            false => format!("{} so far", words::ghz(solved.plan.spectrum_ghz)),
        };
        format!("{}: {outcome}", self.name(solved))
    }
}

pub(super) fn lane(State { store, plans, .. }: State, solved: &Solved) -> Lane<'_> {
    let is_about_order = store.tab.get() == Tab::Lessons
        && store.view.read_untracked().lesson == Some(Lesson::Order);
    Lane {
        selected: plans.marked_in(solved),
        faulty: solved.faulty_demands(),
        cut: store.view.read().cut,
        tells_length: is_about_order,
        ..Lane::new(&solved.scenario, &solved.plan)
    }
}

pub(super) fn shared_window(State { store, .. }: State) -> Window {
    let show = Callback::new(move |range| store.view.update(|view| view.zoom_ghz = range));
    Window {
        range: store.watch(|view| view.zoom_ghz).into(),
        show,
    }
}

pub(super) fn channel_tip(solved: &Solved, index: usize) -> Option<String> {
    let channel = solved.plan.channels.get(index)?;
    Some(format!(
        "{}{}\n{}, {}, margin {} dB",
        words::channel_name(channel),
        if channel.lit { ", already lit" } else { "" },
        channel.format,
        words::ghz(channel.bandwidth_ghz),
        fixed(channel.margin_db, 2)
    ))
}
