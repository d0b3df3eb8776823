//! Lists of links, demands or node positions under a header.

use std::collections::HashMap;

use super::{Header, Role, Row, Table};
use crate::error::{Error, Place, quote};
use crate::import::notes::Notes;
use crate::import::number::{Amount, Measure};
use crate::import::parts::{Edge, Flow, Flows, Graph, Part, Site};
use crate::import::{Coordinates, Options, Setting};
use crate::scenario::{Spans, limit};

/// Lists that may stand one under another in a file.
const MOST_LISTS: usize = 8;

/// Reads the list whose rows start at `first`, and any further ones below it.
pub(super) fn read(
    table: &Table,
    mut header: Header,
    first: usize,
    options: &Options,
    notes: &mut Notes,
) -> Result<Vec<Part>, Error> {
    let mut rest = &table.rows[first..];
    let mut parts = Vec::new();
    loop {
        // A header has no numbers, and the rows of a list with amounts have.
        let is_wordy = |row: &&Row| {
            row.cells.len() > 2 && row.cells.iter().all(|cell| cell.written().is_none())
        };
        let wordy = rest
            .iter()
            .enumerate()
            .filter(|(_, row)| is_wordy(row))
            .take(super::TITLE_ROWS);
        let mut headers = wordy.filter_map(|(index, row)| Some((index, Header::of(row)?)));
        let next = headers.find(|(_, next)| {
            next.names != header.names && (next.has_amounts() || next.is_of_places())
        });
        let mut rows = &rest[..next.as_ref().map_or(rest.len(), |(index, _)| *index)];
        if next.is_some() && rows.last().is_some_and(|title| title.filled().count() == 1) {
            rows = &rows[..rows.len() - 1];
        }
        parts.push(List::new(table, header, rows, options, notes)?.read(notes)?);
        match next {
            None => return Ok(parts),
            Some(_) if parts.len() == MOST_LISTS => {
                return Err(Error::over_limit(Place::File, MOST_LISTS, "tables"));
            }
            Some((index, next)) => (header, rest) = (next, &rest[index + 1..]),
        }
    }
}

struct List<'a> {
    table: &'a Table,
    header: Header,
    rows: Vec<&'a Row>,
    options: &'a Options,
}

