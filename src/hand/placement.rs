//! Where each channel of a by-hand plan lies, and the text in which a link holds that.

use crate::physics::{RATE_TOLERANCE, launch_power_dbm};
use crate::plan::{Channel, Role};
use crate::scenario::{Link, limit};
use crate::units::Db;
use crate::{Plan, Scenario};

const LEAST_PSD_UW_GHZ: f64 = 0.01;
const MOST_CENTER_GHZ: f64 = 1e7;

/// The choices for one channel.
#[derive(Clone, Debug, PartialEq)]
pub struct Placement {
    pub demand: usize,
    /// How much of the demand's traffic it carries: 1, unless the demand is split.
    pub share: f64,
    pub is_backup: bool,
    /// An index into the scenario's format names.
    pub format: usize,
    pub center_ghz: f64,
    pub psd_uw_ghz: f64,
    pub links: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
struct Shape {
    symbol_rate_gbd: f64,
    width_ghz: f64,
    /// Only to rank the formats of one scenario by.
    threshold_db: f64,
    takes_rate: bool,
}

impl Placement {
    /// The choices that were made for `channel`, if `scenario` has its format.
    pub fn of(scenario: &Scenario, channel: &Channel) -> Option<Self> {
        let is_whole = scenario.limits.max_carriers == 1;
        Some(Self {
            demand: channel.demand,
            is_backup: channel.is_backup(),
            share: if is_whole {
                1.0
            } else {
                (channel.gbps / scenario.demands.get(channel.demand)?.gbps).min(1.0)
            },
            format: scenario
                .format_names()
                .iter()
                .position(|name| *name == channel.format)?,
            center_ghz: channel.center_ghz,
            psd_uw_ghz: channel.psd_uw_ghz,
            links: channel.links.clone(),
        })
    }

    pub fn gbps(&self, scenario: &Scenario) -> f64 {
        scenario
            .demands
            .get(self.demand)
            .map_or(0.0, |demand| self.share * demand.gbps)
    }

    /// What the format at `index` would make of this channel.
    fn shape(&self, scenario: &Scenario, index: usize) -> Option<Shape> {
        let gbps = self.gbps(scenario);
        Some(match &scenario.transceivers {
            Some(transceivers) => {
                let mode = transceivers.modes().get(index)?;
                Shape {
                    symbol_rate_gbd: mode.symbol_rate_gbd,
                    width_ghz: mode.slot_ghz,
                    threshold_db: mode.osnr_db,
                    takes_rate: gbps <= mode.gbps * (1.0 + RATE_TOLERANCE),
                }
            }
            None => {
                let format = scenario.formats.get(index)?;
                let width_ghz = format.bandwidth_ghz(gbps);
                Shape {
                    symbol_rate_gbd: width_ghz,
                    width_ghz,
                    threshold_db: format.threshold_db(),
                    takes_rate: true,
                }
            }
        })
    }

    fn own_shape(&self, scenario: &Scenario) -> Shape {
        self.shape(scenario, self.format).unwrap_or_default()
    }

    /// The spectrum that no neighbour may enter: the channel, its guard band, and the rest of its slots.
    pub fn held_ghz(&self, scenario: &Scenario) -> f64 {
        let held_ghz = self.own_shape(scenario).width_ghz + scenario.limits.guard_ghz;
        let slot_ghz = scenario.grid.slot_ghz;
        if slot_ghz > 0.0 {
            (held_ghz / slot_ghz - 1e-9).ceil() * slot_ghz
        } else {
            held_ghz
        }
    }

    pub fn lowest_center_ghz(&self, scenario: &Scenario) -> f64 {
        if scenario.grid.slot_ghz > 0.0 {
            self.held_ghz(scenario) / 2.0
        } else {
            self.own_shape(scenario).width_ghz / 2.0
        }
    }

    /// Moves the channel to the nearest place that the band, the slots and the PSD limit allow.
    /// A lit one goes back to its pins.
    pub fn confine(&mut self, scenario: &Scenario) {
        if let Some(pinned) = self.as_lit(scenario) {
            *self = pinned;
            return;
        }
        let lowest_ghz = self.lowest_center_ghz(scenario);
        let slot_ghz = scenario.grid.slot_ghz;
        self.center_ghz = self.center_ghz.min(MOST_CENTER_GHZ).max(lowest_ghz);
        if slot_ghz > 0.0 {
            self.center_ghz =
                lowest_ghz + ((self.center_ghz - lowest_ghz) / slot_ghz).round() * slot_ghz;
        }
        self.psd_uw_ghz = self
            .psd_uw_ghz
            .max(LEAST_PSD_UW_GHZ)
            .min(scenario.limits.max_psd_uw_ghz);
    }

    /// The channel as the scenario pins it, if it is lit.
    pub fn as_lit(&self, scenario: &Scenario) -> Option<Self> {
        let demand = scenario
            .demands
            .get(self.demand)
            .filter(|demand| demand.is_lit())?;
        let backup = demand.backup_as_demand().filter(|_| self.is_backup);
        let pins = backup.as_ref().unwrap_or(demand);
        Some(Self {
            format: scenario
                .format_names()
                .iter()
                .position(|name| Some(*name) == pins.format.as_deref())?,
            center_ghz: pins.center_ghz?,
            psd_uw_ghz: pins.psd_uw_ghz?,
            ..self.clone()
        })
    }

    pub fn power_dbm(&self, scenario: &Scenario) -> f64 {
        launch_power_dbm(self.psd_uw_ghz, self.own_shape(scenario).symbol_rate_gbd)
    }

