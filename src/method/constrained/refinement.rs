//! An allocation as a problem for the solver, and as a plan for the session.

use std::rc::Rc;

use crate::allocation::{Configuration, Member, Placed, Setting};
use crate::budget::{Budget, Spend};
use crate::math::max;
use crate::method::layout::Layout;
use crate::method::session::{Assignment, Session};
use crate::physics::kernel::xci_factor;
use crate::physics::plain::Signal;
use crate::physics::{Lightpath, Mode, Obstacles, Range, Sharing};
use crate::solver::{Callback, Objective, Problem, Rules, Solution, Window};
use crate::sort::Sort;

/// The solver takes a lit channel as this much narrower, since two may overlap by a rounding error.
const LIT_OVERLAP_GHZ: f64 = 2e-6;

/// Beside lit channels, a search may go this many times as high as they do, whatever the band.
const ROOM_OVER_LIT: f64 = 2.0;

/// How high a search may take the plan. A lit channel with no SNR to spare lets any newcomer in at
/// some distance, which is of no use far outside the band, even a soft one.
pub(super) fn highest_ghz(session: &Session, obstacles: &Obstacles) -> f64 {
    let network = session.network;
    if network.lit.is_empty() || obstacles.band_top_ghz.is_finite() {
        return obstacles.band_top_ghz;
    }
    session.grid.round_up(max([
        network.scenario.limits.band_ghz,
        ROOM_OVER_LIT * obstacles.lit_top_ghz,
        session
            .incumbent()
            .map_or(0.0, |best| best.plan.spectrum_ghz)
            + session.unused_guard_ghz(),
    ]))
}

/// The new channels of `placed` from the bottom of the band up: their demand's place there, and their own.
fn rising(placed: &[Placed]) -> Vec<(usize, usize)> {
    let members = |(demand, placed): (usize, &Placed)| {
        (0..placed.settings.len()).map(move |member| (demand, member))
    };
    let mut order: Vec<(usize, usize)> = placed.iter().enumerate().flat_map(members).collect();
    let center_ghz =
        |&(demand, member): &(usize, usize)| placed[demand].settings[member].center_ghz;
    order.order_by(|a, b| center_ghz(a).total_cmp(&center_ghz(b)));
    order
}

/// The layout of `placed`, with each lightpath held between the obstacles that it lies between.
pub(super) fn layout(
    session: &Session,
    obstacles: &Obstacles,
    placed: &[Placed],
    order: &[(usize, usize)],
) -> (Layout, Vec<Assignment>) {
    let has_obstacles = !obstacles.is_empty();
    let (mut layout, mut assignments) = (Layout::default(), Vec::new());
    for &(demand, member) in order {
        let Setting { center_ghz, psd } = placed[demand].settings[member];
        let Member {
            lightpath, mode, ..
        } = &*placed[demand].configuration.members[member];
        layout.lightpaths.push(lightpath.clone());
        layout
            .windows
            .extend(has_obstacles.then(|| obstacles.gap_around(&lightpath.route, center_ghz)));
        layout.slots.extend(session.grid.fixed_slot(center_ghz));
        let center_ghz = center_ghz - session.unused_guard_ghz() / 2.0;
        assignments.push(Assignment {
            mode: *mode,
            center_ghz,
            psd_uw_ghz: psd,
        });
    }
    (layout, assignments)
}

/// Offers `placed` to the session, with a bound that takes no search.
pub(super) fn offer(
    session: &Session,
    obstacles: &Obstacles,
    placed: &[Placed],
    budget: &mut Budget,
) -> Spend<bool> {
    let (layout, assignments) = layout(session, obstacles, placed, &rising(placed));
    let bound = session.lone_bound(&layout, obstacles.lit_top_ghz, budget)?;
    session.offer(&layout, assignments, bound, budget)
}

/// Hears the solver's results for one allocation, and passes them on to the session.
pub(in crate::method) struct Refinement<'a, 's> {
    session: &'a Session<'s>,
    obstacles: Obstacles,
    highest_ghz: f64,
    order: Vec<(usize, usize)>,
    layout: Layout,
    /// The problem's channels: the layout's, and the lit ones that share a fibre with them.
    channels: Vec<ProblemChannel>,
    bound: f64,
    /// It becomes each solution in turn, whether or not that lies within the band.
    placed: &'a mut Vec<Placed>,
}

struct ProblemChannel {
    lightpath: Lightpath,
    mode: Mode,
    setting: Setting,
    window: Window,
    /// Its place in the layout, unless it is lit.
    place: Option<usize>,
}

impl<'a, 's> Refinement<'a, 's> {
    pub fn new(
        session: &'a Session<'s>,
        placed: &'a mut Vec<Placed>,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let obstacles = Obstacles::new(session.network, session.grid);
        let order = rising(placed);
        let (layout, _) = layout(session, &obstacles, placed, &order);
        let mut channels = lit_neighbours(session, &layout, budget)?;
        for (place, &(demand, member)) in order.iter().enumerate() {
            channels.push(ProblemChannel {
                lightpath: layout.lightpaths[place].clone(),
                mode: placed[demand].configuration.members[member].mode,
                setting: placed[demand].settings[member],
                window: Window {
                    range: layout.windows.get(place).copied().unwrap_or_default(),
                    psd: None,
                },
                place: Some(place),
            });
        }
        channels.order_by(|a, b| a.setting.center_ghz.total_cmp(&b.setting.center_ghz));
        let bound = session.lone_bound(&layout, obstacles.lit_top_ghz, budget)?;
        Ok(Self {
            session,
            highest_ghz: highest_ghz(session, &obstacles),
            obstacles,
            order,
            layout,
            channels,
            bound,
            placed,
        })
    }