impl<'a> List<'a> {
    fn new(
        table: &'a Table,
        mut header: Header,
        mut all_rows: &'a [Row],
        options: &'a Options,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        if all_rows.first().is_some_and(|row| header.take_units(row)) {
            all_rows = &all_rows[1..];
        }
        let mut rows = Vec::new();
        for row in all_rows {
            let is_remark = row.cell(0).text.starts_with('#')
                && row.cells.iter().all(|cell| cell.written().is_none());
            let repeats_header = row.cells.iter().map(|cell| &cell.text).eq(&header.names);
            let lacks_an_end = header
                .ends()
                .is_none_or(|ends| ends.iter().any(|&end| row.cell(end).is_empty()));
            if lacks_an_end && row.cells.iter().any(|cell| cell.is_total()) {
                notes.ignored("rows of totals").about(table.place(row));
            } else if row.cells.len() > header.names.len().max(3) && table.sheet.is_none() {
                let remedy =
                    "quote any name or number with a comma in it, or name the extra column";
                return Err(Error::new(
                    table.place(row),
                    format!("it has more cells than the header; {remedy}"),
                ));
            } else if !is_remark && !repeats_header {
                rows.push(row);
            }
        }
        if rows.is_empty() && table.sheet.is_none() {
            return Err(Error::new(
                Place::File,
                "the table has a header and no rows; add some",
            ));
        }
        Ok(Self {
            table,
            header,
            rows,
            options,
        })
    }

    fn read(&self, notes: &mut Notes) -> Result<Part, Error> {
        use Role::*;
        let has = |role| self.header.get(role).is_some();
        // A list of links may state capacities, and one of demands the distances that they cover.
        let names_demands = self
            .header
            .index(Rate)
            .and_then(|index| self.header.names.get(index))
            .is_some_and(|name| {
                ["demand", "traffic"]
                    .iter()
                    .any(|word| name.to_lowercase().contains(word))
            });
        let (part, used): (_, &[Role]) = match self.header.ends() {
            None => (self.places()?, &[Name, Id, Longitude, Latitude, X, Y]),
            Some(ends) if has(Rate) && (names_demands || !has(Length) && !has(Spans)) => (
                self.demands(ends)?,
                &[From, To, Rate, Name, Id, Route, BothWays],
            ),
            Some(ends) => (
                self.links(ends, notes)?,
                &[From, To, Length, Spans, Attenuation, OneWay, BothWays],
            ),
        };
        let used: Vec<usize> = used
            .iter()
            .filter_map(|&role| self.header.index(role))
            .collect();
        for (index, name) in self
            .header
            .names
            .iter()
            .enumerate()
            .filter(|(index, _)| !used.contains(index))
        {
            let mut cells = self
                .rows
                .iter()
                .map(|row| row.cell(index))
                .filter(|cell| !cell.is_empty())
                .peekable();
            if cells.peek().is_none() {
                continue;
            }
            let is_id = self.header.index(Id) == Some(index);
            if has(From)
                && !self.header.has_amounts()
                && !is_id
                && cells.all(|cell| cell.written().is_some())
            {
                let message = format!(
                    "{} could be lengths or traffic; rename it length_km or gbps",
                    quote(name)
                );
                return Err(Error::new(format!("column {}", index + 1), message));
            }
            notes.ignored("columns").about(if name.is_empty() {
                format!("number {}", index + 1)
            } else {
                quote(name)
            });
        }
        Ok(part)
    }

    fn links(&self, ends: [usize; 2], notes: &mut Notes) -> Result<Part, Error> {
        let mut named = Named::default();
        for row in &self.rows {
            let place = self.table.place(row);
            let ends = named.ends(&place, self.names(row, ends)?, notes)?;
            let mut edge = Edge {
                length: self.amount(row, Role::Length, Measure::Length)?,
                ..Edge::new(place, ends)
            };
            edge.link.one_way = self
                .flag(row, Role::OneWay)?
                .or(self.flag(row, Role::BothWays)?.map(|both| !both))
                == Some(true);
            edge.link.fiber.attenuation_db_km = self.number(row, Role::Attenuation, &["dbkm"])?;
            edge.link.spans = self.span_count(row)?.map(Spans::Count);
            named.graph.add_edge(edge)?;
        }
        Ok(Part::Graph(named.graph))
    }

    fn demands(&self, ends: [usize; 2]) -> Result<Part, Error> {
        let mut flows = Flows::default();
        for row in &self.rows {
            let lacks_rate = || {
                self.table.refuse(
                    row,
                    self.header.index(Role::Rate).unwrap_or_default(),
                    "a rate",
                )
            };
            let rate = self
                .amount(row, Role::Rate, Measure::Rate)?
                .ok_or_else(lacks_rate)?;
            let route = self.text(row, Role::Route).unwrap_or_default();
            let via = route
                .split(['|', '>', '→'])
                .map(|name| name.trim().trim_end_matches(" -").to_owned());
            flows.add(Flow {
                name: self
                    .text(row, Role::Id)
                    .or(self.text(row, Role::Name))
                    .unwrap_or_default(),
                via: via
                    .filter(|name| !name.is_empty())
                    .take(limit::NODES)
                    .collect(),
                both_ways: self.flag(row, Role::BothWays)? == Some(true),
                ..Flow::new(
                    self.table.place(row),
                    self.names(row, ends)?.map(str::to_owned),
                    rate,
                )
            });
        }
        Ok(Part::Flows(flows))
    }

    fn places(&self) -> Result<Part, Error> {
        let in_degrees = self.header.pair(Role::Longitude, Role::Latitude);
        let columns = in_degrees
            .or(self.header.pair(Role::X, Role::Y))
            .unwrap_or_default();
        let mut places = Graph::default();
        places.coordinates = Some(if in_degrees.is_some() {
            Coordinates::Degrees
        } else {
            Coordinates::Plane
        });
        for row in &self.rows {
            let (place, label) = (self.table.place(row), self.text(row, Role::Name));
            let id = self.text(row, Role::Id).or(label.clone());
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
        Ok(Part::Places(places))
    }

    fn names(&self, row: &'a Row, ends: [usize; 2]) -> Result<[&'a str; 2], Error> {
        match ends.into_iter().find(|&end| row.cell(end).is_empty()) {
            Some(end) => Err(self
                .table
                .refuse(row, end, "a node's name, or remove the row")),
            None => Ok(ends.map(|end| row.cell(end).text.as_str())),
        }
    }

    /// The column of `role`, if there is one and `row` fills it.
    fn filled(&self, row: &Row, role: Role) -> Option<usize> {
        self.header
            .index(role)
            .filter(|&index| !row.cell(index).is_empty())
    }

    fn text(&self, row: &Row, role: Role) -> Option<String> {
        self.filled(row, role)
            .map(|index| row.cell(index).text.clone())
    }

    fn flag(&self, row: &Row, role: Role) -> Result<Option<bool>, Error> {
        self.filled(row, role)
            .map(|index| self.table.flag(row, index))
            .transpose()
    }

    fn number(&self, row: &Row, role: Role, units: &[&str]) -> Result<Option<f64>, Error> {
        self.filled(row, role).map_or(Ok(None), |index| {
            self.table.number(row, index, units, self.options)
        })
    }

    fn amount(&self, row: &Row, role: Role, measure: Measure) -> Result<Option<Amount>, Error> {
        let Some(column) = self.header.get(role) else {
            return Ok(None);
        };
        let amount = self
            .table
            .amount(row, column.index, (measure, column.unit), self.options)?;
        let (setting, chosen) = match measure {
            Measure::Length => (Setting::KmPerUnit, self.options.km_per_unit),
            Measure::Rate => (Setting::GbpsPerUnit, self.options.gbps_per_unit),
        };
        if column.has_strange_unit && amount.is_some_and(|amount| amount.unit.or(chosen).is_none())
        {
            let name = quote(&self.header.names[column.index]);
            let message = format!(
                "{name} states no known unit; use {}, or say what its unit is",
                measure.units()
            );
            return Err(setting.error(format!("column {}", column.index + 1), message));
        }
        Ok(amount)
    }

    fn span_count(&self, row: &Row) -> Result<Option<u32>, Error> {
        match (
            self.number(row, Role::Spans, &["spans"])?,
            self.header.index(Role::Spans),
        ) {
            (Some(count), Some(column)) if f64::from(count as u32) != count => {
                Err(self.table.refuse(row, column, "a whole number of spans"))
            }
            (count, _) => Ok(count.map(|count| count as u32)),
        }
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
