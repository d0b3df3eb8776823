//! Whether a table is a matrix, and where its labels and values lie.

use std::collections::HashSet;

use super::{Matrix, is_value};
use crate::import::table::cells::counts_rows;
use crate::import::table::{Cell, Header, Row, TITLE_ROWS, Table};
use crate::import::text::squash;

/// A square of numbers this large is a matrix whatever its diagonal holds, and no list.
const SURELY_SQUARE: usize = 5;

impl<'a> Matrix<'a> {
    /// The matrix under row `top`, if its rows are labelled with that row's names.
    pub fn square(table: &'a Table, top: usize) -> Option<Self> {
        let matrix = Self::under(table, top)?;
        let labels: HashSet<String> = matrix
            .columns
            .iter()
            .map(|(_, label)| label.to_lowercase())
            .collect();
        let first_rows = matrix
            .rows()
            .take(TITLE_ROWS)
            .map(|(_, label)| label.to_lowercase());
        // One misspelt label is for the error to name, and no reason to miss the matrix.
        let known: Vec<String> = first_rows.filter(|label| labels.contains(label)).collect();
        // A row of a list, such as `Paris,Lyon,240,3`, names the node that the next starts at.
        let numbers = matrix
            .columns
            .iter()
            .filter(|(_, label)| is_value(&Cell::new(label)))
            .count();
        let is_link = (1..matrix.columns.len()).contains(&numbers)
            && known.iter().all(|label| *label == known[0]);
        let is_square =
            labels.len() >= 2 && 2 * known.len() >= matrix.body.len().min(TITLE_ROWS) && !is_link;
        // A corner of 0 is how programs that know only numbers leave it empty.
        let is_corner = |corner: &Cell| {
            let is_mirrored = || {
                matrix
                    .rows()
                    .map(|(_, label)| label)
                    .eq(matrix.columns.iter().map(|(_, label)| label))
            };
            corner.written().is_none() || corner.whole() == Some(0) && is_mirrored()
        };
        (is_square && matrix.corner().is_none_or(is_corner)).then_some(matrix)
    }

    /// The matrix under row `top`, if that row's corner is empty or says `from\to`.
    pub fn oblong(table: &'a Table, top: usize) -> Option<Self> {
        let matrix = Self::under(table, top)?;
        let corner = matrix.corner()?;
        (squash(&corner.text).is_empty() || matrix.first_end().is_some()).then_some(matrix)
    }

    fn under(table: &'a Table, top: usize) -> Option<Self> {
        let (labels, first) = (&table.rows[top], table.rows.get(top + 1)?);
        let (left, first_label) = first.filled().next()?;
        // Without a corner cell, each label stands one column left of its values.
        let is_shifted = labels.cell(left).text == first_label.text
            && first.cells.len() == labels.cells.len() + 1;
        // A column of remarks, or a word on the diagonal, may be among the values.
        let values = &first.cells[left + 1..];
        let words = values.iter().filter(|cell| !is_value(cell)).count();
        let has_values = 3 * words <= values.len() && (words == 0 || Header::of(labels).is_none());
        let columns = labels
            .filled()
            .map(|(index, label)| (index + usize::from(is_shifted), label.text.clone()));
        let matrix = Self {
            table,
            above: &table.rows[..top],
            top: Some(labels),
            left: Some(left),
            columns: columns
                .filter(|(index, _)| has_values && *index > left)
                .collect(),
            body: &table.rows[top + 1..],
        };
        (!matrix.columns.is_empty()).then_some(matrix)
    }

    /// The square of numbers that ends the table, with labels at its top, at its `left` or nowhere.
    pub fn bare(table: &'a Table, left: Option<usize>) -> Option<Self> {
        let first_value = left.map_or(0, |left| left + 1);
        let is_values = |row: &&Row| {
            // One slip in a long row is for an error to name, and no reason to miss the matrix.
            let mut slips =
                (first_value..row.cells.len()).filter(|&index| !is_value(row.cell(index)));
            let is_excused = |index| index > first_value && row.cells.len() > first_value + 3;
            slips.next().is_none_or(is_excused) && slips.next().is_none()
        };
        let width = table
            .rows
            .iter()
            .rev()
            .take_while(is_values)
            .map(|row| row.cells.len())
            .max()?;
        let size = width.checked_sub(first_value).filter(|&size| size >= 2)?;
        let (mut above, body) = table.rows.split_at(table.rows.len().checked_sub(size)?);
        let is_labels = |row: &&Row| {
            let is_names = row.has_no_numbers() && (!table.is_spaced || size > 4);
            left.is_none()
                && row.cells.len() == size
                && Header::of(row).is_none()
                && (is_names
                    || counts_rows(row.cells.iter())
                    || row
                        .cells
                        .iter()
                        .all(|cell| cell.text.len() == 1 && !is_value(cell)))
        };
        let top = above.last().filter(is_labels);
        above = &above[..above.len() - usize::from(top.is_some())];
        let label = |index: usize| match (top, left) {
            (Some(top), _) => top.cell(index).text.clone(),
            (_, Some(left)) => body[index].cell(left).text.clone(),
            _ => index.to_string(),
        };
        let columns = (0..size)
            .map(|index| (first_value + index, label(index)))
            .collect();
        let matrix = Self {
            table,
            above,
            top,
            left,
            columns,
            body,
        };

        let is_data = |row: &Row| row.cells.len() >= width && is_values(&row);
        let is_full = body.iter().all(|row| row.filled().count() == width);
        // Nodes may be labelled with numbers, which then look like one more row and column.
        let (corner, next) = (body[0].cell(first_value), body[1].cell(first_value + 1));
        let is_labelled = (1..size)
            .all(|index| body[0].cell(index).text == body[index].cell(0).text)
            && (corner.is_empty() != next.is_empty()
                || size > 3 && counts_rows(body[0].cells.iter().skip(1)));
        let is_matrix = above.len() < TITLE_ROWS
            && !above
                .iter()
                .any(|row| is_data(row) || Header::of(row).is_some())
            && body.iter().all(|row| is_values(&row))
            && left.is_none_or(|left| body.iter().all(|row| !is_value(row.cell(left))))
            && (matrix.has_blank_diagonal() || is_full && size >= SURELY_SQUARE);
        (is_matrix && !is_labelled).then_some(matrix)
    }
}
