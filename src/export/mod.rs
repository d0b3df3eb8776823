//! Plans in the forms that other tools read.

#[doc(hidden)]
pub mod columns;
pub(crate) mod csv;
mod gnpy;

pub use csv::channels_csv;
pub use gnpy::gnpy_spectrum;
