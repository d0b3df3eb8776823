//! One run of the annealing, at fixed prices.
//!
//! A sweep goes up the band. What lies above a channel has not changed yet, and what lies below is
//! known on the way, so each channel knows its room under the ceiling without a search.

use rand::RngExt;
use rand_pcg::Pcg64;

use super::prices::Prices;
use super::response::{Field, Response};
use crate::budget::{Budget, Spend};
use crate::math::{exp, is_below_decay, ln};
use crate::physics::Mode;
use crate::solver::packing::larger;
use crate::solver::problem::{Precedence, Problem};

/// Many short runs find more than few long ones, since each corrects the prices.
const SWEEPS: usize = 350;
/// The first and the last temperature, in usual costs of a step between modes.
const TEMPERATURES: (f64, f64) = (0.1, 0.007);
/// Width is charged this share of its dual, though the ceiling already limits it. A channel then
/// gives up its room more readily, and only that lets another take it.
const WIDTH_CHARGE: f64 = 0.6;
/// The run ends with so many sweeps that only go downhill, in which that charge fades.
const LAST_SWEEPS: usize = 30;
/// Narrowing a channel that crosses the ceiling earns a random share of the width's cost, up to this.
const MOST_REWARD: f64 = 0.8;
/// Every so many sweeps, each channel's dual follows the interference that it has by then.
const REFRESH_SWEEPS: usize = 24;
/// A move that costs so many temperatures is refused without a draw.
const HOPELESS: f64 = 10.0;

/// One mode of one channel.
struct ModeChoice {
    response: Response,
    /// At the interference that the prices expect.
    strength: f64,
    width_ghz: f64,
    transceiver_cost: f64,
}

/// What a channel has added to its neighbours' fields, per unit of kernel.
#[derive(Clone, Copy, Default)]
struct Source {
    strength: f64,
    noise_dual: f64,
}

#[derive(Clone, Copy)]
struct Conditions {
    ceiling_ghz: f64,
    temperature: f64,
    width_charge: f64,
}

pub(super) struct State<'a> {
    problem: &'a Problem,
    prices: &'a Prices,
    choices: Vec<Vec<ModeChoice>>,
    /// The fields at the prices' own strengths and duals.
    expected: Vec<Field>,
    pub picks: Vec<u8>,
    widths: Vec<f64>,
    fields: Vec<Field>,
    sources: Vec<Source>,
    /// The longest chains of channels below and above each one.
    below_ghz: Vec<f64>,
    above_ghz: Vec<f64>,
    /// Since the budget last heard.
    work: usize,
}

impl<'a> State<'a> {
    pub fn new(
        problem: &'a Problem,
        prices: &'a Prices,
        picks: &[u8],
        budget: &mut Budget,
    ) -> Spend<Self> {
        budget.spend(2 * problem.neighbour.len() + 1000 * problem.len())?;
        let expect = |channel: usize| {
            let add = |sum: Field, (other, kernel): (usize, f64)| Field {
                xci: sum.xci + kernel * prices.strengths[other],
                strength_price: sum.strength_price + kernel * prices.noise_duals[other],
            };
            prices
                .neighbours(problem, channel)
                .fold(Field::default(), add)
        };
        let expected: Vec<Field> = (0..problem.len()).map(expect).collect();
        let choice = |mode: &Mode, xci: f64| {
            let response = Response::new(mode, xci, problem.rules.max_psd, prices.step_cost);
            ModeChoice {
                strength: response.strength(xci),
                response,
                width_ghz: mode.occupied_ghz,
                transceiver_cost: problem.rules.objective.weights.transceiver_cost * mode.cost,
            }
        };
        let choices = problem
            .modes
            .iter()
            .zip(&expected)
            .map(|(modes, field)| modes.iter().map(|mode| choice(mode, field.xci)).collect());
        let mut state = Self {
            problem,
            prices,
            choices: choices.collect(),
            expected,
            picks: picks.to_vec(),
            widths: problem.widths(picks),
            fields: vec![Field::default(); problem.len()],
            sources: vec![Source::default(); problem.len()],
            below_ghz: vec![0.0; problem.len()],
            above_ghz: vec![0.0; problem.len()],
            work: 0,
        };
        (0..problem.len()).for_each(|channel| state.update_source(channel));
        Ok(state)
    }

    /// About those that the modes need.
    pub fn psds(&self) -> Vec<f64> {
        let psd = |(channel, source): (usize, &Source)| {
            let psd =
                (source.strength / self.problem.mode(channel, &self.picks).symbol_rate_gbd).sqrt();
            psd.min(self.problem.rules.max_psd)
        };
        self.sources.iter().enumerate().map(psd).collect()
    }

