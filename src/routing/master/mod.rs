//! Branch-and-price over routes and modes, without an order. It gives a floor on the width of every
//! valid plan, and tells the search for an order which routes are worth taking.
//!
//! A floor is only ever taken from [`Master::evaluate`], which prices every route. The ascent and
//! the LP just propose duals.

mod ascent;
mod branching;
mod ceiling;
mod class;
mod cuts;
mod duals;
mod energy;
mod generation;
mod guide;
mod linear;
mod pricing;
mod soft_cost;
#[cfg(test)]
mod tests;
mod tree;

use crate::budget::{Budget, Spend};
use crate::math::{max, min};
use crate::physics::{GridKind, Network, Obstacles};
use crate::sort::Sort;
use ascent::Ascent;
use ceiling::{Band, Knapsack};
pub(crate) use class::Served;
use class::{Class, Column, Group, Restriction};
use duals::{Duals, Supply};
pub(crate) use guide::Guide;
use linear::MasterLp;
use pricing::Pricer;
use soft_cost::Choice;

/// A column that costs this multiple of its class's cheapest sits out the next ascent, and so do
/// all but so many of the cheapest.
const IDLE_COST: f64 = 1.6;
const MOST_ACTIVE_COLUMNS: usize = 10;
/// The LP is solved again while pricing finds columns, at most so often.
const LP_ROUNDS: usize = 3;
/// What one more partial route for each of a class's shapes costs.
const LABEL_WORK: f64 = 400.0;

/// What the master starts from, and what it has found.
pub(crate) struct Master<'a> {
    supply: Supply<'a>,
    pricer: Pricer<'a>,
    classes: Vec<Class>,
    /// For each class, the columns found so far.
    columns: Vec<Vec<Column>>,
    /// The width of a known plan, as a scale.
    known_ghz: f64,
    /// About how many channels a full fibre has.
    channels_per_fiber: f64,
    /// No plan is narrower than one of its carriers, a pinned slot or a lit channel.
    least_ghz: f64,
    root: MasterNode,
    /// The root's duals while they were still soft.
    guide_duals: Option<Duals>,
    /// The nodes that branching has left, if it has begun.
    leaves: Vec<MasterNode>,
    band: Option<Band>,
}

/// A set of plans, and what is known of it.
#[derive(Clone)]
struct MasterNode {
    groups: Vec<Group>,
    /// None of its valid plans is narrower.
    floor_ghz: f64,
    /// The duals to go on from.
    duals: Duals,
    /// Branching cannot raise its floor.
    is_settled: bool,
}

/// What one pass of pricing showed.
struct PricingPass {
    floor_ghz: f64,
    has_new_columns: bool,
    /// The least cost of one demand of each group.
    costs: Vec<f64>,
}

