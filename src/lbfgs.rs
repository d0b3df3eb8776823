//! Minimises a smooth function by limited-memory BFGS, with arithmetic in a fixed order.

use std::collections::VecDeque;

use crate::budget::Spend;

/// The steps whose curvature is remembered. More seldom saves iterations.
const MEMORY: usize = 12;
/// A step must gain this share of what its slope promises: Armijo's rule.
const SUFFICIENT_GAIN: f64 = 1e-4;
/// A step that fails is shortened by this factor, at most so often.
const BACKTRACK: f64 = 0.3;
const MOST_BACKTRACKS: usize = 12;

pub(crate) struct Settings {
    pub most_iterations: usize,
    /// It stops when the steps in its memory gained less than this together.
    pub least_gain: f64,
    /// No variable changes by more in one step.
    pub longest_step: f64,
}

struct Correction {
    change: Vec<f64>,
    gradient_change: Vec<f64>,
    curvature: f64,
    gain: f64,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add_scaled(values: &mut [f64], scale: f64, other: &[f64]) {
    values
        .iter_mut()
        .zip(other)
        .for_each(|(value, other)| *value += scale * other);
}

/// Moves `point` downhill. `evaluate` returns the value at a point, and writes the gradient there.
pub(crate) fn minimise(
    point: &mut Vec<f64>,
    settings: &Settings,
    mut evaluate: impl FnMut(&[f64], &mut [f64]) -> Spend<f64>,
) -> Spend {
    let mut gradient = vec![0.0; point.len()];
    let mut value = evaluate(point, &mut gradient)?;
    let mut steps: VecDeque<Correction> = VecDeque::new();
    for _ in 0..settings.most_iterations {
        let direction = direction(&gradient, &steps);
        let slope = dot(&direction, &gradient);
        if slope.is_nan() || slope >= 0.0 {
            break;
        }
        let longest =
            settings.longest_step / crate::math::max(direction.iter().map(|change| change.abs()));
        let mut length = if steps.is_empty() {
            longest / 4.0
        } else {
            longest.min(1.0)
        };
        let mut trial = point.clone();
        let mut trial_gradient = vec![0.0; point.len()];
        let mut accepted = None;
        for _ in 0..MOST_BACKTRACKS {
            trial.copy_from_slice(point);
            add_scaled(&mut trial, length, &direction);
            let trial_value = evaluate(&trial, &mut trial_gradient)?;
            if trial_value <= value + SUFFICIENT_GAIN * length * slope {
                accepted = Some(trial_value);
                break;
            }
            length *= BACKTRACK;
        }
        let Some(trial_value) = accepted else { break };

        let change: Vec<f64> = direction.iter().map(|change| length * change).collect();
        let mut gradient_change = trial_gradient.clone();
        add_scaled(&mut gradient_change, -1.0, &gradient);
        let curvature = dot(&change, &gradient_change);
        if curvature > 0.0 {
            steps.push_back(Correction {
                change,
                gradient_change,
                curvature,
                gain: value - trial_value,
            });
        }
        (*point, gradient, value) = (trial, trial_gradient, trial_value);
        if steps.len() > MEMORY {
            steps.pop_front();
            if steps.iter().map(|step| step.gain).sum::<f64>() < settings.least_gain {
                break;
            }
        }
    }
    Ok(())
}

/// The two-loop recursion.
fn direction(gradient: &[f64], steps: &VecDeque<Correction>) -> Vec<f64> {
    let mut direction: Vec<f64> = gradient.iter().map(|slope| -slope).collect();
    let mut shares = Vec::with_capacity(steps.len());
    for step in steps.iter().rev() {
        let share = dot(&step.change, &direction) / step.curvature;
        add_scaled(&mut direction, -share, &step.gradient_change);
        shares.push(share);
    }
    if let Some(last) = steps.back() {
        let scale = last.curvature / dot(&last.gradient_change, &last.gradient_change);
        direction.iter_mut().for_each(|change| *change *= scale);
    }
    for (step, share) in steps.iter().zip(shares.into_iter().rev()) {
        let correction = dot(&step.gradient_change, &direction) / step.curvature;
        add_scaled(&mut direction, share - correction, &step.change);
    }
    direction
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_bottom_of_rosenbrocks_valley() {
        let mut point = vec![-1.2, 1.0];
        let settings = Settings {
            most_iterations: 2000,
            least_gain: 0.0,
            longest_step: 1.0,
        };
        let rosenbrock = |at: &[f64], gradient: &mut [f64]| {
            let (x, off_valley) = (at[0], at[1] - at[0] * at[0]);
            gradient
                .copy_from_slice(&[2.0 * (x - 1.0) - 400.0 * x * off_valley, 200.0 * off_valley]);
            Ok((1.0 - x).powi(2) + 100.0 * off_valley * off_valley)
        };
        minimise(&mut point, &settings, rosenbrock).unwrap();
        assert!(
            point.iter().all(|value| (value - 1.0).abs() < 1e-5),
            "{point:?}"
        );
    }
}
