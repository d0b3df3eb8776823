//! Tables of links, demands or node positions, and matrices: CSV, TSV, pasted ranges and sheets.

// `delimited` and `literal` make cells of text. `header`, `bare` and `matrix` find the layout,
// `columns` settles what a list's columns hold, and `lists` reads its rows.

mod bare;
mod cells;
mod channels;
mod columns;
mod delimited;
mod header;
mod hint;
mod lists;
mod literal;
mod matrix;

pub(super) use cells::{Cell, Row, Table};
pub(super) use header::stated_km;

use super::parts::Part;
use super::reading::Reading;
use super::tree::Tree;
use crate::error::{Error, Place, quote};
use header::Header;
use matrix::Matrix;

/// How far down a header is looked for, in rows that are not empty.
pub(super) const TITLE_ROWS: usize = 40;

pub(super) fn read_text(text: &str, reading: &mut Reading) -> Result<Vec<Part>, Error> {
    // The separator is the one that gives a known header, or else the most rows of one width.
    let merit = |table: &Table| match labelled(table) {
        Some(_) => Some((usize::MAX, 0)),
        None => bare::shape(table).map(|(width, rows)| (rows, width.min(3))),
    };
    let table = if let Some(table) = literal::edge_list(text)? {
        Some(table)
    } else if let Some(table) = literal::array(text, &mut reading.notes)? {
        Some(table)
    } else {
        delimited::split(text, merit)?
    };
    let unknown = || {
        no_header("it is in no format that Gridless reads, or is a table without a known header")
    };
    let table = table.ok_or_else(unknown)?;
    let width = table.rows.last().map_or(0, |row| row.cells.len());
    let is_like_a_row = |comment: &Row| comment.cells.len() == width && !comment.has_no_numbers();
    for comment in table
        .comments
        .iter()
        .filter(|comment| is_like_a_row(comment))
    {
        reading
            .notes
            .ignored("rows that are comments")
            .about(table.place(comment));
    }
    if holds_several_matrices(&table) {
        return Err(Error::new(
            Place::File,
            "it holds one matrix under another; give each a file of its own",
        ));
    }
    let layout = labelled(&table).or_else(|| unlabelled(&table));
    read(&table, layout.ok_or_else(unknown)?, false, reading)
}

/// Reads a JSON list whose objects are rows, if their keys are a known header.
pub(super) fn read_objects(
    objects: &[Tree],
    row_name: &'static str,
    reading: &mut Reading,
) -> Result<Option<Vec<Part>>, Error> {
    let mut table = literal::objects((1..).zip(objects))?;
    table.row_name = row_name;
    let header = Header::of(&table.rows[0]).filter(Header::has_amounts);
    header
        .map(|header| lists::read(&table, header, 1, reading))
        .transpose()
}

pub(super) fn read_sheets(sheets: &[Table], reading: &mut Reading) -> Result<Vec<Part>, Error> {
    let filled: Vec<&Table> = sheets
        .iter()
        .filter(|sheet| !sheet.rows.is_empty())
        .collect();
    let mut layouts: Vec<_> = filled
        .iter()
        .map(|&sheet| (sheet, labelled(sheet)))
        .collect();
    // Any sheet has numbers in it, so they count by themselves only where no sheet has labels.
    if layouts.iter().all(|(_, layout)| layout.is_none()) {
        layouts = filled
            .iter()
            .map(|&sheet| (sheet, unlabelled(sheet)))
            .collect();
    }
    if layouts.iter().all(|(_, layout)| layout.is_none()) {
        return Err(no_header("no sheet has a known header"));
    }
    read_layouts(layouts, false, reading)
}

/// Reads the sheets that stand beside a network's own.
pub(super) fn read_further_sheets<'a>(
    sheets: impl Iterator<Item = &'a Table>,
    reading: &mut Reading,
) -> Result<Vec<Part>, Error> {
    let filled = sheets.filter(|sheet| !sheet.rows.is_empty());
    read_layouts(
        filled.map(|sheet| (sheet, labelled(sheet))).collect(),
        true,
        reading,
    )
}

