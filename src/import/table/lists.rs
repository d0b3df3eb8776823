//! Lists of links, demands or node positions.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::cells::route_nodes;
use super::channels::Channels;
use super::columns::{Columns, Kind, direction};
use super::hint::Hint;
use super::{Header, Row, Table, bare};
use crate::error::{Error, Place, quote};
use crate::import::heading::Word;
use crate::import::notes::Notes;
use crate::import::number::{Amount, Measure, rounded, unit_key};
use crate::import::parts::{Edge, Flow, Flows, Graph, Loss, Part, Site};
use crate::import::reading::Reading;
use crate::import::text::squash;
use crate::import::{Coordinates, Meaning, Options, Setting};
use crate::scenario::Spans;

/// Lists that may stand one under another in a file.
const MOST_LISTS: usize = 8;

/// Reads the list whose rows start at `first`, and any further ones below it.
pub(super) fn read(
    table: &Table,
    mut header: Header,
    first: usize,
    reading: &mut Reading,
) -> Result<Vec<Part>, Error> {
    let (mut rest, mut parts) = (&table.rows[first..], Vec::new());
    let has_names = header.names.iter().any(|name| !name.is_empty());
    let mut above = &table.rows[..first.saturating_sub(usize::from(has_names))];
    for _ in 0..MOST_LISTS {
        // A header has no numbers, and the rows of a list with amounts have.
        let is_wordy = |(_, row): &(usize, &Row)| row.cells.len() > 2 && row.has_no_numbers();
        let wordy = rest
            .iter()
            .enumerate()
            .filter(is_wordy)
            .take(super::TITLE_ROWS);
        let mut headers = wordy.filter_map(|(index, row)| Some((index, Header::of(row)?)));
        let next = headers.find(|(_, next)| {
            next.names != header.names && (next.has_amounts() || next.is_of_places())
        });
        let rows = &rest[..next.as_ref().map_or(rest.len(), |(index, _)| *index)];
        let has_title =
            next.is_some() && rows.last().is_some_and(|title| title.filled().count() == 1);
        let (rows, next_title) = rows.split_at(rows.len() - usize::from(has_title));
        parts.extend(read_one(table, header, above, rows, reading)?);
        let Some((index, next)) = next else {
            return Ok(parts);
        };
        (header, above, rest) = (next, next_title, &rest[index + 1..]);
    }
    Err(Error::over_limit(Place::File, MOST_LISTS, "tables"))
}

fn read_one(
    table: &Table,
    mut header: Header,
    above: &[Row],
    mut rows: &[Row],
    reading: &mut Reading,
) -> Result<Option<Part>, Error> {
    if rows.first().is_some_and(|row| header.take_units(row)) {
        rows = &rows[1..];
    }
    let rows = entries(table, &header, rows, &mut reading.notes)?;
    if let Some(channels) = Channels::under(&header) {
        reading.notes.read("a plan's channels are demands that keep their routes and formats; their carriers and powers are planned anew");
        return Ok(Some(Part::Flows(channels.read(
            table,
            &rows,
            reading.options,
        )?)));
    }
    let mut columns = Columns::new(table, &header, &rows, reading);
    let Some(kind) = columns.settle(reading)? else {
        return Ok(None);
    };
    let (measure, amounts) = match kind {
        Kind::Demands => (Measure::Rate, &[Meaning::Rate][..]),
        _ => (Measure::Length, &[Meaning::Length, Meaning::SpanLength][..]),
    };
    let mut amounts = amounts.iter().filter_map(|&meaning| columns.get(meaning));
    let lacks_unit = amounts.any(|column| {
        column.heading.lacks_unit() && rows.iter().any(|row| row.cell(column.index).lacks_unit())
    }) && columns.get(Meaning::Unit).is_none();
    let unit_above = if lacks_unit {
        Hint::of(table.lines_around(above)).noted_unit(
            measure,
            &table.name(reading),
            &mut reading.notes,
        )
    } else {
        None
    };
    let list = List {
        table,
        columns,
        unit_above,
        rows: &rows,
        is_bare: header.is_guessed,
        options: reading.options,
    };
    if list.is_bare && kind != Kind::Places {
        let ends = rows.iter().filter_map(|row| list.ends(row).ok());
        let nodes = ends.flatten().collect::<HashSet<_>>().len();
        bare::note_above(table, above, [nodes, rows.len()], &mut reading.notes);
    }
    Ok(Some(match kind {
        Kind::Links => Part::Graph(list.links(&mut reading.notes)?),
        Kind::Demands => Part::Flows(list.demands()?),
        Kind::Places => Part::Places(list.places()?),
    }))
}

