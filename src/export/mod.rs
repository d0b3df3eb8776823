//! Plans in the forms that other tools read.

pub(crate) mod csv;

pub use csv::channels_csv;
