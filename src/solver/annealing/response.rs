//! What one mode of a channel costs the others, as it answers more interference with more power.

use crate::physics::Mode;
use crate::solver::packing::larger;

/// Past this share of the most XCI that a mode tolerates, its strength is continued by a parabola.
const KNEE: f64 = 0.7;
/// Past this share it pays a penalty too. With SCI its strength stays finite up to the very limit.
const SAFE: f64 = 0.9;
/// The penalty is this multiple of the square of the share beyond, in usual costs of a step between modes.
const PENALTY: f64 = 30.0;
/// Its slope stops rising at this multiple of the safe XCI, so that one lost channel does not rule its neighbours.
const STEEPEST_EXCESS: f64 = 0.2;

/// What a channel's neighbours add up to.
#[derive(Clone, Copy, Default)]
pub(super) struct Field {
    pub xci: f64,
    /// What a unit of the channel's strength costs them.
    pub strength_price: f64,
}

/// A mode's strength b·G² at its least PSD, as scale / (pole − XCI)². That is exact without SCI, and
/// with it has the right value and slope at the expected XCI.
pub(super) struct Response {
    scale: f64,
    pole: f64,
    /// How far below the pole the parabola starts.
    least_room: f64,
    safe_xci: f64,
    penalty: f64,
}

impl Response {
    pub fn new(mode: &Mode, expected_xci: f64, max_psd: f64, step_cost: f64) -> Self {
        let (noise, tolerable) = (mode.noise, mode.tolerable_line_noise(1.0));
        let best_psd = noise.best_psd(max_psd);
        let most_xci = tolerable - noise.at(best_psd).line();
        let (knee, least_room) = (KNEE * most_xci, KNEE * most_xci * (1.0 - KNEE));
        let xci = expected_xci.min(knee);
        let psd = noise.least_psd_within(tolerable - xci).unwrap_or(best_psd);
        let room = (-noise.at(psd).log_psd_derivative()).max(least_room);
        Self {
            scale: mode.symbol_rate_gbd * (psd * room) * (psd * room),
            pole: xci + room,
            least_room: (xci + room - knee).max(least_room),
            safe_xci: SAFE * most_xci,
            penalty: PENALTY * step_cost / (most_xci * most_xci),
        }
    }

    #[inline]
    pub fn strength(&self, xci: f64) -> f64 {
        let room = self.pole - xci;
        if room >= self.least_room {
            return self.scale / (room * room);
        }
        let beyond = 1.0 - room / self.least_room;
        self.scale / (self.least_room * self.least_room) * (1.0 + beyond * (2.0 + 3.0 * beyond))
    }

    #[inline]
    pub fn cost(&self, field: Field) -> f64 {
        let excess = larger(field.xci - self.safe_xci, 0.0);
        field.strength_price * self.strength(field.xci) + self.penalty * excess * excess
    }

    /// ν: the derivative of the cost in the XCI, but for how that steepens past the knee.
    pub fn noise_dual(&self, field: Field) -> f64 {
        let room = larger(self.pole - field.xci, self.least_room);
        let excess = larger(field.xci - self.safe_xci, 0.0).min(STEEPEST_EXCESS * self.safe_xci);
        2.0 * (field.strength_price * self.scale / (room * room * room) + self.penalty * excess)
    }
}
