//! Demands as the master sees them: classes of equal ones, and the ways to carry one.

use std::collections::BTreeMap;

use super::duals::{Duals, Footprint, Price};
use crate::math::min;
use crate::physics::{Carrier, FiberId, GridKind, Mode, Network, RATE_TOLERANCE, Route, RouteSums};
use crate::scenario::Protection;

/// A split demand's rate is counted in so many units, which most rates of modes divide.
const RATE_UNITS: usize = 120;
/// A limit on carriers above this is left out of the count, which only lowers the floor.
const MOST_COUNTED_CARRIERS: usize = 8;
/// A tolerance that no interference reaches, and that still multiplies.
const BOUNDLESS_TOLERANCE: f64 = 1e100;

/// Demands with equal ends, rates and pins.
pub(super) struct Class {
    pub demands: Vec<usize>,
    pub source: usize,
    pub target: usize,
    pub gbps: f64,
    /// A demand then takes two routes. One that pins its working route counts as that alone.
    pub protection: Option<Protection>,
    pub shapes: Vec<Shape>,
    /// How many of the shapes one demand may combine.
    pub most_carriers: usize,
}

/// A kind of carrier: a mode, or a stand-in that no carrier of its format can beat.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub format: usize,
    /// The rate that its mode is made for.
    gbps: f64,
    /// How much of the demand it carries, of [`RATE_UNITS`], rounded up.
    units: usize,
    kind: ShapeKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ShapeKind {
    /// The mode itself.
    Exact,
    /// A whole demand in a format, without what small carriers escape: SCI, transmitter noise, and
    /// rounding. Per Gb/s, no smaller carrier costs less.
    Divisible,
    /// A slot of the fixed grid full of a format, with the noise of a tiny carrier and no interference.
    Slot,
}

/// Carriers of one shape on one route.
#[derive(Clone)]
pub(super) struct Path {
    pub shape: usize,
    pub route: Route,
    pub footprint: Footprint,
    pub count: usize,
}

/// A way to carry one demand.
#[derive(Clone)]
pub(super) struct Column {
    pub paths: Vec<Path>,
}

impl Column {
    pub fn cost(&self, duals: &Duals) -> f64 {
        let cost = |path: &Path| {
            path.count as f64 * Price::new(duals, &path.route, path.footprint).total()
        };
        self.paths.iter().map(cost).sum()
    }

    pub fn is_like(&self, other: &Self) -> bool {
        let is_same =
            |(a, b): (&Path, &Path)| (a.shape, a.count, &a.route) == (b.shape, b.count, &b.route);
        self.paths.len() == other.paths.len() && self.paths.iter().zip(&other.paths).all(is_same)
    }
}

/// What branching allows some demands of a class.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Restriction {
    /// A bit for each shape that they may not take.
    pub barred_shapes: u32,
    pub barred_fibers: Vec<FiberId>,
}

impl Restriction {
    pub fn allows_shape(&self, shape: usize) -> bool {
        self.barred_shapes >> shape & 1 == 0
    }

    pub fn allows_path(&self, path: &Path) -> bool {
        self.allows_shape(path.shape)
            && self.barred_fibers.iter().all(|id| !path.route.contains(id))
    }

    pub fn allows(&self, column: &Column) -> bool {
        column.paths.iter().all(|path| self.allows_path(path))
    }
}

/// Demands of one class under one restriction.
#[derive(Clone)]
pub(super) struct Group {
    pub class: usize,
    pub count: usize,
    pub restriction: Restriction,
}

/// A demand that plans serve.
#[derive(Clone)]
pub(crate) struct Served {
    pub demand: usize,
    /// A route that it may take.
    pub route: Route,
}

/// The classes of the `served` demands, in the order of their targets.
pub(super) fn classes(network: &Network, grid: GridKind, served: &[Served]) -> Vec<Class> {
    let mut by_key: BTreeMap<_, Class> = BTreeMap::new();
    for &Served { demand: index, .. } in served {
        let demand = &network.scenario.demands[index];
        let (source, target) = network.ends(demand);
        let protection = demand.protection.filter(|_| !demand.pins_route());
        let key = (
            target,
            source,
            demand.gbps.to_bits(),
            &demand.route,
            &demand.links,
            &demand.format,
            protection,
        );
        let class = by_key.entry(key).or_insert_with(|| {
            let (shapes, most_carriers) = shapes(network, grid, Carrier::whole(index, demand.gbps));
            Class {
                demands: Vec::new(),
                source,
                target,
                gbps: demand.gbps,
                protection,
                shapes,
                most_carriers,
            }
        });
        class.demands.push(index);
    }
    by_key.into_values().collect()
}

