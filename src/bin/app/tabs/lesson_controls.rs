//! The controls that only a lesson has.

use gridless::compare::Variant;
use leptos::prelude::*;

use crate::model::fragmentation::{LAST_MONTH, Stage, moved};
use crate::model::hand;
use crate::model::lessons::Arrangement;
use crate::model::number::{fixed, rounded};
use crate::model::routing_lessons::{SLOT_GBPS, orders, set_protection};
use crate::model::selection::ChannelId;
use crate::model::words::{ghz, traffic};
use crate::state::State;
use crate::widgets::{Choice, Segments, Slider, Travel};

pub(super) const POWER_RANGE_DB: f64 = 5.0;

/// Moves the power of every channel away from the solver's.
#[component]
pub(super) fn PowerSlider() -> impl IntoView {
    let plans = State::get().plans;
    let offset_db = Memo::new(move |_| {
        let own = plans.by_hand.placements.get()?;
        let solved = plans.flexible.current()?;
        Some(rounded(
            10.0 * (own.first()?.psd_uw_ghz / solved.plan.channels.first()?.psd_uw_ghz).log10(),
            2,
        ))
    });
    let text = Signal::derive(move || {
        offset_db
            .get()
            .map(|db| format!("{} dB from the solver's", fixed(db, 2)))
            .unwrap_or_default()
    });
    let commit = move |db: f64| {
        if let Some(solved) = untrack(|| plans.flexible.current()) {
            plans.by_hand.edit(Some("power"), |scenario, placements| {
                *placements = hand::from_plan(scenario, &solved.plan);
                placements
                    .iter_mut()
                    .for_each(|placement| placement.amplify(db));
            });
        }
        Ok(())
    };
    view! {
        <Slider
            label="Power"
            travel=Travel { least: -POWER_RANGE_DB, step: 0.25, usual_end: POWER_RANGE_DB }
            value=offset_db
            text
            commit=Callback::new(commit)
        />
    }
}

#[component]
pub(super) fn GuardSlider() -> impl IntoView {
    let store = State::get().store;
    let guard_ghz = move || store.problem.get().limits.guard_ghz;
    let commit = move |guard_ghz| {
        store.edit(Some("limits.guard_ghz"), |scenario| {
            scenario.limits.guard_ghz = guard_ghz
        })
    };
    view! {
        <Slider
            label="Guard band"
            travel=Travel { least: 0.0, step: 1.0, usual_end: 40.0 }
            value=Signal::derive(move || Some(guard_ghz()))
            text=Signal::derive(move || ghz(guard_ghz()))
            commit=Callback::new(commit)
        />
    }
}

#[component]
pub(super) fn OrderSwitch() -> impl IntoView {
    const ORDERS: [Arrangement; 3] = [
        Arrangement::Grouped,
        Arrangement::Interleaved,
        Arrangement::Opposed,
    ];
    let store = State::get().store;
    let chosen = Memo::new(move |_| {
        ORDERS
            .iter()
            .position(|order| order.applied(&store.problem.get()) == *store.problem.get())
    });
    let choose =
        Callback::new(move |index: usize| store.act(|scenario| ORDERS[index].apply(scenario)));
    view! { <Segments label="Order" texts=vec!["Grouped", "Interleaved", "Links disagree"] chosen choose /> }
}

#[component]
pub(super) fn MonthControls() -> impl IntoView {
    let store = State::get().store;
    let stage = Memo::new(move |_| Stage::of(&store.problem.get()));
    let show = move |stage: Stage| {
        store.relight(Some("month"), |scenario| {
            scenario.demands = stage.scenario().demands
        })
    };
    let present = move || stage.get_untracked().unwrap_or(Stage::FIRST);
    let set_month = move |month: f64| {
        store.view.update(|view| view.channel = None);
        show(Stage {
            month: (month as usize).clamp(1, LAST_MONTH),
            is_replanned: false,
        })
    };
    let choose = move |index: usize| {
        let stage = Stage {
            is_replanned: index == 1,
            ..present()
        };
        store.report(show(stage));
        let moved = moved(&stage.scenario()).first().copied();
        store
            .view
            .update(|view| view.channel = moved.map(ChannelId::first_of));
    };
    view! {
        <Slider
            label="Month"
            travel=Travel { least: 1.0, step: 1.0, usual_end: LAST_MONTH as f64 }
            value=Signal::derive(move || Some(stage.get().unwrap_or(Stage::FIRST).month as f64))
            text=Signal::derive(move || stage.get().map(Stage::text).unwrap_or_default())
            commit=Callback::new(set_month)
        />
        <div class:idle=move || stage.get().is_none_or(|stage| stage.month < LAST_MONTH)>
            <Segments
                label="Channels"
                texts=vec!["As they came", "Make room"]
                chosen=Signal::derive(move || stage.get().map(|stage| usize::from(stage.is_replanned)))
                choose=Callback::new(choose)
            />
        </div>
    }
}