    /// Eq. 8 for the allocation's routes and order, with the modes that `modes_of` gives new channels.
    pub fn problem(
        &self,
        mut rules: Rules,
        modes_of: &dyn Fn(&Lightpath) -> Vec<Mode>,
        budget: &mut Budget,
    ) -> Spend<Problem> {
        rules.objective = Objective {
            least_top_ghz: self.obstacles.lit_top_ghz,
            ..rules.objective
        };
        let lightpaths: Vec<Lightpath> = self
            .channels
            .iter()
            .map(|channel| channel.lightpath.clone())
            .collect();
        let lit: Vec<&ProblemChannel> = self
            .channels
            .iter()
            .filter(|channel| channel.place.is_none())
            .collect();
        budget.spend(lit.len() * lightpaths.len())?;
        let modes = |lightpath: &Lightpath| match lit
            .iter()
            .find(|lit| lit.lightpath.carrier == lightpath.carrier)
        {
            Some(lit) => vec![lit.mode],
            None => modes_of(lightpath),
        };
        let mut problem = Problem::new(self.session.network, &lightpaths, rules, modes, budget)?;
        if !self.obstacles.is_empty() {
            problem.windows = self.channels.iter().map(|channel| channel.window).collect();
        }
        Ok(problem)
    }

    pub fn centers(&self) -> Vec<f64> {
        self.channels
            .iter()
            .map(|channel| channel.setting.center_ghz)
            .collect()
    }

    /// The allocation as a solution of `problem`, unless rounding error spoils it.
    pub fn start(&self, problem: &Problem, budget: &mut Budget) -> Spend<Option<Solution>> {
        let modes: Vec<Mode> = self.channels.iter().map(|channel| channel.mode).collect();
        let psds = self
            .channels
            .iter()
            .map(|channel| channel.setting.psd)
            .collect();
        crate::solver::adopt(problem, &modes, &self.centers(), psds, budget)
    }
}

/// The lit channels that share a fibre with `layout`. What the other lit ones do to them never
/// changes, and is counted with their amplifiers' noise.
fn lit_neighbours(
    session: &Session,
    layout: &Layout,
    budget: &mut Budget,
) -> Spend<Vec<ProblemChannel>> {
    let network = session.network;
    let mut is_used = network.per_fiber(false);
    layout
        .lightpaths
        .iter()
        .flat_map(|lightpath| &lightpath.route)
        .for_each(|&id| is_used[id] = true);
    let is_neighbour: Vec<bool> = network
        .lit
        .iter()
        .map(|lit| lit.signal.route.iter().any(|&id| is_used[id]))
        .collect();
    let mut sharing = Sharing::new(network, network.lit.iter().map(|lit| &lit.signal.route));
    let mut channels = Vec::new();
    for (index, lit) in network
        .lit
        .iter()
        .enumerate()
        .filter(|(index, _)| is_neighbour[*index])
    {
        let Signal {
            route,
            mut mode,
            center_ghz,
            psd_uw_ghz: psd,
        } = lit.signal.clone();
        budget.spend(500 + 20 * sharing.visits(&route))?;
        sharing.neighbours(index, &route, |other, mu| {
            let source = &network.lit[other].signal;
            if !is_neighbour[other] {
                let factor = xci_factor(
                    source.mode.symbol_rate_gbd,
                    (source.center_ghz - center_ghz).abs(),
                );
                mode.noise.ase_uw_ghz += psd * mu * source.psd_uw_ghz * source.psd_uw_ghz * factor;
            }
        });
        mode.occupied_ghz = max([mode.occupied_ghz - LIT_OVERLAP_GHZ, 0.0]);
        let center_ghz = center_ghz + session.unused_guard_ghz() / 2.0;
        channels.push(ProblemChannel {
            lightpath: Lightpath {
                carrier: lit.carrier,
                route,
            },
            mode,
            setting: Setting { center_ghz, psd },
            window: Window {
                range: Range::around(center_ghz, mode.occupied_ghz),
                psd: Some(psd),
            },
            place: None,
        });
    }
    Ok(channels)
}

impl Callback for Refinement<'_, '_> {
    fn solution(&mut self, problem: &Problem, solution: &Solution, budget: &mut Budget) -> Spend {
        let mut members: Vec<Vec<Rc<Member>>> = self
            .placed
            .iter()
            .map(|placed| placed.configuration.members.clone())
            .collect();
        for (index, channel) in self.channels.iter().enumerate() {
            if let Some((demand, member)) = channel.place.map(|place| self.order[place]) {
                members[demand][member] = Rc::new(Member::new(
                    channel.lightpath.clone(),
                    *problem.mode(index, &solution.picks),
                ));
                self.placed[demand].settings[member] = Setting {
                    center_ghz: solution.centers[index],
                    psd: solution.psds[index],
                };
            }
        }
        for (placed, members) in self.placed.iter_mut().zip(members) {
            placed.configuration = Rc::new(Configuration {
                members,
                cost: placed.configuration.cost,
            });
        }
        if solution.totals.top_ghz > self.highest_ghz * (1.0 + 1e-6) {
            return Ok(());
        }
        let (_, assignments) = layout(self.session, &self.obstacles, self.placed, &self.order);
        self.session
            .offer(&self.layout, assignments, self.bound, budget)
            .map(drop)
    }

    fn bound(&mut self, bound: f64, budget: &mut Budget) -> Spend {
        if !self.session.searches_on_own_objective() {
            return Ok(());
        }
        self.bound = self.bound.max(bound);
        self.session.raise_bound(&self.layout, self.bound, budget)
    }
}