fn shapes(network: &Network, grid: GridKind, whole: Carrier) -> (Vec<Shape>, usize) {
    let scenario = network.scenario;
    let of_whole = |format: usize, kind: ShapeKind| Shape {
        format,
        gbps: whole.gbps,
        units: RATE_UNITS,
        kind,
    };
    let of_rate = |format: usize, gbps: f64, kind: ShapeKind| {
        let units = (RATE_UNITS as f64 * gbps * (1.0 + RATE_TOLERANCE) / whole.gbps - 1e-6).ceil();
        Shape {
            format,
            gbps: gbps.min(whole.gbps),
            units: (units as usize).clamp(1, RATE_UNITS),
            kind,
        }
    };
    let (formats, max_carriers) = (network.formats_of(whole), scenario.limits.max_carriers);
    match grid {
        _ if max_carriers == 1 => (
            formats
                .map(|format| of_whole(format, ShapeKind::Exact))
                .collect(),
            1,
        ),
        _ if scenario.transceivers.is_some() => {
            let shape = |format| {
                Some(of_rate(
                    format,
                    network.transceiver(format)?.gbps,
                    ShapeKind::Exact,
                ))
            };
            (formats.filter_map(shape).collect(), max_carriers)
        }
        GridKind::Fixed { spacing_ghz } => {
            let slot_gbps = |format: usize| {
                scenario.formats[format].efficiency * (spacing_ghz - scenario.limits.guard_ghz)
            };
            (
                formats
                    .map(|format| of_rate(format, slot_gbps(format), ShapeKind::Slot))
                    .collect(),
                max_carriers,
            )
        }
        _ => (
            formats
                .map(|format| of_whole(format, ShapeKind::Divisible))
                .collect(),
            1,
        ),
    }
}

impl Shape {
    /// The symbol rate that its SCI and its ports' noise are for.
    pub fn noisy_rate_gbd(&self, network: &Network) -> f64 {
        if self.kind == ShapeKind::Exact {
            Mode::symbol_rate_gbd(network, self.format, self.gbps)
        } else {
            0.0
        }
    }

    /// No carrier of it holds less.
    pub fn least_occupied_ghz(&self, network: &Network, grid: GridKind) -> f64 {
        match self.kind {
            ShapeKind::Exact => Mode::new(network, self.format, self.gbps, &[], grid).occupied_ghz,
            _ => grid.round_up(network.scenario.limits.guard_ghz),
        }
    }

    /// Whether one demand is one carrier, so that its route and shape can be branched on.
    pub fn is_one_carrier(&self) -> bool {
        self.kind != ShapeKind::Divisible
    }

    /// Its footprint on a route with `sums`, if it works there. Smaller sums never make it worse.
    pub fn footprint(
        &self,
        network: &Network,
        grid: GridKind,
        sums: RouteSums,
    ) -> Option<Footprint> {
        const TINY_GBPS: f64 = 1e-9;
        let one_slot = grid.slot_ghz().map(|occupied_ghz| Footprint {
            occupied_ghz,
            tolerance: BOUNDLESS_TOLERANCE,
        });
        let gbps = if self.kind == ShapeKind::Exact {
            self.gbps
        } else {
            TINY_GBPS
        };
        let mode = Mode::with_sums(network, self.format, gbps, sums, grid);
        let works = mode.bar.is_none() && mode.least_inverse_margin(network.max_psd()) <= 1.0;
        let tolerable = || mode.tolerable_xci(network.max_psd()).max(f64::MIN_POSITIVE);
        match self.kind {
            _ if !works => None,
            ShapeKind::Slot => one_slot,
            ShapeKind::Divisible => {
                let symbol_rate_gbd = Mode::symbol_rate_gbd(network, self.format, self.gbps);
                Some(Footprint {
                    occupied_ghz: symbol_rate_gbd,
                    tolerance: tolerable() / symbol_rate_gbd,
                })
            }
            ShapeKind::Exact => {
                let fits = !matches!(grid, GridKind::Fixed { spacing_ghz } if mode.occupied_ghz > spacing_ghz);
                fits.then(|| Footprint {
                    occupied_ghz: mode.occupied_ghz,
                    tolerance: tolerable() / mode.symbol_rate_gbd,
                })
            }
        }
    }
}

