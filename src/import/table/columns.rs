//! What each column of a list holds, from its heading, its neighbours, its values and the user.

use super::{Header, Row, Table};
use crate::error::{Error, quote};
use crate::import::heading::{Heading, WEIGHT, Word};
use crate::import::reading::{self, Likeness, Reading, Verdict};
use crate::import::text::squash;
use crate::import::{Meaning, Setting};

/// No fibre loses more per km, and hardly a link less in all.
const MOST_DB_KM: f64 = 0.6;
/// What a link of real fibre, with its joints, loses per km.
const LIKELY_DB_KM: std::ops::RangeInclusive<f64> = 0.1..=1.0;
/// Amplifiers stand further apart than this, and nearer than that.
const LIKELY_SPAN_KM: std::ops::RangeInclusive<f64> = 20.0..=200.0;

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
        let Some(kind) = self.kind(reading) else {
            return Ok(None);
        };
        match kind {
            Kind::Links => self.heed_values_of_links(),
            Kind::Demands => self.heed_values_of_demands(),
            Kind::Places => {}
        }
        self.drop_rivals(kind);
        let error = self.question(kind, reading);
        self.tell(reading);
        error.map_or(Ok(Some(kind)), Err)
    }

    /// A `demand` column that counts the rows names them, and a `No.` that does not may count demands.
    fn heed_row_numbers(&mut self) {
        for index in 0..self.all.len() {
            let counts_rows = super::counts_rows(self.rows.iter().map(|row| row.cell(index)));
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

    fn heed_values_of_links(&mut self) {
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
        let sample = &self.rows[..self.rows.len().min(super::TITLE_ROWS)];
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

    /// A count multiplies the rate of one carrier, and not the traffic of all.
    fn heed_values_of_demands(&mut self) {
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
        let count = &mut self.all[count];
        if is_total && !count.is_chosen {
            count.meaning = None;
        } else if !is_each && count.heading.has(Word::Carriers) {
            count.ask(
                format!("could multiply {title}, or share it"),
                &[Meaning::Count, Meaning::Ignore],
            );
        }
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

    /// What the user has to say before the list can be read.
    fn question(&mut self, kind: Kind, reading: &Reading) -> Option<Error> {
        use Meaning::*;
        if kind != Kind::Places && self.pair(From, To).is_none() {
            let [from, to] = [0, 1].map(|index| self.short_key(&self.all[index], reading));
            let [from, to] = [quote(&format!("{from}=from")), quote(&format!("{to}=to"))];
            let remedy = format!("head them from and to, or say which, as in {from} and {to}");
            let message =
                format!("no two columns are clearly the ends of links or demands; {remedy}");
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
        let key = self.short_key(column, reading);
        let choices: Vec<String> = choices
            .iter()
            .map(|meaning| quote(&format!("{key}={meaning}")))
            .collect();
        let message = format!(
            "{} {cause}; choose {}",
            column.title(),
            choices.join(" or ")
        );
        Some(Setting::Columns.error(self.table.whole(), message))
    }

    /// The column's heading if that is enough to find it by, and else its number.
    fn key(&self, column: &Column) -> (String, bool) {
        let name = squash(&column.name);
        let namesakes = self.all.iter().filter(|other| squash(&other.name) == name);
        if !name.is_empty() && namesakes.count() == 1 {
            (column.name.clone(), true)
        } else {
            (
                (column.index + 1).to_string(),
                self.has_guessed_ends || name.is_empty(),
            )
        }
    }

    /// The least that the user has to type to name the column.
    fn short_key(&self, column: &Column, reading: &Reading) -> String {
        match self.key(column) {
            (key, true) if !reading.has_several_files => key,
            (key, _) => format!("{}:{key}", self.table.name(reading)),
        }
    }

    fn tell(&self, reading: &mut Reading) {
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
                key: format!("{table}:{}", self.key(column).0),
                is_matrix: false,
                meaning: column
                    .doubt
                    .is_none()
                    .then(|| column.meaning.unwrap_or(Meaning::Ignore)),
            });
        }
    }
}