    /// Changes the modes toward the least interference under the ceiling.
    pub fn anneal(&mut self, ceiling_ghz: f64, random: &mut Pcg64, budget: &mut Budget) -> Spend {
        let (hot, cold) = TEMPERATURES;
        let cooling = (0..SWEEPS).map(|sweep| Conditions {
            ceiling_ghz,
            temperature: self.prices.step_cost
                * hot
                * exp(ln(cold / hot) * sweep as f64 / SWEEPS as f64),
            width_charge: WIDTH_CHARGE,
        });
        let descent = (0..LAST_SWEEPS).map(|sweep| Conditions {
            ceiling_ghz,
            temperature: 0.0,
            width_charge: WIDTH_CHARGE * (1.0 - 1.5 * sweep as f64 / LAST_SWEEPS as f64).max(0.0),
        });
        for (sweep, conditions) in cooling.chain(descent).enumerate() {
            if sweep.is_multiple_of(REFRESH_SWEEPS) {
                (0..self.problem.len()).for_each(|channel| self.update_source(channel));
            }
            self.sweep(conditions, random);
            budget.spend(
                std::mem::take(&mut self.work)
                    + 20 * self.problem.len()
                    + 4 * self.problem.order.len(),
            )?;
        }
        Ok(())
    }

    fn sweep(&mut self, conditions: Conditions, random: &mut Pcg64) {
        let order = &self.problem.order;
        self.above_ghz.fill(0.0);
        for &Precedence { below, above } in order.iter().rev() {
            self.above_ghz[below] = larger(
                self.above_ghz[below],
                self.above_ghz[above] + self.widths[above],
            );
        }
        let mut order = order.iter().peekable();
        for channel in 0..self.problem.len() {
            let beneath = std::iter::from_fn(|| order.next_if(|pair| pair.above == channel));
            let tops = beneath.map(|pair| self.below_ghz[pair.below] + self.widths[pair.below]);
            self.below_ghz[channel] = tops.fold(0.0, larger);
            self.try_move(channel, conditions, random);
        }
    }

    /// Offers a channel its next wider or narrower mode.
    fn try_move(&mut self, channel: usize, conditions: Conditions, random: &mut Pcg64) {
        let (choices, pick) = (&self.choices[channel], self.picks[channel]);
        let other = if random.random() {
            pick + 1
        } else {
            pick.wrapping_sub(1)
        };
        let (now, Some(next)) = (&choices[usize::from(pick)], choices.get(usize::from(other)))
        else {
            return;
        };
        let room_ghz = conditions.ceiling_ghz - self.below_ghz[channel] - self.above_ghz[channel];
        let wider_ghz = next.width_ghz - now.width_ghz;
        if wider_ghz > 0.0 && next.width_ghz > room_ghz {
            return;
        }
        let field = self.fields[channel];
        let mut cost = next.response.cost(field) - now.response.cost(field)
            + (next.transceiver_cost - now.transceiver_cost)
            + conditions.width_charge * self.prices.width_duals[channel] * wider_ghz;
        if now.width_ghz > room_ghz {
            let relief_ghz = (now.width_ghz - room_ghz).min(-wider_ghz);
            cost -= self.problem.rules.objective.weights.spectrum
                * relief_ghz
                * random.random_range(0.0..MOST_REWARD);
        }
        let temperature = conditions.temperature;
        if cost < 0.0
            || cost < HOPELESS * temperature && is_below_decay(random.random(), cost / temperature)
        {
            self.picks[channel] = other;
            self.widths[channel] = next.width_ghz;
            self.update_source(channel);
        }
    }

    /// Brings a channel's part of its neighbours' fields up to date.
    ///
    /// That part rests on the expected fields, or the feedback between channels would run away.
    fn update_source(&mut self, channel: usize) {
        let choice = &self.choices[channel][usize::from(self.picks[channel])];
        let new = Source {
            strength: choice.strength,
            noise_dual: choice.response.noise_dual(Field {
                xci: self.fields[channel].xci,
                ..self.expected[channel]
            }),
        };
        let old = std::mem::replace(&mut self.sources[channel], new);
        for (other, kernel) in self.prices.neighbours(self.problem, channel) {
            let field = &mut self.fields[other];
            field.xci += kernel * (new.strength - old.strength);
            field.strength_price += kernel * (new.noise_dual - old.noise_dual);
        }
        self.work += 30 + self.problem.pairs(channel).len();
    }
}