/// The rows but for totals and repeats of the header.
fn entries<'a>(
    table: &Table,
    header: &Header,
    rows: &'a [Row],
    notes: &mut Notes,
) -> Result<Vec<&'a Row>, Error> {
    let is_end = |&index: &usize| {
        matches!(
            header.headings[index].meaning,
            Some(Meaning::From | Meaning::To)
        )
    };
    let ends: Vec<usize> = (0..header.names.len()).filter(is_end).collect();
    // As in `Total,-,550`. A node may be called Soma, but its link leads to another node.
    let joins_nothing = |last: &Row| {
        let others = || {
            rows[..rows.len() - 1]
                .iter()
                .flat_map(|row| ends.iter().map(|&end| &row.cell(end).text))
        };
        rows.len() > 1
            && ends
                .iter()
                .all(|&end| others().all(|name| *name != last.cell(end).text))
    };
    let mut entries = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let repeats_header = row.cells.iter().map(|cell| &cell.text).eq(&header.names);
        let lacks_an_end = ends.is_empty()
            || ends
                .iter()
                .any(|&end| squash(&row.cell(end).text).is_empty());
        let is_short = table.is_spaced && row.cells.len() < header.names.len();
        let is_footer = index + 1 == rows.len() && row.cell(0).is_total() && joins_nothing(row);
        if is_footer || (lacks_an_end || is_short) && row.cells.iter().any(|cell| cell.is_total()) {
            notes.ignored("rows of totals").about(table.place(row));
        } else if is_short && header.is_guessed && has_number_for_name(row, rows) {
            let message =
                "it has fewer cells than the other rows; quote any name with a space in it";
            return Err(Error::new(table.place(row), message));
        } else if row.cells.len() > header.names.len() && table.sheet.is_none() {
            let others = if header.is_guessed {
                "other rows"
            } else {
                "header"
            };
            let separator = if table.is_spaced { "space" } else { "comma" };
            let remedy = format!(
                "quote any name or number with a {separator} in it, or name the extra column"
            );
            return Err(Error::new(
                table.place(row),
                format!("it has more cells than the {others}; {remedy}"),
            ));
        } else if !repeats_header {
            entries.push(row);
        }
    }
    if entries.is_empty() && table.sheet.is_none() {
        return Err(Error::new(
            Place::File,
            "the table has a header and no rows; add some",
        ));
    }
    Ok(entries)
}

/// Whether `row` ends in a number where the first of `rows` that is longer has a name.
fn has_number_for_name(row: &Row, rows: &[Row]) -> bool {
    let last = row.cells.len().saturating_sub(1);
    let mut longer = rows
        .iter()
        .take(super::TITLE_ROWS)
        .filter(|other| other.cells.len() > row.cells.len());
    row.cell(last).written().is_some()
        && longer
            .next()
            .is_some_and(|other| other.cell(last).written().is_none())
}

struct List<'a> {
    table: &'a Table,
    columns: Columns<'a>,
    rows: &'a [&'a Row],
    /// What the title or a comment names, for amounts that state no unit.
    unit_above: Option<f64>,
    is_bare: bool,
    options: &'a Options,
}

