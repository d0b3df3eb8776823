//! What each column of a list holds, from its heading, its neighbours, its values and the user.

mod report;
mod values;

pub(super) use values::direction;

use super::{Header, Row, Table};
use crate::error::{Error, quote};
use crate::import::heading::{Heading, WEIGHT, Word};
use crate::import::reading::{Likeness, Reading, Verdict};
use crate::import::{Meaning, Setting};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Links,
    Demands,
    Places,
}

pub(super) struct Column {
    pub index: usize,
    pub name: String,
    pub heading: Heading,
    meaning: Option<Meaning>,
    is_chosen: bool,
    is_empty: bool,
    /// Why the user has to choose, and between what.
    doubt: Option<(String, Vec<Meaning>)>,
    /// Its meaning is a guess that the user should hear of.
    is_assumed: bool,
}

pub(super) struct Columns<'a> {
    table: &'a Table,
    rows: &'a [&'a Row],
    all: Vec<Column>,
    has_guessed_ends: bool,
}

impl Kind {
    fn takes(self, meaning: Meaning) -> bool {
        use Meaning::*;
        match meaning {
            From | To | BothWays | Unit | Count => self != Self::Places,
            Length | SpanLength | Spans | Attenuation | Loss | SpanLoss | OneWay => {
                self == Self::Links
            }
            Rate | Route => self == Self::Demands,
            Name | Id => self != Self::Links,
            Longitude | Latitude | X | Y => self == Self::Places,
            Ignore => false,
        }
    }
}

impl Column {
    pub fn is_weight(&self) -> bool {
        self.heading.rank == WEIGHT && !self.is_chosen
    }

    /// What messages call it.
    pub fn title(&self) -> String {
        match self.name.as_str() {
            "" => format!("column {}", self.index + 1),
            name => quote(name),
        }
    }

    fn assume(&mut self, meaning: Meaning) {
        (self.meaning, self.is_assumed) = (Some(meaning), true);
    }

    fn ask(&mut self, cause: impl Into<String>, choices: &[Meaning]) {
        if !self.is_chosen {
            self.doubt = Some((cause.into(), choices.to_vec()));
        }
    }
}

