//! The page's logic, apart from any browser. `cargo test --test page` runs its tests.

pub mod address;
pub mod assumptions;
pub mod axis;
pub mod carry;
pub mod coach;
pub mod dials;
pub mod document;
pub mod edit;
pub mod exercises;
pub mod hand;
pub mod history;
pub mod layout;
pub mod lessons;
pub mod line;
pub mod number;
pub mod pin;
pub mod presets;
pub mod rows;
pub mod search;
pub mod selection;
pub mod sketch;
pub mod study_form;
pub mod terms;
pub mod view;
pub mod words;