impl<'a> Master<'a> {
    /// For plans on `grid` that serve the `served` demands, of which one is about `known_ghz` wide.
    /// Lit channels count as obstacles, and are none of those demands.
    pub fn new(
        network: &'a Network<'a>,
        grid: GridKind,
        served: &[Served],
        known_ghz: f64,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let classes = class::classes(network, grid, served);
        let pricer = Pricer::new(network, grid);
        let mut routes = vec![None; network.scenario.demands.len()];
        served
            .iter()
            .for_each(|served| routes[served.demand] = Some(&served.route));
        let mut columns = Vec::new();
        let (mut narrowest_ghz, mut widest_carrier_ghz, mut total_ghz) =
            (f64::INFINITY, 0.0_f64, 0.0);
        for class in &classes {
            budget.spend(2000 * class.shapes.len())?;
            let route = routes[class.demands[0]].cloned().unwrap_or_default();
            let whole_shapes = (0..class.shapes.len()).filter(|_| class.most_carriers == 1);
            let paths = whole_shapes.filter_map(|shape| pricer.path(class, shape, route.clone()));
            columns.push(paths.map(|path| class.column_of(path)).collect::<Vec<_>>());

            let widths: Vec<f64> = class
                .shapes
                .iter()
                .map(|shape| shape.least_occupied_ghz(network, grid))
                .collect();
            narrowest_ghz = narrowest_ghz.min(min(widths.iter().copied()));
            widest_carrier_ghz = widest_carrier_ghz.max(class.least_widest_ghz(network, grid));
            total_ghz +=
                class.demands.len() as f64 * (min(widths.iter().copied()) * max(widths)).sqrt();
        }
        let unused_guard_ghz = grid.unused_guard_ghz(network.scenario.limits.guard_ghz);
        let group = |(class, Class { demands, .. }): (usize, &Class)| Group {
            class,
            count: demands.len(),
            restriction: Restriction::default(),
        };
        let obstacles = Obstacles::new(network, grid);
        let least_top_ghz = widest_carrier_ghz.max(obstacles.lit_top_ghz);
        let mut master = Self {
            supply: Supply {
                network,
                obstacles,
                narrowest_ghz: (narrowest_ghz - unused_guard_ghz).max(0.0),
                unused_guard_ghz,
            },
            pricer,
            root: MasterNode {
                groups: classes.iter().enumerate().map(group).collect(),
                floor_ghz: 0.0,
                duals: network.per_fiber(Default::default()),
                is_settled: false,
            },
            classes,
            columns,
            known_ghz,
            channels_per_fiber: (known_ghz * served.len() as f64 / total_ghz)
                .clamp(2.0, served.len().max(2) as f64),
            least_ghz: pinned_top_ghz(network, grid, served).max(least_top_ghz - unused_guard_ghz),
            band: None,
            guide_duals: None,
            leaves: Vec::new(),
        };
        master.root.duals = master.ascent().first_duals();
        Ok(master)
    }

    /// No valid plan is narrower, whatever its routes and order. It holds whenever the budget ends.
    pub fn floor_ghz(&self) -> f64 {
        let lowest_leaf_ghz = self
            .leaves
            .iter()
            .map(|leaf| leaf.floor_ghz)
            .reduce(f64::min);
        self.rounded(lowest_leaf_ghz.unwrap_or(self.root.floor_ghz))
    }

    /// Raises a floor by the facts that a plan holds its carriers and pins, and whole slots.
    fn rounded(&self, floor_ghz: f64) -> f64 {
        self.pricer.grid.round_up(floor_ghz.max(self.least_ghz))
    }

