//! Tables as programs write them: an array in MATLAB or Python, networkx's edge list, a JSON list.

use super::header::MOST_COLUMNS;
use super::{Cell, Row, Table};
use crate::error::{Error, Place, quote};
use crate::import::Setting;
use crate::import::notes::Notes;
use crate::import::tree::Tree;
use crate::limits;

/// The array that `text` is or assigns, as in `d = [0 80; 80 0]` or `[(1, 2, 80), (2, 3, 95)]`.
pub(super) fn array(text: &str, notes: &mut Notes) -> Result<Option<Table>, Error> {
    let mut lines = (1..).zip(text.lines().map(split_comment));
    let (mut comments, mut code) = (Vec::new(), Vec::new());
    let opening =
        lines
            .by_ref()
            .take(5 * super::TITLE_ROWS)
            .find_map(|(number, (line, comment))| {
                comments.push(Row::of_text(number, comment));
                let opening = line.split_once('[').filter(|(before, _)| {
                    before.trim().is_empty() || before.trim_end().ends_with(['=', '('])
                });
                if opening.is_none() {
                    code.push((number, line));
                }
                Some((number, opening?))
            });
    // Rows of numbers above it would make it a remark within a plain table.
    let is_data =
        |(_, line): &(usize, &str)| !line.contains('=') && line.contains([',', ';', '\t']);
    let Some((number, (name, rest))) = opening.filter(|_| !code.iter().any(is_data)) else {
        return Ok(None);
    };
    comments.push(Row::of_text(number, name));

    let mut array = Array::default();
    let mut lines = [(number, rest)]
        .into_iter()
        .chain(lines.map(|(number, (line, _))| (number, line)));
    let Some(after) = lines
        .find_map(|(number, line)| array.read(number, line).transpose())
        .transpose()?
    else {
        return Ok(None);
    };
    if array.rows.len() < 2 {
        return Ok(None);
    }
    for (number, line) in code.into_iter().chain([after]).chain(lines) {
        // Any change to the array, such as `d = d / 2`, names a number or an operation.
        if line.contains(|c: char| "=*/+".contains(c)) && !line.trim_start().starts_with("function")
        {
            let message = "code is not run, so check whether it changes or scales the array";
            notes
                .warn(Setting::KmPerUnit, message)
                .about(format!("line {number}: {}", quote(line.trim())));
        }
    }
    let mut table = Table::new(None, array.rows, false);
    table.comments = comments;
    Ok(Some(table))
}

fn split_comment(line: &str) -> (&str, &str) {
    line.split_once(['%', '#']).unwrap_or((line, ""))
}

/// An array whose first bracket has been read.
#[derive(Default)]
struct Array {
    rows: Vec<Row>,
    cells: Vec<Cell>,
    inner_brackets: usize,
    count: usize,
}

impl Array {
    /// Takes one line. If the array ends on it, gives the line's number and the rest of it.
    fn read<'a>(
        &mut self,
        number: usize,
        line: &'a str,
    ) -> Result<Option<(usize, &'a str)>, Error> {
        let is_mark = |c: char| c.is_whitespace() || ",;[]()".contains(c);
        let mut rest = line;
        while let Some(first) = rest.chars().next() {
            let closing = rest[first.len_utf8()..]
                .find(first)
                .filter(|_| "'\"".contains(first));
            let length = match closing {
                Some(closing) => closing + 2,
                None if is_mark(first) => first.len_utf8(),
                None => rest.find(is_mark).unwrap_or(rest.len()),
            };
            let (token, after) = rest.split_at(length);
            rest = after;
            match token {
                "[" | "(" => self.inner_brackets += 1,
                "]" if self.inner_brackets == 0 => {
                    self.end_row(number);
                    return Ok(Some((number, rest)));
                }
                "]" | ")" | ";" => {
                    self.inner_brackets = self
                        .inner_brackets
                        .saturating_sub(usize::from(token != ";"));
                    self.end_row(number);
                }
                // MATLAB's row goes on in the next line.
                "..." => return Ok(None),
                _ if is_mark(first) => {}
                _ => self.add(token)?,
            }
        }
        if self.inner_brackets == 0 {
            self.end_row(number);
        }
        Ok(None)
    }

    fn add(&mut self, token: &str) -> Result<(), Error> {
        self.count += 1;
        if self.count > limits::VALUES {
            return Err(Error::over_limit(Place::File, limits::VALUES, "cells"));
        }
        self.cells.push(match token.parse::<f64>() {
            Ok(value) if value.is_finite() => Cell::number(value),
            _ => Cell::new(token.trim_matches(['\'', '"'])),
        });
        Ok(())
    }

    fn end_row(&mut self, number: usize) {
        if !self.cells.is_empty() {
            let cells = std::mem::take(&mut self.cells);
            self.rows.push(Row { number, cells });
        }
    }
}

