//! The master LP, solved with microlp: the least width at which shares of the known columns fit.
//!
//! ```text
//! minimise W  subject to  Σ x = count                     for each group
//!                         Σ x · occupied ≤ W              for each fibre
//!                         Σ x · interference ≤ earnings(W)
//! ```
//!
//! The last row takes a and s as given, and the earnings' tangent in W. microlp reports no duals,
//! so the LP is solved in both forms: this one for the shares, and its dual for the duals.
//!
//! In a hard band W is given, each group may also be blocked, and the LP minimises the cost of that.

use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

use super::ceiling::Band;
use super::duals::{Duals, Price, Supply};
use super::soft_cost::Choice;
use crate::budget::{Budget, Spend};
use crate::lp;
use crate::physics::FiberId;
use crate::sort::Sort;

/// A column that costs this share more than its group's cheapest is left out. Good duals leave it
/// no chance, and pricing brings it back if that changes.
const MOST_EXCESS_COST: f64 = 0.15;
/// A group keeps at most so many columns, the cheapest.
const MOST_GROUP_COLUMNS: usize = 6;
/// microlp cannot be interrupted, and beyond so many columns it takes longer than the ascent that
/// it would polish.
const MOST_COLUMNS: usize = 700;
const FROM_ZERO: (f64, f64) = (0.0, f64::INFINITY);

/// Widths are in units of the width that the LP is made for, and interference in its earnings.
pub(super) struct MasterLp {
    fibers: Vec<FiberId>,
    /// What the groups with a single column put on each fibre, with its obstacles and less the
    /// unused guard band.
    fixed_loads: Vec<f64>,
    /// The last row is `fixed_interference` + Σ x · interference ≤ `earnings_slope` · W.
    fixed_interference: f64,
    earnings_slope: f64,
    width_ghz: f64,
    earnings: f64,
    groups: Vec<OpenGroup>,
    is_for_band: bool,
}

struct OpenGroup {
    choice: usize,
    count: f64,
    columns: Vec<LpColumn>,
    /// As a share of the cost of blocking everything.
    blocking_cost: f64,
}

struct LpColumn {
    /// Its index in its choice.
    index: usize,
    /// By the fibre's index in the LP, ascending.
    loads: Vec<(usize, f64)>,
    interference: f64,
}

/// How many demands of a group take each of its columns.
pub(super) struct Shares {
    pub choice: usize,
    pub by_column: Vec<(usize, f64)>,
}

impl MasterLp {
    /// The LP near `duals` and `width_ghz`, unless it is too large.
    pub fn new(
        supply: &Supply,
        choices: &[Choice],
        duals: &Duals,
        width_ghz: f64,
        band: Option<Band>,
        budget: &mut Budget,
    ) -> Spend<Option<Self>> {
        let fibers: Vec<FiberId> = supply.network.fibers().collect();
        let mut rows = supply.network.per_fiber(0);
        let (mut value, mut slope) = (0.0, 0.0);
        for (row, &id) in fibers.iter().enumerate() {
            let own = supply.interference_earnings(id, duals[id], width_ghz);
            rows[id] = row;
            value += own.value;
            slope += own.by_width * width_ghz;
        }
        let earnings = value.max(f64::MIN_POSITIVE);
        let mut lp = Self {
            fixed_loads: fibers
                .iter()
                .map(|&id| {
                    (supply
                        .obstacles
                        .taken_ghz(id, width_ghz + supply.unused_guard_ghz)
                        - supply.unused_guard_ghz)
                        / width_ghz
                })
                .collect(),
            is_for_band: band.is_some(),
            fibers,
            fixed_interference: (slope - value) / earnings,
            earnings_slope: slope / earnings,
            width_ghz,
            earnings,
            groups: Vec::new(),
        };

        for (index, choice) in choices.iter().enumerate() {
            budget.spend(300 * choice.columns.len())?;
            let mut by_cost: Vec<(f64, usize)> = choice
                .columns
                .iter()
                .map(|column| column.cost(duals))
                .zip(0..)
                .collect();
            by_cost.order_by(|a, b| a.0.total_cmp(&b.0));
            let near = by_cost
                .iter()
                .take(MOST_GROUP_COLUMNS)
                .filter(|(cost, _)| *cost <= by_cost[0].0 * (1.0 + MOST_EXCESS_COST));
            let column =
                |&(_, index): &(f64, usize)| {
                    let mut column = LpColumn {
                        index,
                        loads: Vec::new(),
                        interference: 0.0,
                    };
                    for path in &choice.columns[index].paths {
                        let count = path.count as f64;
                        column.interference += count
                            * Price::new(duals, &path.route, path.footprint).interference
                            / earnings;
                        column.loads.extend(path.route.iter().map(|&id| {
                            (rows[id], count * path.footprint.occupied_ghz / width_ghz)
                        }));
                    }
                    merge_rows(&mut column.loads);
                    column
                };
            lp.add_group(OpenGroup {
                choice: index,
                count: choice.group.count as f64,
                columns: near.map(column).collect(),
                blocking_cost: choice.blocking_cost / band.map_or(1.0, Band::total_cost),
            });
        }
        Ok((lp.column_count() <= MOST_COLUMNS).then_some(lp))
    }

