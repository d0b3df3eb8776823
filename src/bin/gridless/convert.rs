//! The commands that read and write other tools' files.

use crate::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: &Command) -> Outcome {
    match *command {}
}
