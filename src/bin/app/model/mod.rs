//! The page's logic, apart from any browser. `cargo test --test page` runs its tests.

pub mod address;
pub mod assumptions;
pub mod dials;
pub mod edit;
pub mod hand;
pub mod history;
pub mod layout;
pub mod lessons;
pub mod number;
pub mod presets;
pub mod sketch;
pub mod study_form;
pub mod view;
pub mod words;
