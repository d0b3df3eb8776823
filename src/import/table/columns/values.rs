//! Where a column's values and neighbours overrule its heading, or cast doubt on it.

use super::{Column, Columns};
use crate::import::Meaning;
use crate::import::heading::{Word, words_of};
use crate::import::table::cells::counts_rows;
use crate::import::table::{Cell, Row, TITLE_ROWS};
use crate::import::text::squash;

/// No fibre loses more per km, and hardly a link less in all.
const MOST_DB_KM: f64 = 0.6;
/// What a link of real fibre, with its joints, loses per km.
const LIKELY_DB_KM: std::ops::RangeInclusive<f64> = 0.1..=1.0;
/// Amplifiers stand further apart than this, and nearer than that.
const LIKELY_SPAN_KM: std::ops::RangeInclusive<f64> = 20.0..=200.0;

/// The direction that a cell names, as `bidirectional` does.
pub(in crate::import::table) fn direction(cell: &Cell) -> Option<Meaning> {
    match words_of(&cell.text)[..] {
        [Word::BothWays] => Some(Meaning::BothWays),
        [Word::OneWay] => Some(Meaning::OneWay),
        _ => None,
    }
}

impl Columns<'_> {
    /// A column whose values all name directions holds those, whatever its heading.
    pub(super) fn heed_directions(&mut self) {
        for column in &mut self.all {
            let names_one = |row: &&Row| direction(row.cell(column.index)).is_some();
            if column.meaning.is_none() && !column.is_empty && self.rows.iter().all(names_one) {
                column.assume(Meaning::BothWays);
            }
        }
    }
    /// A `demand` column that counts the rows names them, and a `No.` that does not may count demands.
    pub(super) fn heed_row_numbers(&mut self) {
        for index in 0..self.all.len() {
            let counts_rows = counts_rows(self.rows.iter().map(|row| row.cell(index)));
            let (has_other_rate, is_numeric) =
                (self.each(Meaning::Rate).count() > 1, self.is_numeric(index));
            let repeats = self
                .rows
                .windows(2)
                .any(|pair| pair[0].cell(index).text == pair[1].cell(index).text);
            let is_empty = self.is_empty(index);
            let column = &mut self.all[index];
            let heading = &column.heading;
            let names_demands = heading.has(Word::Demand) && heading.gbps().is_none();
            match column.meaning.filter(|_| !column.is_chosen && !is_empty) {
                Some(Meaning::Rate)
                    if names_demands && has_other_rate && (counts_rows || !is_numeric) =>
                {
                    column.meaning = Some(Meaning::Id);
                }
                Some(Meaning::Rate) if names_demands && counts_rows && self.rows.len() > 2 => {
                    column.ask(
                        "numbers the rows, and could be rates too",
                        &[Meaning::Id, Meaning::Rate],
                    );
                }
                Some(Meaning::Id)
                    if heading.is_only(&[Word::Number], &[])
                        && is_numeric
                        && (repeats || !counts_rows) =>
                {
                    column.ask(
                        "could name the rows or count them",
                        &[Meaning::Id, Meaning::Count],
                    );
                }
                Some(Meaning::Unit) if is_numeric => {
                    column.ask(
                        "holds numbers, so it could be a count",
                        &[Meaning::Count, Meaning::Ignore],
                    );
                }
                _ => {}
            }
        }
    }

    pub(super) fn heed_values_of_links(&mut self) {
        use Meaning::*;
        // It may be the fibres in a cable, of which one pair is lit.
        for column in &mut self.all {
            column
                .meaning
                .take_if(|meaning| *meaning == Count && !column.is_chosen);
        }
        if let (Some([length, spans]), None) = (self.pair(Length, Spans), self.get(SpanLength)) {
            let km = self.all[length].heading.km().unwrap_or(1.0);
            let is_one_span = |row: &&Row| {
                let both = Self::number(row, length).zip(Self::number(row, spans));
                both.is_some_and(|(length, spans)| {
                    LIKELY_SPAN_KM.contains(&(length * km))
                        && (spans == 1.0 || length * km / spans < *LIKELY_SPAN_KM.start())
                })
            };
            let is_total = self.all[length].heading.has(Word::Total);
            if !is_total
                && self.rows.iter().all(is_one_span)
                && self.numbers(spans).any(|spans| spans > 1.0)
            {
                self.all[length].ask(
                    "is too short for so many spans, and could be each span's",
                    &[SpanLength, Length],
                );
            }
        }
        self.heed_unknown_spans();
        while let Some(loss) = self
            .get(Loss)
            .filter(|loss| !loss.is_chosen)
            .map(|loss| loss.index)
        {
            self.heed_loss(loss);
            if self.all[loss].meaning == Some(Loss) {
                break;
            }
        }
    }

    /// A length that is not clearly the link's, beside an unknown count, may be that of each span.
    fn heed_unknown_spans(&mut self) {
        use Meaning::*;
        let (length, is_span) = match [Length, SpanLength, Spans].map(|meaning| self.get(meaning)) {
            [None, Some(length), None] => (length, true),
            [Some(length), None, None] if length.heading.has(Word::Unknown) => (length, false),
            _ => return,
        };
        // As in `Leg length` and `Legs`.
        let stem = length
            .name
            .split(|c: char| !c.is_alphabetic())
            .next()
            .map(squash)
            .unwrap_or_default();
        let could_count = |column: &&Column| {
            let is_namesake = stem.len() > 2 && squash(&column.name).contains(&stem);
            let is_free =
                column.meaning.is_none() && !column.is_chosen && self.is_numeric(column.index);
            is_free
                && (is_span || is_namesake)
                && self.numbers(column.index).all(|count| count.fract() == 0.0)
        };
        let Some(count) = self
            .all
            .iter()
            .find(could_count)
            .filter(|_| !length.is_chosen || is_span)
        else {
            return;
        };
        let (cause, [length, count]) = (
            format!("could be that of each of the {}", count.title()),
            [length.index, count.index],
        );
        if is_span {
            self.all[count].meaning = Some(Spans);
            self.all[count].ask("could be the count of spans", &[Spans, Ignore]);
        } else {
            self.all[length].ask(cause, &[SpanLength, Length]);
        }
    }

    /// Tells a loss per km from a whole link's, by its unit and by what fibre really loses.
    fn heed_loss(&mut self, index: usize) {
        let length_km = |row: &Row| {
            let km = |meaning| {
                let column = self.get(meaning)?;
                Some(Self::number(row, column.index)? * column.heading.km().unwrap_or(1.0))
            };
            let spans = self
                .index(Meaning::Spans)
                .and_then(|spans| Self::number(row, spans));
            km(Meaning::Length).or_else(|| Some(km(Meaning::SpanLength)? * spans.unwrap_or(1.0)))
        };
        let sample = &self.rows[..self.rows.len().min(TITLE_ROWS)];
        let per_km = sample
            .iter()
            .filter_map(|row| Some(Self::number(row, index)? / length_km(row)?));
        let per_km: Vec<f64> = per_km.collect();
        let mostly = |test: fn(&f64) -> bool| {
            2 * per_km.iter().filter(|&value| test(value)).count() > per_km.len()
        };
        let fits_length = mostly(|value| LIKELY_DB_KM.contains(value));
        let is_too_low = mostly(|value| value < LIKELY_DB_KM.start());
        let is_small = self.numbers(index).all(|value| value <= MOST_DB_KM);
        let cell_unit = sample.iter().find_map(|row| row.cell(index).written());
        let cell_unit = cell_unit.map(|written| written.unit).unwrap_or_default();
        let is_empty = self.is_empty(index);

        let column = &mut self.all[index];
        let is_in_db = column.heading.has_any(&[Word::Db, Word::Total]) || cell_unit == "db";
        if cell_unit == "dbkm" || is_empty {
            column.meaning = Some(Meaning::Attenuation);
        } else if column.heading.has(Word::Unknown) {
            // Its size tells the fibre's loss, however qualified, from some extra one.
            (column.meaning, column.is_assumed) = (fits_length.then_some(Meaning::Loss), true);
        } else if is_in_db && !is_too_low && (!is_small || fits_length) {
            // It is what it says.
        } else if !is_in_db && is_small {
            column.assume(Meaning::Attenuation);
        } else if fits_length {
            column.assume(Meaning::Loss);
        } else {
            let choices = [Meaning::Attenuation, Meaning::SpanLoss, Meaning::Loss];
            column.ask("could be a loss per km, per span or per link", &choices);
        }
    }

    /// `Nombre` is a name in Spanish and a count in French.
    fn heed_nombre(&mut self) {
        let is_it = |column: &Column| {
            squash(&column.name) == "nombre" && !column.is_chosen && self.is_numeric(column.index)
        };
        let Some(index) = self.all.iter().position(is_it) else {
            return;
        };
        self.all[index].assume(Meaning::Count);
        if counts_rows(self.rows.iter().map(|row| row.cell(index))) {
            self.all[index].ask(
                "could name the rows or count them",
                &[Meaning::Name, Meaning::Count],
            );
        }
    }

    /// A count multiplies the rate of one carrier, and not the traffic of all.
    pub(super) fn heed_values_of_demands(&mut self) {
        self.heed_nombre();
        let is_total = |column: &Column| column.heading.has(Word::Total) && !column.is_chosen;
        let (has_count, rates) = (
            self.get(Meaning::Count).is_some(),
            self.each(Meaning::Rate).count(),
        );
        let totals = self
            .each(Meaning::Rate)
            .filter(|column| is_total(column))
            .count();
        for column in self.all.iter_mut().filter(|column| is_total(column)) {
            if has_count && totals < rates && column.meaning == Some(Meaning::Rate) {
                column.meaning = None;
            }
        }
        let (Some(count), Some(rate)) = (self.index(Meaning::Count), self.get(Meaning::Rate))
        else {
            return;
        };
        let is_each = rate.heading.has(Word::Per)
            || !rate
                .heading
                .has_any(&[Word::Traffic, Word::Demand, Word::Capacity]);
        let (is_total, title) = (is_total(rate), rate.title());
        let is_qualified = rate.heading.has(Word::Unknown);
        let count = &mut self.all[count];
        count.is_assumed |= is_qualified && !count.is_chosen;
        if is_total && !count.is_chosen {
            count.meaning = None;
        } else if !is_each && count.heading.has(Word::Carriers) {
            count.ask(
                format!("could multiply {title}, or share it"),
                &[Meaning::Count, Meaning::Ignore],
            );
        }
    }
}