impl<'a> Columns<'a> {
    pub fn new(
        table: &'a Table,
        header: &Header,
        rows: &'a [&'a Row],
        reading: &mut Reading,
    ) -> Self {
        let column = |(index, (name, heading)): (usize, (&String, &Heading))| {
            let number = (index + 1).to_string();
            let names = [
                (name.as_str(), true),
                (&number, header.is_guessed || name.is_empty()),
            ];
            let choice = reading.choice(table.sheet.as_deref(), &names);
            Column {
                index,
                name: name.clone(),
                heading: heading.clone(),
                meaning: choice.or(heading.meaning),
                is_chosen: choice.is_some(),
                is_empty: rows.iter().all(|row| row.cell(index).is_empty()),
                doubt: None,
                is_assumed: header.is_guessed && choice.is_none(),
            }
        };
        let all = header.names.iter().zip(&header.headings).enumerate();
        Self {
            table,
            rows,
            all: all.map(column).collect(),
            has_guessed_ends: header.is_guessed,
        }
    }

    /// The surest column of `meaning`.
    pub fn get(&self, meaning: Meaning) -> Option<&Column> {
        self.each(meaning).min_by_key(|column| self.rank(column))
    }

    pub fn each(&self, meaning: Meaning) -> impl Iterator<Item = &Column> {
        self.all
            .iter()
            .filter(move |column| column.meaning == Some(meaning))
    }

    pub fn index(&self, meaning: Meaning) -> Option<usize> {
        self.get(meaning).map(|column| column.index)
    }

    pub fn pair(&self, first: Meaning, second: Meaning) -> Option<[usize; 2]> {
        Some([self.index(first)?, self.index(second)?])
    }

    /// Lower is surer.
    fn rank(&self, column: &Column) -> (bool, bool, u8) {
        if column.is_chosen {
            return (false, false, 0);
        }
        (true, self.is_empty(column.index), column.heading.rank)
    }

    fn is_empty(&self, index: usize) -> bool {
        self.all[index].is_empty
    }

    fn number(row: &Row, index: usize) -> Option<f64> {
        Some(row.cell(index).written()?.face_value())
    }

    fn numbers(&self, index: usize) -> impl Iterator<Item = f64> {
        self.rows
            .iter()
            .filter_map(move |row| Self::number(row, index))
    }

    fn is_numeric(&self, index: usize) -> bool {
        let mut cells = self.rows.iter().map(|row| row.cell(index));
        !self.is_empty(index) && cells.all(|cell| cell.is_empty() || cell.written().is_some())
    }

    /// Leaves one column for each meaning that the list has a use for, and tells what it is a
    /// list of. None if that has to wait for the other files.
    pub fn settle(&mut self, reading: &mut Reading) -> Result<Option<Kind>, Error> {
        self.heed_row_numbers();
        self.heed_directions();
        let Some(kind) = self.kind(reading) else {
            return Ok(None);
        };
        match kind {
            Kind::Links => self.heed_values_of_links(),
            Kind::Demands => self.heed_values_of_demands(),
            Kind::Places => {}
        }
        self.drop_rivals(kind);
        let error = self.question(kind);
        self.tell(reading);
        error.map_or(Ok(Some(kind)), Err)
    }

    fn kind(&mut self, reading: &mut Reading) -> Option<Kind> {
        use Meaning::*;
        if self.pair(From, To).is_none() {
            let has_position = self.pair(Longitude, Latitude).or(self.pair(X, Y)).is_some();
            return Some(if has_position {
                Kind::Places
            } else {
                Kind::Links
            });
        }
        let lengths = [Length, SpanLength, Spans].map(|meaning| self.get(meaning));
        let length = lengths
            .into_iter()
            .flatten()
            .min_by_key(|column| self.rank(column));
        let says = |column: &Column, words: &[Word]| column.heading.has_any(words);
        let (column, likeness) = match (length, self.get(Rate)) {
            (Some(length), _) if length.is_chosen => return Some(Kind::Links),
            (_, Some(rate)) if rate.is_chosen => return Some(Kind::Demands),
            // Links may state their capacity, and demands the distance that they cover.
            (Some(_), Some(rate)) if says(rate, &[Word::Capacity]) => return Some(Kind::Links),
            (Some(_), Some(rate)) if says(rate, &[Word::Traffic, Word::Demand]) => {
                return Some(Kind::Demands);
            }
            (Some(_), Some(rate)) => (rate, Likeness::Fair),
            (None, Some(rate)) if says(rate, &[Word::Capacity]) => (rate, Likeness::Fair),
            (None, Some(_)) => return Some(Kind::Demands),
            (Some(length), None) if length.is_weight() => {
                (length, super::bare::likeness(self.table))
            }
            (_, None) => return Some(Kind::Links),
        };
        let (index, is_weight) = (column.index, column.is_weight());
        let verdict = reading.decide(likeness, !self.has_guessed_ends && !is_weight)?;
        let (column, name) = (&mut self.all[index], self.table.name(reading));
        match verdict {
            Verdict::Traffic => {
                column.assume(Rate);
                let message = "tables that could be links or traffic are traffic, as another holds the network";
                reading.notes.assumed(Setting::Columns, message).about(name);
                return Some(Kind::Demands);
            }
            Verdict::Links => {
                let message =
                    format!("{name} lists links and not traffic, as nothing else holds a network");
                reading.notes.assumed(Setting::Columns, message);
            }
            Verdict::Ask => {
                let cause = "could belong to links or to traffic, as could another table";
                column.ask(cause, &[if is_weight { Length } else { Ignore }, Rate]);
                return Some(if is_weight {
                    Kind::Links
                } else {
                    Kind::Demands
                });
            }
        }
        Some(Kind::Links)
    }

    /// Of several columns with one meaning the surest stays. Amounts that are as sure are a question.
    fn drop_rivals(&mut self, kind: Kind) {
        use Meaning::*;
        for column in &mut self.all {
            if !column.meaning.is_some_and(|meaning| kind.takes(meaning)) {
                (column.meaning, column.doubt) = (None, None);
            }
        }
        for index in 0..self.all.len() {
            let rival = &self.all[index];
            let Some(meaning) = rival.meaning.filter(|&meaning| meaning != Unit) else {
                continue;
            };
            let Some(best) = self.get(meaning).filter(|best| best.index != index) else {
                continue;
            };
            let differs = |row: &&Row| row.cell(index).text != row.cell(best.index).text;
            let matters = [
                Length,
                SpanLength,
                Spans,
                Attenuation,
                Loss,
                SpanLoss,
                Rate,
                Count,
            ]
            .contains(&meaning)
                && !self.is_empty(index)
                && self.rows.iter().any(differs);
            let units = |column: &Column| (column.heading.km(), column.heading.gbps());
            let is_tied = self.rank(rival) == self.rank(best) && units(rival) == units(best);
            let (cause, best) = (
                format!("and {} could each be the {meaning}", rival.title()),
                best.index,
            );
            (self.all[index].meaning, self.all[index].doubt) = (None, None);
            if matters && is_tied {
                self.all[best].ask(cause, &[meaning, Ignore]);
            } else if matters {
                self.all[best].is_assumed |= !self.all[best].is_chosen;
            }
        }
        // A loss per km goes before a span's, and that before a link's.
        let losses = [Attenuation, SpanLoss, Loss].map(|meaning| self.get(meaning));
        let filled = losses
            .into_iter()
            .flatten()
            .filter(|column| !self.is_empty(column.index));
        let mut losses: Vec<&Column> = filled.collect();
        losses.sort_by_key(|column| !column.is_chosen);
        for index in losses
            .iter()
            .skip(1)
            .map(|column| column.index)
            .collect::<Vec<_>>()
        {
            (self.all[index].meaning, self.all[index].doubt) = (None, None);
        }
    }
}
