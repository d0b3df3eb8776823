//! Sparse factorisation of a symmetric matrix whose pivots have known signs, in the order of its rows.

use crate::budget::{Budget, Spend};

/// Factorises A as L·D·Lᵀ, one column at a time, on a dense front of the rows that have begun.
#[derive(Default)]
pub(super) struct Frontal {
    /// For each column: its entries from the diagonal down, in any order. They add up.
    entries: Vec<Vec<(usize, f64)>>,
    is_negative: Vec<bool>,
    /// For each column of L: where its part of `rows` and `factors` starts.
    starts: Vec<usize>,
    rows: Vec<u32>,
    factors: Vec<f64>,
    inverse_pivots: Vec<f64>,
}

/// The part of the matrix that the columns so far have touched: a lower triangle.
#[derive(Default)]
struct Front {
    /// The matrix row in each place.
    rows: Vec<usize>,
    /// The place of each matrix row.
    places: Vec<Option<usize>>,
    values: Vec<f64>,
}

/// Where an entry of the front lies.
fn at(row: usize, column: usize) -> usize {
    let (high, low) = (row.max(column), row.min(column));
    high * (high + 1) / 2 + low
}

impl Front {
    fn place(&mut self, row: usize) -> usize {
        *self.places[row].get_or_insert_with(|| {
            self.rows.push(row);
            self.values.resize(at(self.rows.len(), 0), 0.0);
            self.rows.len() - 1
        })
    }

    /// Takes out the row in `place`, and returns its diagonal. The last row takes its place.
    fn remove(&mut self, place: usize, column: &mut Vec<f64>) -> f64 {
        let last = self.rows.len() - 1;
        column.clear();
        column.extend((0..=last).map(|other| self.values[at(place, other)]));
        for other in (0..last).filter(|&other| other != place) {
            self.values[at(place, other)] = self.values[at(last, other)];
        }
        self.values[at(place, place)] = self.values[at(last, last)];
        self.values.truncate(at(last, 0));
        self.places[self.rows[last]] = Some(place);
        self.rows.swap_remove(place);
        column.swap_remove(place)
    }
}

impl Frontal {
    /// Sets A to zero, with a row for each of the pivots' signs.
    pub fn reset(&mut self, is_negative: impl Iterator<Item = bool>) {
        self.is_negative.clear();
        self.is_negative.extend(is_negative);
        self.entries.resize(self.is_negative.len(), Vec::new());
        self.entries.iter_mut().for_each(Vec::clear);
    }

    /// Adds to an entry and to its mirror image.
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.entries[row.min(column)].push((row.max(column), value));
    }

    pub fn factorise(&mut self, budget: &mut Budget) -> Spend {
        let mut front = Front {
            places: vec![None; self.entries.len()],
            ..Front::default()
        };
        let mut column = Vec::new();
        self.starts.clear();
        self.rows.clear();
        self.factors.clear();
        self.inverse_pivots.clear();
        for (index, entries) in self.entries.iter().enumerate() {
            let own = front.place(index);
            for &(row, value) in entries {
                let other = front.place(row);
                front.values[at(own, other)] += value;
            }
            let pivot = front.remove(own, &mut column);
            // A pivot that rounding has given the wrong sign freezes its unknown for this step.
            let size = if self.is_negative[index] {
                -pivot
            } else {
                pivot
            };
            let inverse_pivot = if size > 1e-200 { 1.0 / pivot } else { 0.0 };
            self.inverse_pivots.push(inverse_pivot);
            self.starts.push(self.rows.len());
            let mut work = 50 + 4 * column.len();
            for (place, &value) in column
                .iter()
                .enumerate()
                .filter(|(_, value)| **value != 0.0)
            {
                let factor = value * inverse_pivot;
                self.rows.push(front.rows[place] as u32);
                self.factors.push(factor);
                let row = &mut front.values[at(place, 0)..=at(place, place)];
                row.iter_mut()
                    .zip(&column)
                    .for_each(|(entry, other)| *entry -= factor * other);
                work += 8 + place / 3;
            }
            budget.spend(work)?;
        }
        self.starts.push(self.rows.len());
        Ok(())
    }

    /// Replaces `values` by the solution for that right-hand side.
    pub fn solve(&self, values: &mut [f64]) {
        let below = |column: usize| {
            let range = self.starts[column]..self.starts[column + 1];
            self.rows[range.clone()]
                .iter()
                .map(|&row| row as usize)
                .zip(&self.factors[range])
        };
        for column in 0..self.inverse_pivots.len() {
            let value = values[column];
            below(column).for_each(|(row, factor)| values[row] -= factor * value);
        }
        for (column, inverse_pivot) in self.inverse_pivots.iter().enumerate().rev() {
            let later: f64 = below(column)
                .map(|(row, factor)| factor * values[row])
                .sum();
            values[column] = values[column] * inverse_pivot - later;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_solution_multiplies_back_to_the_right_hand_side() {
        const SIZE: usize = 30;
        let is_negative = |row: usize| row.is_multiple_of(3);
        let entry = |row: usize, column: usize| match row.abs_diff(column) {
            0 if is_negative(row) => -9.0,
            0 => 12.0,
            1 | 7 | 23 => ((row + column) % 5) as f64 / 2.0 - 0.9,
            _ => 0.0,
        };
        let mut matrix = Frontal::default();
        matrix.reset((0..SIZE).map(is_negative));
        for row in 0..SIZE {
            for column in (0..=row).filter(|&column| entry(row, column) != 0.0) {
                matrix.add(row, column, entry(row, column));
            }
        }
        matrix.factorise(&mut Budget::unlimited()).unwrap();
        let mut solution: Vec<f64> = (0..SIZE).map(|row| row as f64).collect();
        matrix.solve(&mut solution);

        for row in 0..SIZE {
            let product: f64 = (0..SIZE)
                .map(|column| entry(row, column) * solution[column])
                .sum();
            assert!((product - row as f64).abs() < 1e-10, "row {row}: {product}");
        }
    }
}
