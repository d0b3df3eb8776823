//! Which routes meet on which fibres.

use super::{FiberId, Network, PerFiber, Route};

pub(crate) struct Sharing<'a> {
    network: &'a Network<'a>,
    /// The numbers of the routes on each fibre.
    pub users: PerFiber<Vec<usize>>,
    shared_mu: Vec<f64>,
    touched: Vec<usize>,
}

impl<'a> Sharing<'a> {
    pub fn new<'r>(
        network: &'a Network<'a>,
        routes: impl ExactSizeIterator<Item = &'r Route>,
    ) -> Self {
        let mut users = network.per_fiber(Vec::new());
        let shared_mu = vec![0.0; routes.len()];
        for (index, route) in routes.enumerate() {
            route.iter().for_each(|&id| users[id].push(index));
        }
        Self {
            network,
            users,
            shared_mu,
            touched: Vec::new(),
        }
    }

    /// The steps that [`Self::neighbours`] takes for `route`.
    pub fn visits(&self, route: &[FiberId]) -> usize {
        route.iter().map(|&id| self.users[id].len()).sum()
    }

    /// Calls `visit` with each other route that shares a fibre with number `index`, and the μ they share.
    pub fn neighbours(
        &mut self,
        index: usize,
        route: &[FiberId],
        mut visit: impl FnMut(usize, f64),
    ) {
        for &id in route {
            let mu = self.network.fiber(id).mu;
            for &other in &self.users[id] {
                if self.shared_mu[other] == 0.0 {
                    self.touched.push(other);
                }
                self.shared_mu[other] += mu;
            }
        }
        for other in self.touched.drain(..) {
            let mu = std::mem::take(&mut self.shared_mu[other]);
            if other != index {
                visit(other, mu);
            }
        }
    }
}
