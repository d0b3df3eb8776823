//! Lists without a header that Gridless knows, such as `1 2 240` under a count of nodes and links.

use std::collections::HashSet;

use super::header::MOST_COLUMNS;
use super::hint::Hint;
use super::{Cell, Header, Row, TITLE_ROWS, Table};
use crate::import::Meaning;
use crate::import::heading::Heading;
use crate::import::notes::{Notes, counted};
use crate::import::number::Measure;
use crate::import::reading::Likeness;

/// Enough rows to tell what a column holds.
const SAMPLE_ROWS: usize = 2_000;

/// Bare numbers in more columns than this are rather a damaged matrix than a list.
const MOST_GUESSED_COLUMNS: usize = 8;

/// The commonest number of cells in the first rows, and how many of them have it.
pub(super) fn shape(table: &Table) -> Option<(usize, usize)> {
    // Under spaces, a row that keeps its commas was cut at the wrong separator.
    let is_whole = |row: &&Row| !table.is_spaced || !row.cell(0).text.ends_with([',', ';']);
    let rows = table.rows.iter().take(5 * TITLE_ROWS).filter(is_whole);
    let widths: Vec<usize> = rows
        .map(|row| row.cells.len())
        .filter(|&width| width > 1)
        .collect();
    let count = |&width: &usize| widths.iter().filter(|&&own| own == width).count();
    let width = *widths.iter().max_by_key(|width| count(width))?;
    Some((width, count(&width)))
}

/// A header for the table, as its values suggest, and the index of its first row.
pub(super) fn list(table: &Table) -> Option<(Header, usize)> {
    let (width, _) = shape(table).filter(|(width, _)| *width <= MOST_COLUMNS)?;
    let first = first_row(table, width)?;
    let rows = &table.rows[first..table.rows.len().min(SAMPLE_ROWS)];
    let values: Vec<Values> = (0..width).map(|index| Values::of(rows, index)).collect();
    let hint = hint(table, &table.rows[..first]);
    let ends = ends(&values, rows, hint.measure == Some(Measure::Rate));
    if !values.iter().any(|column| column.are_numbers) && (ends.is_none() || rows.len() < 2) {
        return None;
    }

    let above = first.checked_sub(1).map(|index| &table.rows[index]);
    let names = above.filter(|row| row.cells.len() == width && row.has_no_numbers());
    let names =
        names.map(|row| Header::new(row.cells.iter().map(|cell| cell.text.clone()).collect()));
    // Between spaces, any title has as many cells as it has words.
    let is_header = |names: &Header| !table.is_spaced || names.has_amounts();
    let mut header = names
        .filter(is_header)
        .unwrap_or_else(|| unnamed(&values, ends, hint));
    header.is_guessed = true;
    for (index, heading) in header.headings.iter_mut().enumerate() {
        heading
            .meaning
            .take_if(|meaning| [Meaning::From, Meaning::To].contains(meaning));
        match ends {
            Some(from) if index == from => *heading = Heading::new("from"),
            Some(from) if index == from + 1 => *heading = Heading::new("to"),
            Some(_) if index == 0 => *heading = Heading::new("id"),
            _ => {}
        }
    }
    Some((header, first))
}

/// A list whose counts of nodes and links stand above it is surely no traffic.
pub(super) fn likeness(table: &Table) -> Likeness {
    let first = shape(table).and_then(|(width, _)| first_row(table, width));
    let above = &table.rows[..first.unwrap_or(0)];
    match hint(table, above).measure {
        Some(Measure::Length) => Likeness::Strong,
        _ if above.iter().flat_map(counts).count() > 1 => Likeness::Strong,
        Some(Measure::Rate) => Likeness::Faint,
        None => Likeness::Good,
    }
}

fn hint(table: &Table, above: &[Row]) -> Hint {
    Hint::of(table.lines_around(above))
}