/// Reads the sheets that hold a table of ours, and notes the others.
fn read_layouts(
    sheets: Vec<(&Table, Option<Layout>)>,
    has_network: bool,
    reading: &mut Reading,
) -> Result<Vec<Part>, Error> {
    // `From` and `To` alone may head a list of dates or of recipients.
    let has_only_ends = |layout: &Layout| matches!(layout, Layout::List(header, _) if !header.has_amounts() && !header.is_of_places());
    let (doubtful, sure): (Vec<_>, Vec<_>) = sheets
        .into_iter()
        .partition(|(_, layout)| layout.as_ref().is_some_and(has_only_ends));
    let among_others = has_network || sure.len() + doubtful.len() > 1;
    let mut parts = Vec::new();
    for (sheet, layout) in sure.into_iter().chain(doubtful) {
        let has_network = has_network || parts.iter().any(Part::is_network);
        match layout.filter(|layout| !(has_network && has_only_ends(layout))) {
            Some(layout) => parts.extend(read(sheet, layout, among_others, reading)?),
            None => reading
                .notes
                .ignored("sheets")
                .about(quote(sheet.sheet.as_deref().unwrap_or_default())),
        }
    }
    Ok(parts)
}

/// Whether the table's full rows are two squares of numbers or more, each with 0 all down its diagonal.
fn holds_several_matrices(table: &Table) -> bool {
    let Some((size, _)) = bare::shape(table).filter(|&(size, _)| size > 2) else {
        return false;
    };
    let is_values = |row: &&Row| row.cells.len() == size && row.cell(0).written().is_some();
    let rows: Vec<&Row> = table.rows.iter().filter(is_values).collect();
    let is_zero = |(index, row): (usize, &&Row)| row.cell(index % size).whole() == Some(0);
    rows.len() > size && rows.len().is_multiple_of(size) && rows.iter().enumerate().all(is_zero)
}

fn no_header(cause: &str) -> Error {
    let remedy = "head links from,to,length_km and demands from,to,gbps, or label a matrix at its top and left";
    Error::new(Place::File, format!("{cause}; {remedy}"))
}

enum Layout<'a> {
    /// A header, and the index of the first row under it.
    List(Header, usize),
    Matrix(Matrix<'a>),
}

/// A list under a known header, or a matrix with labels on two sides.
fn labelled(table: &Table) -> Option<Layout<'_>> {
    // The first row and column of bare numbers could pass for labels.
    if Matrix::bare(table, None).is_some() {
        return None;
    }
    let top = 0..table.rows.len().min(TITLE_ROWS);
    let list = |index: usize| {
        let (row, below) = (&table.rows[index], &table.rows[index + 1..]);
        // Between spaces, a heading of two words would shift all that follow it.
        let is_aligned = |other: &Row| other.cells.len() >= row.cells.len();
        let fits =
            !table.is_spaced || below.is_empty() || below.iter().take(TITLE_ROWS).any(is_aligned);
        Some(Layout::List(Header::of(row).filter(|_| fits)?, index + 1))
    };
    // A matrix goes first, since one of nodes A, B and C has a header like a list's.
    let square_or_list = |index| {
        Matrix::square(table, index)
            .map(Layout::Matrix)
            .or_else(|| list(index))
    };
    let oblong = || top.clone().find_map(|index| Matrix::oblong(table, index));
    top.clone()
        .find_map(square_or_list)
        .or_else(|| oblong().map(Layout::Matrix))
}

fn unlabelled(table: &Table) -> Option<Layout<'_>> {
    let matrix = Matrix::bare(table, None).or_else(|| Matrix::bare(table, Some(0)));
    let list = || bare::list(table).map(|(header, first)| Layout::List(header, first));
    matrix.map(Layout::Matrix).or_else(list)
}

fn read(
    table: &Table,
    layout: Layout,
    among_others: bool,
    reading: &mut Reading,
) -> Result<Vec<Part>, Error> {
    match layout {
        Layout::List(header, first) => lists::read(table, header, first, reading),
        Layout::Matrix(matrix) => Ok(matrix.read(among_others, reading)?.into_iter().collect()),
    }
}
