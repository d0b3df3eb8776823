//! Shares the limit on a plan's channels between the demands.

use super::policy::Policy;
use super::refusals::{Proof, Refusals};
use super::request::Request;
use crate::budget::{Budget, Spend};
use crate::physics::Network;
use crate::scenario::limit;

/// Each request may have the fewest carriers that work on
/// its first route, and an equal share of the channels that this leaves.
pub(super) fn share_channels(
    network: &Network,
    policy: Policy,
    requests: &mut Vec<Request>,
    refusals: &mut Refusals,
    budget: &mut Budget,
) -> Spend {
    let count = network.lightpath_count;
    if count * network.scenario.limits.max_carriers <= limit::CHANNELS {
        return Ok(());
    }
    let mut spare = limit::CHANNELS.saturating_sub(count);
    let mut fewest = Vec::new();
    for request in std::mem::take(requests) {
        let works = |policy: Policy, count: usize| {
            let carrier = request.carrier.part(count);
            !policy
                .modes(network, carrier, request.first_route())
                .is_empty()
        };
        let least = |policy| (1..=request.most_carriers).find(|&count| works(policy, count));
        let needed = least(policy)
            .or_else(|| least(Policy::FixedWithShortfall))
            .unwrap_or(1);
        budget.spend(2000 * needed)?;
        let routes = 1 + usize::from(request.demand(network).protection.is_some());
        if let Some(left) = spare.checked_sub(routes * (needed - 1)) {
            spare = left;
            fewest.push(needed);
            requests.push(request);
        } else {
            let most = limit::CHANNELS;
            let reason =
                format!("it needs {needed} carriers, and a plan has at most {most} channels");
            refusals.block(request.carrier.demand, reason, Proof::None);
        }
    }
    for (request, fewest) in requests.iter_mut().zip(fewest) {
        request.most_carriers = request.most_carriers.min(fewest + spare / count);
    }
    Ok(())
}