/// The index of the first row that is neither a title, a header nor counts.
fn first_row(table: &Table, width: usize) -> Option<usize> {
    let rows = &table.rows[..table.rows.len().min(SAMPLE_ROWS)];
    let has_numbers = rows
        .iter()
        .any(|row| row.cells.len() == width && !row.has_no_numbers());
    let is_number = |row: &Row, column| row.cell(column).written().is_some();
    (0..rows.len().min(TITLE_ROWS)).find(|&index| {
        let ends_below = rows[index + 1..]
            .iter()
            .flat_map(|row| row.cells.iter().take(2));
        let nodes: HashSet<&str> = ends_below.map(|cell| cell.text.as_str()).collect();
        let (row, next) = (&rows[index], rows.get(index + 1));
        let is_node = |cell: &Cell| nodes.contains(&*cell.text);
        let known_ends = row
            .cells
            .iter()
            .take(2)
            .filter(|cell| is_node(cell))
            .count();

        let links = table.rows.len() - index - 1;
        let are_counts = match counts(row)[..] {
            [_] => true,
            // Two nodes alone are a link without a length.
            [first, _] if width > 2 => known_ends < 2 || first >= nodes.len(),
            // Matrix Market counts rows, columns and entries.
            [first, second, third] if first == second => third == links,
            // As in `14 21` and `14 21 320`.
            [first, second, ..] => {
                first == nodes.len() && [second, second.saturating_mul(2)].contains(&links)
            }
            [] => false,
        };
        if are_counts {
            false
        } else if row.cells.len() == width && has_numbers && !row.has_no_numbers() {
            // A title may hold a number too, as in `NSFNET 14 nodes`.
            let is_like =
                |next| (0..width).all(|column| is_number(row, column) == is_number(next, column));
            known_ends > 0 || next.is_none_or(is_like)
        } else if row.cells.len() > width && is_number(row, row.cells.len() - 1) {
            // A name with a space in it makes a row longer, and no title.
            known_ends == 2
                || row
                    .cells
                    .iter()
                    .any(|cell| cell.written().is_none() && is_node(cell))
        } else {
            row.cells.len() > 1 && known_ends >= if has_numbers { 2 } else { 1 }
        }
    })
}

/// The row's cells, if all are whole numbers.
fn counts(row: &Row) -> Vec<usize> {
    let counts: Option<Vec<usize>> = row.cells.iter().map(Cell::whole).collect();
    counts
        .filter(|counts| counts.len() <= 3)
        .unwrap_or_default()
}

/// Tells of the rows above a table, and checks the counts among them against what it holds.
pub(super) fn note_above(
    table: &Table,
    above: &[Row],
    [nodes, pairs]: [usize; 2],
    notes: &mut Notes,
) {
    for row in above {
        let (counts, place) = (counts(row), table.place(row));
        let fits = |count: &usize| {
            [nodes, pairs, 2 * pairs].contains(count) || count.saturating_mul(2) == pairs
        };
        match counts.iter().take(2).find(|count| !fits(count)) {
            _ if counts.is_empty() => notes.ignored("rows above the table").about(place),
            Some(count) => {
                let (nodes, pairs) = (counted(nodes, "node"), counted(pairs, "pair"));
                let cause =
                    format!("{place} counts {count}, but the table has {nodes} and {pairs}");
                notes.warn(None, format!("{cause}; check that it is whole"));
            }
            None => notes
                .read("the counts above the table agree with it")
                .about(place),
        }
    }
}

/// What one column holds.
struct Values<'a> {
    distinct: HashSet<&'a str>,
    are_names: bool,
    are_numbers: bool,
    are_whole: bool,
    counts_rows: bool,
    /// The unit after its first number.
    unit: String,
}