impl List<'_> {
    fn links(&self, notes: &mut Notes) -> Result<Graph, Error> {
        let mut named = Named::default();
        if self.is_bare {
            self.add_numbered_nodes(&mut named, notes)?;
        }
        for row in self.rows {
            let (place, [from, to]) = (self.table.place(row), self.ends(row)?);
            let ends = named.ends(&place, [&from, &to], notes)?;
            let loss_db = |meaning| self.number(row, meaning, &["db"]);
            let mut edge = Edge {
                length: self.amount(row, Meaning::Length, Measure::Length)?,
                span_length: self.amount(row, Meaning::SpanLength, Measure::Length)?,
                loss: loss_db(Meaning::Loss)?
                    .map(Loss::OfLink)
                    .or(loss_db(Meaning::SpanLoss)?.map(Loss::OfSpan)),
                ..Edge::new(place, ends)
            };
            let both_ways = self.flag(row, Meaning::BothWays)?;
            edge.link.one_way = self
                .flag(row, Meaning::OneWay)?
                .or(both_ways.map(|both| !both))
                == Some(true);
            edge.link.fiber.attenuation_db_km = self.attenuation_db_km(row)?;
            edge.link.spans = self
                .whole(row, Meaning::Spans, "a whole number of spans")?
                .map(Spans::Count);
            for _ in 0..self.count(row)? {
                named.graph.add_edge(edge.clone())?;
            }
        }

        let mut graph = named.graph;
        let length = self.columns.get(Meaning::Length);
        graph.has_weights = length.is_some_and(|length| length.is_weight());
        let title = |meaning| self.columns.get(meaning).map(|column| column.title());
        let loss = title(Meaning::SpanLoss)
            .or(title(Meaning::Loss))
            .map(|loss| format!("{loss} over the length"));
        let headings = [
            ("length_km", title(Meaning::Length)),
            ("spans", title(Meaning::Spans)),
            ("attenuation_db_km", loss.or(title(Meaning::Attenuation))),
        ];
        graph.headings = headings
            .into_iter()
            .filter_map(|(key, title)| Some((key, title?)))
            .collect();
        Ok(graph)
    }

    /// Nodes that are all numbers go in their order, which a matrix of traffic relies on.
    fn add_numbered_nodes(&self, named: &mut Named, notes: &mut Notes) -> Result<(), Error> {
        let names = self
            .rows
            .iter()
            .filter_map(|row| self.ends(row).ok())
            .flatten();
        let numbered: Option<BTreeSet<(u64, String)>> =
            names.map(|name| Some((name.parse().ok()?, name))).collect();
        for (_, name) in numbered.unwrap_or_default() {
            named.site(&self.table.place(self.rows[0]), &name, notes)?;
        }
        Ok(())
    }

    fn demands(&self) -> Result<Flows, Error> {
        let mut flows = Flows::default();
        let rate_column = self.columns.index(Meaning::Rate).unwrap_or_default();
        let is_both_ways = self
            .columns
            .get(Meaning::Rate)
            .is_some_and(|rate| rate.heading.has(Word::BothWays));
        for row in self.rows {
            let rate = self.amount(row, Meaning::Rate, Measure::Rate)?;
            let rate = rate.ok_or_else(|| self.table.refuse(row, rate_column, "a rate"))?;
            let flow = Flow {
                name: self
                    .text(row, Meaning::Id)
                    .or(self.text(row, Meaning::Name))
                    .unwrap_or_default(),
                via: route_nodes(&self.text(row, Meaning::Route).unwrap_or_default()),
                both_ways: self.flag(row, Meaning::BothWays)?.unwrap_or(is_both_ways),
                ..Flow::new(self.table.place(row), self.ends(row)?, rate)
            };
            flows.add_copies(flow, self.count(row)? as usize);
        }
        Ok(flows)
    }

    fn places(&self) -> Result<Graph, Error> {
        let in_degrees = self.columns.pair(Meaning::Longitude, Meaning::Latitude);
        let columns = in_degrees
            .or(self.columns.pair(Meaning::X, Meaning::Y))
            .unwrap_or_default();
        let mut places = Graph::default();
        places.coordinates = Some(in_degrees.map_or(Coordinates::Plane, |_| Coordinates::Degrees));
        for row in self.rows {
            let (place, label) = (self.table.place(row), self.text(row, Meaning::Name));
            let id = self.text(row, Meaning::Id).or(label.clone());
            let id = id.ok_or_else(|| Error::new(&place, "the node has no name; enter one"))?;
            let position = self.table.position(row, columns, self.options)?;
            places.add_site(
                &place,
                Site {
                    label,
                    position,
                    ..Site::new(id)
                },
            )?;
        }
        Ok(places)
    }

    fn ends(&self, row: &Row) -> Result<[String; 2], Error> {
        let ends = self
            .columns
            .pair(Meaning::From, Meaning::To)
            .unwrap_or_default();
        if let Some(end) = ends.into_iter().find(|&end| row.cell(end).is_empty()) {
            return Err(self
                .table
                .refuse(row, end, "a node's name, or remove the row"));
        }
        Ok(ends.map(|end| {
            // NumPy writes node 1 as 1.000e+00.
            let cell = row.cell(end);
            let number = cell
                .whole()
                .filter(|_| self.is_bare && cell.text.contains('.'));
            number.map_or_else(|| cell.text.clone(), |number| number.to_string())
        }))
    }

    /// The column of `meaning`, if there is one and `row` fills it.
    fn filled(&self, row: &Row, meaning: Meaning) -> Option<usize> {
        self.columns
            .index(meaning)
            .filter(|&index| !row.cell(index).is_empty())
    }

    fn text(&self, row: &Row, meaning: Meaning) -> Option<String> {
        self.filled(row, meaning)
            .map(|index| row.cell(index).text.clone())
    }

    fn flag(&self, row: &Row, meaning: Meaning) -> Result<Option<bool>, Error> {
        self.filled(row, meaning)
            .map(|index| match direction(row.cell(index)) {
                Some(named) => Ok(named == meaning),
                None => self.table.flag(row, index),
            })
            .transpose()
    }

    fn number(&self, row: &Row, meaning: Meaning, units: &[&str]) -> Result<Option<f64>, Error> {
        self.filled(row, meaning).map_or(Ok(None), |index| {
            self.table.number(row, index, units, self.options)
        })
    }

    fn whole(&self, row: &Row, meaning: Meaning, wanted: &str) -> Result<Option<u32>, Error> {
        match (
            self.number(row, meaning, &["spans", "x"])?,
            self.columns.index(meaning),
        ) {
            (Some(count), Some(column)) if f64::from(count as u32) != count => {
                Err(self.table.refuse(row, column, wanted))
            }
            (count, _) => Ok(count.map(|count| count as u32)),
        }
    }

    fn attenuation_db_km(&self, row: &Row) -> Result<Option<f64>, Error> {
        let Some(column) = self.columns.get(Meaning::Attenuation) else {
            return Ok(None);
        };
        if column.heading.has(Word::Multiple) {
            let message = format!("{} states no known unit; use dB/km", column.title());
            return Err(Error::new(self.table.whole(), message));
        }
        let per_km = |loss: f64| rounded(loss / column.heading.km().unwrap_or(1.0), 12);
        Ok(self
            .number(row, Meaning::Attenuation, &["dbkm"])?
            .map(per_km))
    }

    /// How many links or demands the row stands for.
    fn count(&self, row: &Row) -> Result<u32, Error> {
        Ok(self
            .whole(row, Meaning::Count, "a whole number from 0 up")?
            .unwrap_or(1))
    }

    /// A length or rate, in the unit of its cell, of a column of units, or of its heading.
    fn amount(
        &self,
        row: &Row,
        meaning: Meaning,
        measure: Measure,
    ) -> Result<Option<Amount>, Error> {
        let Some(column) = self.columns.get(meaning) else {
            return Ok(None);
        };
        let (heading, options) = (&column.heading, self.options);
        let (stated, setting, chosen) = match measure {
            Measure::Length => (heading.km(), Setting::KmPerUnit, options.km_per_unit),
            // GNPy's service sheet is in Gb/s without saying so.
            Measure::Rate if squash(&column.name) == "pathbandwidth" => {
                (Some(1.0), Setting::GbpsPerUnit, None)
            }
            Measure::Rate => (heading.gbps(), Setting::GbpsPerUnit, options.gbps_per_unit),
        };
        let unit_above = self.unit_above.filter(|_| heading.lacks_unit());
        let unit = self
            .unit_beside(row, measure, stated)?
            .or(stated)
            .or(unit_above);
        let amount = self
            .table
            .amount(row, column.index, (measure, unit), options)?;
        let is_strange = heading.has_strange_unit() || heading.has(Word::Carriers);
        if is_strange && amount.is_some_and(|amount| amount.unit.or(chosen).is_none()) {
            let message = format!(
                "{} states no known unit; use {}, or say what its unit is",
                quote(&column.name),
                measure.units()
            );
            return Err(setting.error(format!("column {}", column.index + 1), message));
        }
        Ok(amount)
    }

    /// The unit of `measure` that the row names in a column of units.
    fn unit_beside(
        &self,
        row: &Row,
        measure: Measure,
        stated: Option<f64>,
    ) -> Result<Option<f64>, Error> {
        let other = if measure == Measure::Rate {
            Measure::Length
        } else {
            Measure::Rate
        };
        for column in self
            .columns
            .each(Meaning::Unit)
            .filter(|column| !row.cell(column.index).is_empty())
        {
            let text = unit_key(&row.cell(column.index).text);
            let is_for_other = match measure {
                Measure::Length => column.heading.has_any(&[
                    Word::Rate,
                    Word::Traffic,
                    Word::Demand,
                    Word::Capacity,
                    Word::Loss,
                ]),
                Measure::Rate => {
                    column
                        .heading
                        .has_any(&[Word::Length, Word::Distance, Word::Loss])
                }
            };
            match measure.of(&text) {
                _ if is_for_other => {}
                Some(unit) if stated.is_some_and(|stated| stated != unit) => {
                    return Err(self.table.refuse(
                        row,
                        column.index,
                        "the unit that the header states, or take that one out",
                    ));
                }
                Some(unit) => return Ok(Some(unit)),
                None if stated.is_some() || other.of(&text).is_some() => {}
                None => return Err(self.table.refuse(row, column.index, measure.units())),
            }
        }
        Ok(None)
    }
}

/// A graph whose nodes are the names that its links use.
#[derive(Default)]
pub(super) struct Named {
    pub graph: Graph,
    by_lowercase: HashMap<String, usize>,
}

impl Named {
    pub fn site(&mut self, place: &str, name: &str, notes: &mut Notes) -> Result<usize, Error> {
        let lowercase = name.to_lowercase();
        let Some(&index) = self.by_lowercase.get(&lowercase) else {
            self.by_lowercase.insert(lowercase, self.graph.sites.len());
            return self.graph.add_site(place, Site::new(name));
        };
        if self.graph.sites[index].id != name {
            notes
                .assumed(None, "names that differ only in letter case are one node")
                .about(quote(name));
        }
        Ok(index)
    }

    pub fn ends(
        &mut self,
        place: &str,
        [from, to]: [&str; 2],
        notes: &mut Notes,
    ) -> Result<[usize; 2], Error> {
        Ok([self.site(place, from, notes)?, self.site(place, to, notes)?])
    }
}