impl Class {
    /// A demand has a carrier that holds at least this much: one with an equal share of its rate or more.
    pub fn least_widest_ghz(&self, network: &Network, grid: GridKind) -> f64 {
        let gbps = self.gbps / network.scenario.limits.max_carriers as f64;
        let held = |shape: &Shape| Mode::new(network, shape.format, gbps, &[], grid).occupied_ghz;
        min(self.shapes.iter().map(held))
    }

    /// How many times a demand is carried. Columns take one route for all, as if nothing kept a
    /// backup off it; pricing adds what it can prove of the detour.
    pub fn copies(&self) -> usize {
        1 + usize::from(self.protection.is_some())
    }

    /// The column of a whole demand on `path`.
    pub fn column_of(&self, path: Path) -> Column {
        Column {
            paths: vec![Path {
                count: self.copies(),
                ..path
            }],
        }
    }

    /// The cheapest shapes that carry a demand together, given each shape's cost: the total, and
    /// how many of each.
    pub fn cheapest_cover(&self, costs: &[f64]) -> (f64, Vec<usize>) {
        let is_counted = self.most_carriers <= MOST_COUNTED_CARRIERS;
        // For each number of carriers and of units: the least cost, and the last shape. Without a
        // count, one row builds on itself.
        let rows = if is_counted { self.most_carriers } else { 1 };
        let earlier = |row: usize| if is_counted { row - 1 } else { row };
        let mut table = vec![[(f64::INFINITY, 0); RATE_UNITS + 1]; rows + 1];
        table.iter_mut().for_each(|row| row[0].0 = 0.0);
        for row in 1..=rows {
            for units in if self.most_carriers == 1 {
                RATE_UNITS
            } else {
                1
            }..=RATE_UNITS
            {
                for (index, (shape, cost)) in self.shapes.iter().zip(costs).enumerate() {
                    let total = table[earlier(row)][units.saturating_sub(shape.units)].0 + cost;
                    if total < table[row][units].0 {
                        table[row][units] = (total, index);
                    }
                }
            }
        }
        let mut counts = vec![0; self.shapes.len()];
        let (total, _) = table[rows][RATE_UNITS];
        let (mut row, mut units) = (rows, RATE_UNITS);
        while units > 0 && total.is_finite() {
            let (_, shape) = table[row][units];
            counts[shape] += 1;
            (row, units) = (earlier(row), units.saturating_sub(self.shapes[shape].units));
        }
        (total, counts)
    }

    /// The columns to make of a path for each shape, where it has one: each on its own, or for a
    /// demand that may be split, their cheapest cover.
    pub fn columns_of(&self, paths: Vec<Option<Path>>, duals: &Duals) -> Vec<Column> {
        if self.most_carriers == 1 {
            return paths
                .into_iter()
                .flatten()
                .map(|path| self.column_of(path))
                .collect();
        }
        self.cheapest_column(paths, duals).into_iter().collect()
    }

    /// The cheapest cover with a path for each shape, where it has one.
    pub fn cheapest_column(&self, paths: Vec<Option<Path>>, duals: &Duals) -> Option<Column> {
        let cost = |path: &Path| Price::new(duals, &path.route, path.footprint).total();
        let costs: Vec<f64> = paths
            .iter()
            .map(|path| path.as_ref().map_or(f64::INFINITY, cost))
            .collect();
        let (total, counts) = self.cheapest_cover(&costs);
        let used = paths
            .into_iter()
            .zip(counts)
            .filter(|(_, count)| *count > 0);
        let paths = used
            .filter_map(|(path, count)| {
                Some(Path {
                    count: count * self.copies(),
                    ..path?
                })
            })
            .collect();
        total.is_finite().then_some(Column { paths })
    }

    pub fn cover_work(&self) -> usize {
        if self.most_carriers == 1 {
            200
        } else {
            2 * RATE_UNITS * self.shapes.len() * self.most_carriers.min(MOST_COUNTED_CARRIERS)
        }
    }
}
