//! What the user is asked and told about a list's columns.

use super::{Column, Columns, Kind};
use crate::error::{Error, quote};
use crate::import::heading::Word;
use crate::import::reading::{self, Reading};
use crate::import::text::squash;
use crate::import::{Meaning, Setting};

impl Columns<'_> {
    /// What the user has to say before the list can be read.
    pub(super) fn question(&mut self, kind: Kind) -> Option<Error> {
        use Meaning::*;
        if kind != Kind::Places && self.pair(From, To).is_none() {
            let message = "no two columns are clearly the ends of links or demands; \
                           head them from and to, or give them those meanings";
            return Some(Setting::Columns.error(self.table.whole(), message));
        }
        let has_amounts = [Length, SpanLength, Spans, Rate]
            .iter()
            .any(|&meaning| self.get(meaning).is_some());
        let is_unexplained = |column: &&Column| {
            let is_label = matches!(column.heading.meaning, Some(Id | Name));
            column.meaning.is_none()
                && !column.is_chosen
                && !is_label
                && self.is_numeric(column.index)
        };
        let unexplained = self
            .all
            .iter()
            .filter(is_unexplained)
            .map(|column| column.index);
        // Once the user has spoken for one column, the rest are meant to be left out.
        let is_open = kind == Kind::Links
            && !has_amounts
            && self
                .all
                .iter()
                .all(|column| !column.is_chosen || column.meaning.is_some());
        for index in unexplained.filter(|_| is_open).collect::<Vec<_>>() {
            let column = &mut self.all[index];
            if column
                .heading
                .has_any(&[Word::Spectrum, Word::Carriers, Word::Count])
            {
                let cause = "is no rate: demands are in Gb/s, not in GHz, slots or carriers, so add a column gbps. \
                             To convert it instead, set the unit of traffic";
                column.ask(cause, &[Rate]);
            } else {
                column.ask("could be lengths or traffic", &[Length, Rate, Ignore]);
            }
        }

        let (column, (cause, choices)) = self
            .all
            .iter()
            .find_map(|column| Some((column, column.doubt.as_ref()?)))?;
        let choices: Vec<String> = choices.iter().map(Meaning::to_string).collect();
        let message = format!(
            "{} {cause}; choose {} as its meaning",
            column.title(),
            choices.join(" or ")
        );
        Some(Setting::Columns.error(self.table.whole(), message))
    }

    /// The column's heading if that is enough to find it by, and else its number.
    fn key(&self, column: &Column) -> String {
        let name = squash(&column.name);
        let namesakes = self.all.iter().filter(|other| squash(&other.name) == name);
        if !name.is_empty() && namesakes.count() == 1 {
            column.name.clone()
        } else {
            (column.index + 1).to_string()
        }
    }

    pub(super) fn tell(&self, reading: &mut Reading) {
        const EXAMPLES: usize = 3;
        let table = self.table.name(reading);
        for column in self
            .all
            .iter()
            .filter(|column| !self.is_empty(column.index))
        {
            match column.meaning {
                Some(meaning) if column.is_assumed => {
                    let note = reading
                        .notes
                        .assumed(Setting::Columns, format!("in {table}"));
                    note.about(format!("{} is {meaning}", column.title()));
                }
                Some(_) => {}
                None => reading
                    .notes
                    .ignored("columns")
                    .about(match column.name.as_str() {
                        "" => format!("number {}", column.index + 1),
                        name => quote(name),
                    }),
            }
            let cells = self.rows.iter().map(|row| row.cell(column.index));
            let examples = cells.filter(|cell| !cell.is_empty()).take(EXAMPLES);
            let examples: Vec<String> = examples
                .map(|cell| cell.text.chars().take(30).collect())
                .collect();
            reading.columns.push(reading::Column {
                table: table.clone(),
                label: match column.name.as_str() {
                    "" => format!("Column {}", column.index + 1),
                    name => name.chars().take(100).collect(),
                },
                examples: examples.join(", "),
                key: format!("{table}:{}", self.key(column)),
                is_matrix: false,
                meaning: column
                    .doubt
                    .is_none()
                    .then(|| column.meaning.unwrap_or(Meaning::Ignore)),
            });
        }
    }
}