    fn add_group(&mut self, group: OpenGroup) {
        if let [only] = &group.columns[..]
            && !self.is_for_band
        {
            only.loads
                .iter()
                .for_each(|&(row, load)| self.fixed_loads[row] += group.count * load);
            self.fixed_interference += group.count * only.interference;
        } else {
            self.groups.push(group);
        }
    }

    fn column_count(&self) -> usize {
        self.groups.iter().map(|group| group.columns.len()).sum()
    }

    fn work(&self) -> usize {
        let size = self.column_count() + self.fibers.len() + self.groups.len();
        20_000 + 1500 * size + 40 * size * size
    }

    /// The duals of the optimum, with a scaled from `duals` and s kept.
    pub fn best_duals(&self, duals: &Duals, budget: &mut Budget) -> Spend<Option<Duals>> {
        let mut problem = Problem::new(OptimizationDirection::Maximize);
        // Where W is given, the terms in it move from a row to the objective.
        let given_width = f64::from(u8::from(self.is_for_band));
        let mut wanted: Vec<Variable> = self
            .fixed_loads
            .iter()
            .map(|&load| problem.add_var(load - given_width, (0.0, 1.0)))
            .collect();
        let interference = problem.add_var(
            self.fixed_interference - given_width * self.earnings_slope,
            (0.0, 1e3),
        );
        let on_width = wanted
            .iter()
            .map(|&dual| (dual, 1.0))
            .chain([(interference, self.earnings_slope)]);
        if !self.is_for_band {
            problem.add_constraint(on_width, ComparisonOp::Le, 1.0);
        }
        for group in &self.groups {
            let least_cost = problem.add_var(group.count, (0.0, group.blocking_cost));
            for column in &group.columns {
                let loads = column.loads.iter().map(|&(row, load)| (wanted[row], -load));
                let terms = loads.chain([(interference, -column.interference), (least_cost, 1.0)]);
                problem.add_constraint(terms, ComparisonOp::Le, 0.0);
            }
        }
        wanted.push(interference);
        Ok(
            lp::solve(&problem, &wanted, self.work(), budget)?.map(|values| {
                let scale = (values[self.fibers.len()] / self.earnings).sqrt();
                let mut duals = duals.clone();
                for (&id, value) in self.fibers.iter().zip(values) {
                    duals[id].capacity = value / self.width_ghz;
                    duals[id].linear *= scale;
                }
                duals
            }),
        )
    }

    /// The shares of the optimum, for the groups that have a choice.
    pub fn best_shares(&self, budget: &mut Budget) -> Spend<Option<Vec<Shares>>> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let width = problem.add_var(1.0, FROM_ZERO);
        let mut fiber_rows = vec![vec![(width, -1.0)]; self.fibers.len()];
        let mut interference_row = vec![(width, -self.earnings_slope)];
        let mut wanted = Vec::new();
        for group in &self.groups {
            let first = wanted.len();
            for column in &group.columns {
                let share = problem.add_var(0.0, (0.0, group.count));
                column
                    .loads
                    .iter()
                    .for_each(|&(row, load)| fiber_rows[row].push((share, load)));
                interference_row.push((share, column.interference));
                wanted.push(share);
            }
            problem.add_constraint(
                wanted[first..].iter().map(|&share| (share, 1.0)),
                ComparisonOp::Eq,
                group.count,
            );
        }
        for (row, load) in fiber_rows.into_iter().zip(&self.fixed_loads) {
            problem.add_constraint(row, ComparisonOp::Le, -load);
        }
        problem.add_constraint(interference_row, ComparisonOp::Le, -self.fixed_interference);
        Ok(
            lp::solve(&problem, &wanted, self.work(), budget)?.map(|values| {
                let mut values = values.into_iter();
                let shares = |group: &OpenGroup| Shares {
                    choice: group.choice,
                    by_column: group
                        .columns
                        .iter()
                        .map(|column| column.index)
                        .zip(&mut values)
                        .collect(),
                };
                self.groups.iter().map(shares).collect()
            }),
        )
    }
}

/// Sorts `loads` by row, and adds up those of one row.
fn merge_rows(loads: &mut Vec<(usize, f64)>) {
    loads.order_by_key(|&(row, _)| row);
    loads.dedup_by(|later, earlier| {
        let is_same = later.0 == earlier.0;
        if is_same {
            earlier.1 += later.1;
        }
        is_same
    });
}
