//! Dense factorisation of a symmetric matrix whose pivots have known signs.
//!
//! General libraries pick their kernels by processor, which changes the last digits from machine to
//! machine. This one adds in a fixed order, skips zeros, and allocates nothing once it has grown.

use crate::budget::{Budget, Spend};

/// Factorises A − CCᵀ as L·S·Lᵀ, where S is +1 for the first `positive` rows and −1 for the rest.
#[derive(Default)]
pub(super) struct Ldl {
    size: usize,
    positive: usize,
    /// The columns of C.
    extra: usize,
    /// The columns of C and then of A's lower triangle, which becomes L. Each is `size` long.
    columns: Vec<f64>,
    /// The earlier columns that touch the pair being factorised, and by how much.
    updates: Vec<(usize, [f64; 2])>,
}

impl Ldl {
    /// An odd size is padded with a row that stands alone.
    pub fn padded(size: usize) -> usize {
        size.next_multiple_of(2)
    }

    /// Sets A and C to zero.
    pub fn reset(&mut self, size: usize, positive: usize, extra: usize) {
        (self.size, self.positive, self.extra) = (Self::padded(size), positive, extra);
        self.columns.clear();
        self.columns.resize((extra + self.size) * self.size, 0.0);
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// Adds to an entry of A and to its mirror image.
    #[inline]
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.columns[(self.extra + row.min(column)) * self.size + row.max(column)] += value;
    }

    pub fn column(&mut self, column: usize) -> &mut [f64] {
        self.extra_column(self.extra + column)
    }

    pub fn extra_column(&mut self, column: usize) -> &mut [f64] {
        &mut self.columns[column * self.size..][..self.size]
    }

    fn sign(&self, row: usize) -> f64 {
        if row < self.positive { 1.0 } else { -1.0 }
    }

    pub fn factorise(&mut self, budget: &mut Budget) -> Spend {
        let size = self.size;
        for row in (0..size).step_by(2) {
            let (first_sign, second_sign) = (self.sign(row), self.sign(row + 1));
            let (done, rest) = self.columns.split_at_mut((self.extra + row) * size);
            let (first, second) = rest[..2 * size].split_at_mut(size);
            let (first, second) = (&mut first[row..], &mut second[row..]);

            self.updates.clear();
            for (index, column) in done.chunks_exact(size).enumerate() {
                let sign = if index < self.extra + self.positive {
                    1.0
                } else {
                    -1.0
                };
                if column[row] != 0.0 || column[row + 1] != 0.0 {
                    self.updates.push((
                        index * size + row,
                        [sign * column[row], sign * column[row + 1]],
                    ));
                }
            }
            let (fours, last) = self.updates.as_chunks::<4>();
            fours
                .iter()
                .for_each(|four| subtract(first, second, done, four));
            last.iter()
                .for_each(|one| subtract(first, second, done, &[*one]));

            normalise(first, first_sign);
            let factor = first_sign * first[1];
            second
                .iter_mut()
                .zip(&*first)
                .for_each(|(entry, source)| *entry -= factor * source);
            normalise(&mut second[1..], second_sign);
            budget.spend(30 + self.updates.len() * (size - row + 12) / 4 + self.extra + row)?;
        }
        Ok(())
    }

    /// Replaces `values` by the solution for that right-hand side.
    pub fn solve(&self, values: &mut [f64]) {
        let columns = self.columns[self.extra * self.size..]
            .chunks_exact(self.size)
            .enumerate();
        for (row, column) in columns.clone() {
            let value = values[row] / column[row];
            values[row + 1..]
                .iter_mut()
                .zip(&column[row + 1..])
                .for_each(|(rest, entry)| *rest -= value * entry);
            values[row] = self.sign(row) * value;
        }
        for (row, column) in columns.rev() {
            values[row] = (values[row] - dot(&column[row + 1..], &values[row + 1..])) / column[row];
        }
    }
}

/// Subtracts `N` earlier columns from two at once, which keeps the arithmetic ahead of the memory.
#[inline]
fn subtract<const N: usize>(
    first: &mut [f64],
    second: &mut [f64],
    done: &[f64],
    updates: &[(usize, [f64; 2]); N],
) {
    let (first, second) = (first.as_chunks_mut::<2>().0, second.as_chunks_mut::<2>().0);
    let count = first.len();
    let second = &mut second[..count];
    let sources: [&[[f64; 2]]; N] =
        std::array::from_fn(|k| &done[updates[k].0..].as_chunks().0[..count]);
    let factors: [[f64; 2]; N] = std::array::from_fn(|k| updates[k].1);
    for row in 0..count {
        let (mut a, mut b) = (first[row], second[row]);
        for k in 0..N {
            let source = sources[k][row];
            a = [
                a[0] - factors[k][0] * source[0],
                a[1] - factors[k][0] * source[1],
            ];
            b = [
                b[0] - factors[k][1] * source[0],
                b[1] - factors[k][1] * source[1],
            ];
        }
        (first[row], second[row]) = (a, b);
    }
}

/// Turns a column, from its pivot down, into one of L. A pivot that rounding has given the wrong
/// sign freezes its unknown for this step.
fn normalise(column: &mut [f64], sign: f64) {
    let root = if sign * column[0] > 1e-200 {
        (sign * column[0]).sqrt()
    } else {
        1e50
    };
    let scale = sign / root;
    column.iter_mut().for_each(|entry| *entry *= scale);
    column[0] = root;
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, last_a), (b, last_b)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    a.iter()
        .zip(b)
        .for_each(|(a, b)| (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]));
    (sums[0] + sums[2])
        + (sums[1] + sums[3])
        + last_a.iter().zip(last_b).map(|(a, b)| a * b).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_solution_multiplies_back_to_the_right_hand_side() {
        const SIZE: usize = 13;
        const POSITIVE: usize = 8;
        let entry = |row: usize, column: usize| match (row == column, row < POSITIVE) {
            (true, true) => 20.0,
            (true, false) => -3.0,
            _ if row.min(column) >= POSITIVE => 0.0,
            _ => ((row * column + row + column) % 5) as f64 / 2.0 - 1.0,
        };
        let extra = |row: usize| (row % 3) as f64 / 2.0;

        let mut ldl = Ldl::default();
        ldl.reset(SIZE, POSITIVE, 1);
        for row in 0..SIZE {
            (0..=row).for_each(|column| ldl.add(row, column, entry(row, column)));
            ldl.extra_column(0)[row] = extra(row);
        }
        ldl.factorise(&mut Budget::unlimited()).unwrap();
        let mut solution: Vec<f64> = (0..ldl.size()).map(|row| row as f64).collect();
        ldl.solve(&mut solution);

        for row in 0..SIZE {
            let product: f64 = (0..SIZE)
                .map(|column| (entry(row, column) - extra(row) * extra(column)) * solution[column])
                .sum();
            assert!((product - row as f64).abs() < 1e-10, "row {row}: {product}");
        }
    }
}
