//! The channels that share a fibre with one channel. Each is listed once, however many it shares.

#[derive(Clone, Default)]
pub(super) struct Neighbours {
    /// The first `count` are in use.
    channels: Vec<usize>,
    count: usize,
    /// By channel: μ, summed over the fibres that it shares.
    mus: Vec<f64>,
}

impl Neighbours {
    /// Empties it, for neighbours from among so many `channels`.
    pub fn reset(&mut self, channels: usize) {
        for &channel in &self.channels[..self.count] {
            self.mus[channel] = 0.0;
        }
        self.count = 0;
        self.mus.resize(channels, 0.0);
        self.channels.resize(channels + 1, 0);
    }

    /// Adds the `users` of one fibre but for `own`. No branch depends on the data.
    #[inline]
    pub fn add(&mut self, users: impl Iterator<Item = usize>, own: usize, mu: f64) {
        if mu == 0.0 {
            return;
        }
        let (channels, mus, mut count) = (&mut self.channels[..], &mut self.mus[..], self.count);
        mus[own] = mu;
        for user in users {
            channels[count] = user;
            count += usize::from(mus[user] == 0.0);
            mus[user] += mu;
        }
        mus[own] = 0.0;
        self.count = count;
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> {
        let channels = self.channels[..self.count].iter();
        channels.map(|&channel| (channel, self.mus[channel]))
    }
}
