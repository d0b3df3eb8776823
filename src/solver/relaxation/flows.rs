//! Mends the duals of the non-overlap constraints for a certificate.
//!
//! At the optimum they are a flow up the band, to which each channel adds the push of its
//! interferers. A certificate pays for any imbalance as if the channel could lie anywhere, so an
//! iterate's duals prove far more once they are balanced.

use super::evaluation::Iterate;
use super::formulation::Formulation;

pub(super) struct Flows {
    /// For each non-overlap constraint.
    pub duals: Vec<f64>,
    /// For each channel, the constraints on its top edge.
    outgoing: Vec<Vec<usize>>,
    inflows: Vec<f64>,
}

impl Flows {
    pub fn new(form: &Formulation) -> Self {
        let mut outgoing = vec![Vec::new(); form.len()];
        for (index, constraint) in form.non_overlaps.iter().enumerate() {
            if let Some(below) = constraint.below {
                outgoing[below].push(index);
            }
        }
        Self {
            duals: vec![0.0; form.non_overlaps.len()],
            outgoing,
            inflows: vec![0.0; form.len()],
        }
    }

    /// Takes the iterate's duals, and scales those that leave each channel to what enters it.
    pub fn balance(
        &mut self,
        Iterate {
            form,
            point,
            gradient,
            ..
        }: Iterate,
    ) {
        self.duals
            .copy_from_slice(&point.duals[form.non_overlap_rows()]);
        // Windows feed and drain the flow, and leave their channels little room anyway.
        if !form.problem.windows.is_empty() {
            return;
        }
        let constraints = &form.non_overlaps;
        let from_bottom =
            (0..constraints.len()).filter(|&index| constraints[index].below.is_none());
        self.inflows.fill(0.0);
        let mut send =
            |inflows: &mut [f64], indices: &mut dyn Iterator<Item = usize>, scale: f64| {
                for index in indices {
                    self.duals[index] *= scale;
                    if let Some(above) = constraints[index].above {
                        inflows[above] += self.duals[index];
                    }
                }
            };
        let duals = &point.duals[form.non_overlap_rows()];
        let supply: f64 = from_bottom.clone().map(|index| duals[index]).sum();
        send(
            &mut self.inflows,
            &mut from_bottom.clone(),
            form.problem.rules.objective.weights.spectrum / supply,
        );
        for (channel, outgoing) in self.outgoing.iter().enumerate() {
            let outflow: f64 = outgoing.iter().map(|&index| duals[index]).sum();
            let wanted = (self.inflows[channel] - gradient.channels[channel].center).max(0.0);
            send(
                &mut self.inflows,
                &mut outgoing.iter().copied(),
                wanted / outflow,
            );
        }
    }
}
