//! One pass over the files, and what it tells the next.
//!
//! Some files can be read only in the light of the others. A table of bare numbers is the network
//! if no other file is, and traffic otherwise. An amplifier site is a node if a demand ends there.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::notes::Notes;
use super::parts::Part;
use super::text::squash;
use super::{Meaning, Options, Setting};
use crate::error::{Error, quote, suggest};

/// What a column or a matrix was taken to hold, for a form that lets the user choose otherwise.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Column {
    /// The name of its file or sheet.
    pub table: String,
    /// Its heading, or else words for it.
    pub label: String,
    /// Its first values.
    pub examples: String,
    /// What [`Options::columns`] calls it.
    pub key: String,
    pub is_matrix: bool,
    /// Absent where the user has to say.
    pub meaning: Option<Meaning>,
}

/// How much a table that could be traffic looks like a network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    Faint,
    Fair,
    Good,
    Strong,
}

/// What a table that could be links or traffic is taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Links,
    Traffic,
    /// Another such table looks as much like the network.
    Ask,
}

/// What earlier passes have found.
#[derive(Default, PartialEq)]
pub(super) struct Clues {
    /// For each table that could be links or traffic, in the order in which they are met.
    verdicts: Vec<Verdict>,
    /// The amplifier sites at which a demand ends, in lower case.
    demand_ends: HashSet<String>,
}

pub(super) struct Reading<'a> {
    pub options: &'a Options,
    pub notes: Notes,
    pub columns: Vec<Column>,
    /// The name of the file that is being read.
    pub file: &'a str,
    /// A table with names in it became the network only because no other file holds one.
    pub network_may_be_traffic: bool,
    clues: &'a Clues,
    undecided: Vec<Likeness>,
    amplifier_sites: HashSet<String>,
    used_choices: HashSet<&'a str>,
}

impl<'a> Reading<'a> {
    pub fn new(options: &'a Options, clues: &'a Clues) -> Self {
        Self {
            options,
            notes: Notes::default(),
            columns: Vec::new(),
            file: "",
            network_may_be_traffic: false,
            clues,
            undecided: Vec::new(),
            amplifier_sites: HashSet::new(),
            used_choices: HashSet::new(),
        }
    }

    /// Whether a table that could be either is links or traffic. The first pass cannot tell.
    pub fn decide(&mut self, likeness: Likeness, has_names: bool) -> Option<Verdict> {
        let verdict = self.clues.verdicts.get(self.undecided.len()).copied();
        self.undecided.push(likeness);
        self.network_may_be_traffic |= has_names && verdict == Some(Verdict::Links);
        verdict
    }

    /// Whether a demand ends at the amplifier site that has these names.
    pub fn ends_a_demand<'n>(&mut self, names: impl Iterator<Item = &'n String>) -> bool {
        let names: Vec<String> = names.map(|name| name.to_lowercase()).collect();
        let is_end = names
            .iter()
            .any(|name| self.clues.demand_ends.contains(name));
        self.amplifier_sites.extend(names);
        is_end
    }

    /// What the next pass should know, given the `parts` that this one found.
    pub fn clues(&self, parts: &[(&str, Part)]) -> Clues {
        let flows = parts.iter().flat_map(|(_, part)| match part {
            Part::Flows(flows) => &flows.list[..],
            _ => &[],
        });
        let ends = flows
            .flat_map(|flow| &flow.ends)
            .map(|end| end.to_lowercase());
        let verdicts = if self.clues.verdicts.is_empty() {
            self.verdicts(parts.iter().any(|(_, part)| part.is_network()))
        } else {
            self.clues.verdicts.clone()
        };
        Clues {
            verdicts,
            demand_ends: ends
                .filter(|end| self.amplifier_sites.contains(end))
                .collect(),
        }
    }

    fn verdicts(&self, has_network: bool) -> Vec<Verdict> {
        let best = self.undecided.iter().max().filter(|_| !has_network);
        let rivals = self
            .undecided
            .iter()
            .filter(|&own| Some(own) == best)
            .count();
        let verdict = |likeness| match rivals {
            _ if Some(likeness) != best => Verdict::Traffic,
            1 => Verdict::Links,
            _ => Verdict::Ask,
        };
        self.undecided.iter().map(verdict).collect()
    }

    /// What the user says of a column of this file or `sheet`. Each of `names` comes with whether
    /// it is enough without the table's name.
    pub fn choice(&mut self, sheet: Option<&str>, names: &[(&str, bool)]) -> Option<Meaning> {
        let mut found = None;
        for (key, &meaning) in &self.options.columns {
            let mut tables = sheet.into_iter().chain([self.file]);
            let in_table = tables.find_map(|table| key.strip_prefix(table)?.strip_prefix(':'));
            let wanted = squash(in_table.unwrap_or(key));
            let is_meant = |&(name, is_enough): &(&str, bool)| {
                (is_enough || in_table.is_some()) && !wanted.is_empty() && squash(name) == wanted
            };
            if names.iter().any(is_meant) {
                self.used_choices.insert(key);
                found = found.filter(|_| in_table.is_none()).or(Some(meaning));
            }
        }
        found
    }

    /// A choice for a column that no table has would otherwise do nothing, without a word.
    pub fn check_choices(&self) -> Result<(), Error> {
        let mut keys = self.options.columns.keys();
        let Some(key) = keys.find(|key| !self.used_choices.contains(key.as_str())) else {
            return Ok(());
        };
        let remedy = match &self.columns[..] {
            [] => "leave it out".to_owned(),
            columns => suggest(key, columns.iter().map(|column| column.key.as_str())),
        };
        let message = format!("no table has a column {}; {remedy}", quote(key));
        Err(Setting::Columns.error(Setting::Columns.to_string(), message))
    }
}