impl<'a> Values<'a> {
    fn of(rows: &'a [Row], index: usize) -> Self {
        let cells = || {
            rows.iter()
                .map(|row| row.cell(index))
                .filter(|cell| !cell.is_empty())
        };
        // One slip is for an error to name, and no reason to mistake the column.
        let mostly = |test: fn(&Cell) -> bool| {
            2 * cells().filter(|cell| test(cell)).count() > cells().count()
        };
        Self {
            distinct: cells().map(|cell| cell.text.as_str()).collect(),
            are_names: mostly(|cell| {
                cell.written().is_none() && cell.text.contains(char::is_alphanumeric)
            }),
            are_numbers: mostly(|cell| cell.written().is_some()),
            are_whole: mostly(|cell| cell.whole().is_some()),
            counts_rows: super::cells::counts_rows(cells()),
            unit: cells()
                .find_map(Cell::written)
                .map(|number| number.unit)
                .unwrap_or_default(),
        }
    }
}

/// The first of the two columns, side by side, that name nodes.
fn ends(values: &[Values], rows: &[Row], is_traffic: bool) -> Option<usize> {
    let pair = |first: usize| Some((values.get(first)?, values.get(first + 1)?));
    let nodes =
        |first| pair(first).map_or(0, |(from, to)| from.distinct.union(&to.distinct).count());
    let could_be = |&first: &usize| {
        let is_alike = |(from, to): (&Values, &Values)| {
            from.are_whole && to.are_whole || from.are_names && to.are_names
        };
        // In a network some node has two links.
        pair(first).is_some_and(is_alike)
            && (nodes(first) < 2 * rows.len() || rows.len() == 1 || is_traffic)
    };
    let share_nodes = |first: &usize| {
        could_be(first)
            && pair(*first).is_some_and(|(from, to)| {
                4 * from.distinct.intersection(&to.distinct).count()
                    >= from.distinct.len().min(to.distinct.len())
            })
    };
    // Links that are numbered from 1 share those numbers with nodes that are.
    if values[0].counts_rows && share_nodes(&0) && share_nodes(&1) && values[2].distinct.len() > 2 {
        // Too many nodes for so few links to join are no nodes.
        let is_apart = nodes(1) > rows.len() + 1;
        return (rows.len() > nodes(1))
            .then_some(1)
            .or(is_apart.then_some(0));
    }
    // Only identifiers can stand before the ends, and a lone number after them is rather a length.
    let has_ids =
        values[0].distinct.len() == rows.len() && (values.len() > 3 || !values[0].are_numbers);
    let candidates = 0..if has_ids { 2 } else { 1 };
    let ends = candidates
        .clone()
        .find(share_nodes)
        .or(candidates.clone().find(could_be));
    ends.filter(|_| values.len() <= MOST_GUESSED_COLUMNS)
}

/// Headings for columns that have no names, from the units in their cells and the words above them.
fn unnamed(values: &[Values], ends: Option<usize>, hint: Hint) -> Header {
    let mut header = Header::new(vec![String::new(); values.len()]);
    let after_ends = ends.map_or(values.len(), |from| from + 2)..values.len();
    let numeric: Vec<usize> = after_ends
        .filter(|&index| values[index].are_numbers)
        .collect();
    for &index in &numeric {
        let unit = &values[index].unit;
        if Measure::Length.of(unit).is_some() {
            header.headings[index] = Heading::new("length");
        } else if Measure::Rate.of(unit).is_some() {
            header.headings[index] = Heading::new("traffic");
        }
    }
    // A column that is the same in every row, after one that is not, is a count of slots or the like.
    // Before it, it could be what the other counts: each span's length, or each demand's rate.
    let is_varied = |&index: &usize| values[index].distinct.len() > 1;
    let is_all_ones = |index: usize| values[index].distinct.iter().all(|&text| text == "1");
    let ones = usize::from(numeric.len() > 1 && is_all_ones(numeric[0]));
    if let Some((&index, rest)) = numeric[ones..].split_first()
        && (rest.is_empty() || is_varied(&index) && !rest.iter().any(is_varied))
        && !header.has_amounts()
        && !hint.is_foreign()
    {
        header.headings[index] = Heading::new(match hint.measure.filter(|_| hint.has_unit()) {
            Some(Measure::Length) => "length",
            Some(Measure::Rate) => "traffic",
            None => "weight",
        });
    }
    header
}
