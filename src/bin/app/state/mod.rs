//! The page's signals. Data flows one way: an edit changes the [`Store`], workers turn that into
//! [`Plans`], and the views show both.

mod answer;
mod by_hand;
mod class;
mod import;
mod location;
mod plans;
mod protect;
mod solve;
mod stepper;
mod steps;
mod store;
mod study;

pub use crate::model::scheduler::Phase;
pub use crate::model::solved::{Ask, Solved};
pub use answer::answer;
pub use by_hand::ByHand;
pub use class::Class;
pub use import::{Import, Report};
pub use location::{Location, link_to};
pub use plans::{Explained, Plans};
pub use protect::BackupSearch;
pub use solve::Solve;
pub use stepper::{Moment, Stepper};
pub use steps::Steps;
pub use store::{Edit, Notice, Question, Store};
pub use study::StudyRun;

/// All of the state, for any component to take.
#[derive(Clone, Copy)]
pub struct State {
    pub store: Store,
    pub location: Location,
    pub plans: Plans,
    pub study: StudyRun,
    pub import: Import,
    pub class: Class,
    pub backups: BackupSearch,
}

impl State {
    /// Reads the address, starts the first solve, and provides the state to every component below.
    pub fn provide() -> Self {
        let store = Store::new();
        let plans = Plans::new(store);
        let location = Location::new(store, plans.search);
        let state = Self {
            store,
            location,
            plans,
            study: StudyRun::new(store),
            import: Import::new(store),
            class: Class::new(store),
            backups: BackupSearch::new(store),
        };
        leptos::prelude::provide_context(state);
        state
    }

    pub fn get() -> Self {
        leptos::prelude::use_context().expect("App provides the state before it shows anything")
    }
}