    fn ascent(&self) -> Ascent<'_> {
        Ascent::new(
            &self.supply,
            self.known_ghz,
            self.channels_per_fiber,
            self.band,
        )
    }

    /// Generates columns and raises the root's floor.
    pub fn solve_root(&mut self, budget: &mut Budget) -> Spend {
        let mut root = self.root.clone();
        let ended = self
            .generate_columns(&mut root, budget)
            .and_then(|()| self.solve_lp(&mut root, budget));
        self.root = root;
        ended
    }

    /// Raises the floor by the duals at which [`Self::solve_root`] was cut short. A pass that is not
    /// finished proves nothing, so this one runs to its end, with route searches as short as `work` requires.
    pub fn price_root(&mut self, work: f64, budget: &mut Budget) -> Spend {
        let mut root = self.root.clone();
        let labels = work / (LABEL_WORK * root.groups.len() as f64);
        self.pricer.most_labels = (labels as usize).min(pricing::MOST_LABELS);
        budget.regardless(|budget| self.price_node(&mut root, budget))?;
        self.root = root;
        Ok(())
    }

    /// Raises the node's floor by its own duals.
    fn price_node(&mut self, node: &mut MasterNode, budget: &mut Budget) -> Spend {
        node.floor_ghz = node
            .floor_ghz
            .max(self.evaluate(&node.groups, &node.duals, budget)?.floor_ghz);
        Ok(())
    }

    /// Raises the node's floor by the LP's duals, generating columns for it.
    fn solve_lp(&mut self, node: &mut MasterNode, budget: &mut Budget) -> Spend {
        for _ in 0..LP_ROUNDS {
            let Some(choices) = self.choices(&node.groups, &node.duals, budget)? else {
                break;
            };
            let Some(lp) = self.lp(node, &choices, budget)? else {
                break;
            };
            let Some(duals) = lp.best_duals(&node.duals, budget)? else {
                break;
            };
            let evaluation = self.evaluate(&node.groups, &duals, budget)?;
            node.floor_ghz = node.floor_ghz.max(evaluation.floor_ghz);
            if !evaluation.has_new_columns {
                break;
            }
        }
        Ok(())
    }

    fn lp(
        &self,
        node: &MasterNode,
        choices: &[Choice],
        budget: &mut Budget,
    ) -> Spend<Option<MasterLp>> {
        MasterLp::new(
            &self.supply,
            choices,
            &node.duals,
            self.band
                .map_or(node.floor_ghz.max(1e-3 * self.known_ghz), |band| {
                    band.width_ghz
                }),
            self.band,
            budget,
        )
    }

    /// The known columns of each group that are worth a look near `duals`, from the cheapest up;
    /// nothing if a group has none and cannot be blocked.
    fn choices<'s>(
        &'s self,
        groups: &'s [Group],
        duals: &Duals,
        budget: &mut Budget,
    ) -> Spend<Option<Vec<Choice<'s>>>> {
        let mut choices = Vec::new();
        for group in groups {
            let known = &self.columns[group.class];
            budget.spend(100 * known.len())?;
            let allowed = known
                .iter()
                .filter(|column| group.restriction.allows(column));
            let mut costs: Vec<(f64, &Column)> =
                allowed.map(|column| (column.cost(duals), column)).collect();
            costs.order_by(|a, b| a.0.total_cmp(&b.0));
            let near = costs
                .iter()
                .take(MOST_ACTIVE_COLUMNS)
                .filter(|(cost, _)| *cost <= IDLE_COST * costs[0].0);
            let columns: Vec<&Column> = near.map(|&(_, column)| column).collect();
            let blocking_cost = self.band.map_or(f64::INFINITY, |band| {
                band.blocking_price * self.classes[group.class].gbps
            });
            if !columns.is_empty() {
                choices.push(Choice {
                    group,
                    columns,
                    blocking_cost,
                });
            } else if self.band.is_none() {
                return Ok(None);
            }
        }
        Ok(Some(choices))
    }

    /// The floor that `duals` prove for the plans of `groups`, whatever those duals are. In a band, they
    /// lower the ceiling too.
    fn evaluate(
        &mut self,
        groups: &[Group],
        duals: &Duals,
        budget: &mut Budget,
    ) -> Spend<PricingPass> {
        let (mut least_cost, mut has_new_columns, mut costs) = (0.0, false, Vec::new());
        for group in groups {
            let known = &mut self.columns[group.class];
            let priced =
                self.pricer
                    .price(&self.classes[group.class], group, known, duals, budget)?;
            least_cost += group.count as f64 * priced.bound;
            costs.push(priced.bound);
            if let Some(column) = priced
                .column
                .filter(|column| !known.iter().any(|old| old.is_like(column)))
            {
                known.push(column);
                has_new_columns = true;
            }
        }
        budget.spend(1200 * self.supply.network.fiber_count())?;
        if let Some(band) = &mut self.band {
            let earnings = self.supply.earnings(duals, band.width_ghz);
            band.ceiling_gbps = band
                .ceiling_gbps
                .min(Knapsack::new(&self.classes, &costs, earnings).gbps);
        }
        Ok(PricingPass {
            costs,
            floor_ghz: self.supply.floor_ghz(duals, least_cost, self.known_ghz),
            has_new_columns,
        })
    }
}

fn pinned_top_ghz(network: &Network, grid: GridKind, served: &[Served]) -> f64 {
    let GridKind::Fixed { spacing_ghz } = grid else {
        return 0.0;
    };
    let slots = served
        .iter()
        .filter_map(|served| network.scenario.demands[served.demand].slot);
    slots
        .max()
        .map_or(0.0, |highest| (highest + 1) as f64 * spacing_ghz)
}
