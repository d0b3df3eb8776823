//! The channels of one fibre as a GNPy spectrum file.

use serde::Serialize;

use crate::error::{Error, quote, suggest};
use crate::physics::{FiberId, Network, launch_power_dbm, osnr};
use crate::plan::{Channel, Plan};
use crate::scenario::Scenario;
use crate::sort::Sort;
use crate::units::Db;

/// Stands for a noiseless transmitter, since GNPy reads an absent `tx_osnr` as 40 dB.
const NOISELESS_OSNR_DB: f64 = 100.0;

#[derive(Serialize)]
struct Spectrum {
    spectrum: Vec<Carrier>,
}

/// In Hz and dB. `f_min` and `f_max` are the first and last centre frequency of a run of carriers.
#[derive(Serialize)]
struct Carrier {
    f_min: f64,
    f_max: f64,
    baud_rate: f64,
    slot_width: f64,
    roll_off: f64,
    delta_pdb: f64,
    tx_osnr: f64,
    tx_power_dbm: f64,
    label: String,
}

/// The channels that pass from node `from` straight to node `to`, as a GNPy spectrum file.
/// Where several links lead that way, `link` picks one by its index in the scenario.
///
/// Each has its own frequency, width and transmitter OSNR. `delta_pdb` counts from a reference of 0 dBm.
pub fn gnpy_spectrum(
    scenario: &Scenario,
    plan: &Plan,
    from: &str,
    to: &str,
    link: Option<usize>,
) -> Result<String, Error> {
    // Measuring the plan afresh refuses one from another scenario, and fills in its links.
    let (plan, _) = crate::plan::evaluate(scenario, plan)?;
    let link = chosen_link(&Network::new(scenario)?, from, to, link)?;
    let passes = |channel: &&Channel| {
        channel
            .links
            .iter()
            .zip(&channel.route)
            .any(|hop| hop == (&link, &from.into()))
    };
    let mut channels: Vec<&Channel> = plan.channels.iter().filter(passes).collect();
    if channels.is_empty() {
        let message = format!(
            "no channel passes from {} to {}; choose another fibre",
            quote(from),
            quote(to)
        );
        return Err(Error::new("fibre", message));
    }
    channels.order_by(|a, b| a.center_ghz.total_cmp(&b.center_ghz));
    let spectrum = channels
        .into_iter()
        .map(|channel| carrier(scenario, channel))
        .collect();
    Ok(crate::json::write(&Spectrum { spectrum }))
}

fn chosen_link(
    network: &Network,
    from: &str,
    to: &str,
    wanted: Option<usize>,
) -> Result<usize, Error> {
    let nodes = &network.scenario.nodes;
    let index = |name: &str| {
        nodes
            .iter()
            .position(|node| node.name == name)
            .ok_or_else(|| {
                let remedy = suggest(name, nodes.iter().map(|node| node.name.as_str()));
                Error::new("fibre", format!("no node named {}; {remedy}", quote(name)))
            })
    };
    let (tail, head) = (index(from)?, index(to)?);
    let links: Vec<usize> = network
        .fibers_between(tail, head)
        .map(FiberId::link)
        .collect();
    let way = format!("from {} to {}", quote(from), quote(to));
    match (&links[..], wanted) {
        ([], _) => Err(Error::new(
            "fibre",
            format!("no link leads {way}; name the two ends of one link"),
        )),
        (&[only], None) => Ok(only),
        (_, Some(link)) if links.contains(&link) => Ok(link),
        _ => Err(Error::new(
            "link",
            format!("the links {way} are {links:?}; choose one by its index"),
        )),
    }
}

fn carrier(scenario: &Scenario, channel: &Channel) -> Carrier {
    // GNPy refuses the slightest overlap, so channels that touch each give up a little to rounding.
    const CLEARANCE_HZ: f64 = 2e3;
    let center_hz = (channel.frequency_thz * 1e12).round();
    let slot_hz = (channel.occupied_ghz * 1e9).round() - CLEARANCE_HZ;
    let two_places = |db: f64| (db * 100.0).round() / 100.0;
    let power_dbm = two_places(launch_power_dbm(channel.psd_uw_ghz, channel.bandwidth_ghz));
    // GNPy adds the noise of the add and drop ports by itself.
    let of_pair = scenario.model.transceiver_snr_db;
    let osnrs = [
        channel.tx_osnr_db.map(Db),
        of_pair.map(|snr_db| osnr(Db(snr_db), channel.bandwidth_ghz)),
    ];
    let noise: f64 = osnrs.iter().flatten().map(|&osnr| (-osnr).ratio()).sum();
    Carrier {
        f_min: center_hz,
        f_max: center_hz,
        baud_rate: (channel.bandwidth_ghz * 1e9).round().min(slot_hz),
        slot_width: slot_hz,
        roll_off: 0.0,
        delta_pdb: power_dbm,
        tx_osnr: two_places(-Db::from_ratio(noise).0).min(NOISELESS_OSNR_DB),
        tx_power_dbm: power_dbm,
        label: format!(
            "demand {}{} {}",
            channel.demand,
            if channel.is_backup() { " backup" } else { "" },
            channel.format
        ),
    }
}