    /// Raises the launch power by `db`.
    pub fn amplify(&mut self, db: f64) {
        self.psd_uw_ghz *= Db(db).ratio();
    }

    /// Takes the next denser format, or the next more robust one, whatever the order of the table.
    pub fn step_format(&mut self, scenario: &Scenario, denser: bool) {
        let sign = if denser { 1.0 } else { -1.0 };
        // Of two modes of one width, the one that needs more SNR is the denser.
        let rank = |shape: Shape| (-sign * shape.width_ghz, sign * shape.threshold_db);
        let own = rank(self.own_shape(scenario));
        let shapes = (0..).map_while(|index| Some((self.shape(scenario, index)?, index)));
        let beyond = shapes.filter(|(shape, _)| shape.takes_rate && rank(*shape) > own);
        let next = beyond.reduce(|a, b| if rank(b.0) < rank(a.0) { b } else { a });
        self.format = next.map_or(self.format, |(_, index)| index);
    }

    pub fn channel(&self, scenario: &Scenario) -> Option<Channel> {
        let demand = scenario.demands.get(self.demand)?;
        let route = walk(&scenario.links, &demand.from, &self.links)?;
        (route.last() == Some(&demand.to)).then_some(Channel {
            demand: self.demand,
            route,
            links: self.links.clone(),
            gbps: self.gbps(scenario),
            role: self.is_backup.then_some(Role::Backup),
            format: (*scenario.format_names().get(self.format)?).to_owned(),
            center_ghz: self.center_ghz,
            psd_uw_ghz: self.psd_uw_ghz,
            ..Channel::default()
        })
    }
}

/// The choices that `plan` made, as a start.
pub fn from_plan(scenario: &Scenario, plan: &Plan) -> Vec<Placement> {
    let placement = |channel: &Channel| {
        let mut placement = Placement::of(scenario, channel)?;
        placement.confine(scenario);
        Some(placement)
    };
    plan.channels.iter().filter_map(placement).collect()
}

/// The channels to evaluate, unless the placements name something that `scenario` lacks.
pub fn channels(scenario: &Scenario, placements: &[Placement]) -> Option<Vec<Channel>> {
    let mut by_demand = placements.chunk_by(|a, b| a.demand == b.demand);
    let is_in_order = placements.is_sorted_by_key(|placement| placement.demand)
        && by_demand.all(|carriers| fits_limit(scenario, carriers));
    placements
        .iter()
        .map(|placement| placement.channel(scenario))
        .collect::<Option<_>>()
        .filter(|_| is_in_order)
}

/// Whether one demand's `carriers` are few enough, in each role.
pub fn fits_limit(scenario: &Scenario, carriers: &[Placement]) -> bool {
    let backups = carriers.iter().filter(|carrier| carrier.is_backup).count();
    backups.max(carriers.len() - backups) <= scenario.limits.max_carriers
}

/// As a link holds them: `demand,format,carrier,PSD,link,link…`, with `;` between channels.
/// One of a split demand's channels starts with `demand*share`, and a backup with `b`.
pub fn to_text(placements: &[Placement]) -> String {
    let one = |placement: &Placement| {
        let Placement {
            demand,
            share,
            is_backup,
            format,
            center_ghz,
            psd_uw_ghz,
            links,
        } = placement;
        let role = if *is_backup { "b" } else { "" };
        let share = if *share == 1.0 {
            String::new()
        } else {
            format!("*{share}")
        };
        let choices = format!("{role}{demand}{share},{format},{center_ghz},{psd_uw_ghz}");
        links
            .iter()
            .fold(choices, |text, link| format!("{text},{link}"))
    };
    placements.iter().map(one).collect::<Vec<_>>().join(";")
}

/// Undoes [`to_text`], if the result is a plan for `scenario`.
pub fn from_text(scenario: &Scenario, text: &str) -> Option<Vec<Placement>> {
    let one = |text: &str| {
        let is_backup = text.starts_with('b');
        let mut parts = text[usize::from(is_backup)..].split(',');
        let first = parts.next()?;
        let (demand, share) = first.split_once('*').unwrap_or((first, "1"));
        let demand = demand.parse().ok()?;
        let share = share
            .parse()
            .ok()
            .filter(|share| (1e-4..=1.0).contains(share))?;
        let format = parts.next()?.parse().ok()?;
        let mut number = |least, most| {
            parts
                .next()?
                .parse()
                .ok()
                .filter(|value| (least..=most).contains(value))
        };
        let center_ghz = number(0.0, MOST_CENTER_GHZ)?;
        let psd_uw_ghz = number(1e-6, 1e6)?;
        let links = parts
            .take(scenario.nodes.len())
            .map(|link| link.parse().ok())
            .collect::<Option<_>>()?;
        Some(Placement {
            demand,
            share,
            is_backup,
            format,
            center_ghz,
            psd_uw_ghz,
            links,
        })
    };
    let placements: Vec<_> = text
        .split_terminator(';')
        .take(limit::CHANNELS + 1)
        .map(one)
        .collect::<Option<_>>()?;
    channels(scenario, &placements).map(|_| placements)
}

/// The nodes that one passes by following `indices` from `start`.
pub fn walk(links: &[Link], start: &str, indices: &[usize]) -> Option<Vec<String>> {
    let mut nodes = vec![start.to_owned()];
    for &index in indices {
        let link = links.get(index)?;
        let here = nodes.last()?;
        let next = if link.from == *here {
            &link.to
        } else {
            (link.to == *here && !link.one_way).then_some(&link.from)?
        };
        nodes.push(next.clone());
    }
    Some(nodes)
}