/// Lets the fixed grid fill its slots with the traffic of several demands.
#[component]
pub(super) fn MergeSwitch() -> impl IntoView {
    const VARIANTS: [Variant; 2] = [Variant::Fixed, Variant::Merged];
    let store = State::get().store;
    let chosen = store.watch(|view| VARIANTS.iter().position(|variant| *variant == view.compare));
    let choose = Callback::new(move |index: usize| {
        store.view.update(|view| view.compare_with(VARIANTS[index]))
    });
    view! { <Segments label="Demands on the fixed grid" texts=vec!["A slot each", "Demands merged"] chosen choose /> }
}

/// The rate and the end of the last demand.
#[component]
pub(super) fn NewcomerControls() -> impl IntoView {
    const ENDS: [&str; 3] = ["B", "C", "D"];
    let store = State::get().store;
    let newcomer = move || store.problem.get().demands.last().cloned();
    let set_rate = move |gbps| {
        store.edit(Some("rate"), |scenario| {
            scenario
                .demands
                .last_mut()
                .into_iter()
                .for_each(|it| it.gbps = gbps)
        })
    };
    let set_end = move |index: usize| {
        store.act(|scenario| {
            scenario
                .demands
                .last_mut()
                .into_iter()
                .for_each(|it| ENDS[index].clone_into(&mut it.to))
        })
    };
    view! {
        <Slider
            label="Data rate"
            travel=Travel { least: SLOT_GBPS, step: SLOT_GBPS, usual_end: 5.0 * SLOT_GBPS }
            value=Signal::derive(move || newcomer().map(|it| it.gbps))
            text=Signal::derive(move || newcomer().map(|it| traffic(it.gbps)).unwrap_or_default())
            commit=Callback::new(set_rate)
        />
        <Segments
            label="Route"
            texts=vec!["A to B", "A to C", "A to D"]
            chosen=Signal::derive(move || newcomer().and_then(|it| ENDS.iter().position(|end| *end == it.to)))
            choose=Callback::new(set_end)
        />
    }
}

#[component]
pub(super) fn ArrivalSwitch() -> impl IntoView {
    let store = State::get().store;
    let chosen = Memo::new(move |_| {
        orders()
            .iter()
            .position(|order| *order == store.problem.get().demands)
    });
    let choose = Callback::new(move |index: usize| {
        store.act(|scenario| scenario.demands.clone_from(&orders()[index]))
    });
    view! { <Segments label="Order" texts=vec!["As listed", "Wide first", "Narrow first"] chosen choose /> }
}

#[component]
pub(super) fn ProtectionControls() -> impl IntoView {
    let store = State::get().store;
    let chosen = Memo::new(move |_| {
        Some(usize::from(
            store
                .problem
                .get()
                .demands
                .iter()
                .any(|it| it.protection.is_some()),
        ))
    });
    let choose = Callback::new(move |index: usize| {
        store.act(|scenario| set_protection(scenario, index == 1))
    });
    let options = Signal::derive(move || {
        let links = store.problem.get().links.clone().into_iter().enumerate();
        let links =
            links.map(|(index, link)| (index.to_string(), format!("{} – {}", link.from, link.to)));
        [(String::new(), "No link".to_owned())]
            .into_iter()
            .chain(links)
            .collect()
    });
    let cut = store.watch(|view| view.cut.map(|link| link.to_string()).unwrap_or_default());
    let set_cut = Callback::new(move |link: String| {
        store.view.update(|view| view.cut = link.parse().ok());
        Ok(())
    });
    view! {
        <div class="inline"><Choice label="Cut" options value=cut commit=set_cut /></div>
        <Segments label="Protection" texts=vec!["Unprotected", "Protected"] chosen choose />
    }
}
