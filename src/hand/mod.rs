//! Plans made by hand: how links and files hold them, what helps them, and how they are marked.

mod mail;
mod marking;
mod placement;
mod powers;
mod remedy;
mod routes;
mod saved;

pub use mail::links_in;
pub use marking::{Mark, Signature, draft, handed_in, mark, mark_class, marks_csv, problem};
pub use placement::{Placement, channels, fits_limit, from_plan, from_text, to_text, walk};
pub use powers::best_psds;
pub use remedy::{Remedy, remedy};
pub use routes::{first_channels, routes};
pub use saved::{Saved, placements_in};

#[cfg(test)]
mod tests;
