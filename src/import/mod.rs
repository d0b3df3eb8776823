//! Other tools' files into a scenario.