/// What networkx's `write_edgelist` writes: lines such as `1 2 {'weight': 80}`.
pub(super) fn edge_list(text: &str) -> Result<Option<Table>, Error> {
    let is_edge =
        |(_, line): &(usize, &str)| !line.trim().is_empty() && !line.trim_start().starts_with('#');
    let mut records = Vec::new();
    for (number, line) in (1..).zip(text.lines()).filter(is_edge) {
        let record = line.find('{').and_then(|start| {
            let ends: Vec<&str> = line[..start].split_whitespace().take(3).collect();
            let python = line[start..]
                .replace('\'', "\"")
                .replace(": True", ": true")
                .replace(": False", ": false");
            let (&[from, to], Ok(Tree::Map(data))) = (&ends[..], Tree::from_json(&python)) else {
                return None;
            };
            let ends = [("from", from), ("to", to)]
                .map(|(key, end)| (key.to_owned(), Tree::Text(end.to_owned())));
            Some(Tree::Map(
                ends.into_iter()
                    .chain(data)
                    .take(MOST_COLUMNS + 1)
                    .collect(),
            ))
        });
        match record {
            None if records.is_empty() => return Ok(None),
            None => {
                let message =
                    "it is no edge like those above; write one such as 1 2 {'length': 80}";
                return Err(Error::new(format!("line {number}"), message));
            }
            Some(_) if records.len() == 2 * limits::LINKS => {
                return Err(Error::over_limit(Place::File, limits::LINKS, "links"));
            }
            Some(record) => records.push((number, record)),
        }
    }
    let records = records.iter().map(|(number, record)| (*number, record));
    objects(records).map(|table| Some(table).filter(|table| table.rows.len() > 1))
}

/// Objects as a table, with a column for each key. Each comes with the number of its row.
pub(super) fn objects<'a>(
    objects: impl Iterator<Item = (usize, &'a Tree)>,
) -> Result<Table, Error> {
    let (mut keys, mut rows, mut count) = (Vec::<&str>::new(), Vec::new(), 0);
    for (number, object) in objects {
        let mut cells = Vec::new();
        for (key, value) in object.entries() {
            let column = keys.iter().position(|own| own == key).unwrap_or_else(|| {
                keys.push(key);
                keys.len() - 1
            });
            if keys.len() > MOST_COLUMNS {
                return Err(Error::over_limit(
                    Place::File,
                    MOST_COLUMNS,
                    "different keys",
                ));
            }
            cells.resize(cells.len().max(column + 1), Cell::default());
            cells[column] = match value {
                Tree::Number(value) => Cell::number(*value),
                // Such as the nodes of a route.
                Tree::List(items) => Cell::new(
                    &items
                        .iter()
                        .filter_map(Tree::as_text)
                        .collect::<Vec<_>>()
                        .join(" > "),
                ),
                other => Cell::new(&other.as_text().unwrap_or_default()),
            };
        }
        count += cells.len();
        if count > limits::VALUES {
            return Err(Error::over_limit(Place::File, limits::VALUES, "values"));
        }
        rows.push(Row { number, cells });
    }
    let cells = keys.into_iter().map(Cell::new).collect();
    rows.insert(0, Row { number: 0, cells });
    Ok(Table::new(None, rows, false))
}
