//! `gridless study`.

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, thread};

use gridless::scenario::Preset;
use gridless::study::{Job, Kind, Point, Study};
use gridless::{Error, Method, chart};

use crate::solve::SearchArgs;
use crate::{Outcome, input, output};

/// No study has a use for a longer range, and a mistyped one should not fill the memory.
const LONGEST_RANGE: u32 = 10_000;

#[derive(clap::Args)]
pub struct Args {
    /// Which study
    #[arg(value_enum)]
    kind: KindArg,
    /// Take the fibre, model, limits, weights, grid, formats and seed from this scenario; for capacity, its network and traffic too
    #[arg(long, value_name = "FILE")]
    scenario: Option<PathBuf>,
    /// The same from a built-in scenario
    #[arg(long, value_name = "NAME", conflicts_with = "scenario")]
    preset: Option<String>,
    /// For capacity: multiples of the scenario's traffic, such as 0.5,1,2 [default: up to about a full network]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    loads: Vec<f64>,
    /// The band, in place of the scenario's
    #[arg(long, value_name = "GHZ")]
    band: Option<f64>,
    /// Data rates in Gb/s, such as 100,200,400
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    rates: Vec<f64>,
    /// Spans per link, such as 1-45 or 5,20,35
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = range)]
    spans: Vec<(u32, u32)>,
    /// Channels between each pair of the chain's nodes [default: 6]
    #[arg(long, value_name = "COUNT")]
    channels: Option<usize>,
    /// Ring sizes [default: 3-11]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = range)]
    nodes: Vec<(u32, u32)>,
    /// The slot width whose cost the ring study shows [default: 3.125]
    #[arg(long, value_name = "GHZ")]
    slot: Option<f64>,
    #[command(flatten)]
    search: SearchArgs,
    /// Write STUDY.csv and STUDY.svg into this folder
    #[arg(long, value_name = "FOLDER", default_value = ".")]
    out: PathBuf,
    /// How many solves run at once [default: one for each core]
    #[arg(long, value_name = "COUNT")]
    threads: Option<NonZero<usize>>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum KindArg {
    /// The chain's width under every ordering (Fig. 5)
    #[value(alias = "fig5")]
    Orderings,
    /// The chain's width against distance, flexible and fixed (Fig. 6)
    #[value(alias = "fig6")]
    Distance,
    /// The share of each format against distance, optimised and by reach (Fig. 8)
    #[value(alias = "fig8")]
    Formats,
    /// Width and solve time against ring size (Figs. 9 and 10)
    #[value(aliases = ["fig9", "fig10"])]
    Rings,
    /// Traffic carried against traffic offered, on the scenario's network within its band
    Capacity,
}

pub fn run(args: &Args) -> Outcome {
    let (study, name) = args.study()?;
    let jobs = study.jobs().map_err(|error| error.to_string())?;
    fs::create_dir_all(&args.out).map_err(|error| cannot_write(&args.out, &error))?;
    let threads = args
        .threads
        .or_else(|| thread::available_parallelism().ok())
        .map_or(1, NonZero::get);
    let points = run_jobs(&study, &jobs, threads).map_err(|error| error.to_string())?;

    for (extension, text) in [
        ("csv", study.to_csv(&points)),
        ("svg", chart::study_svg(&study.panels(&points), &study.base)),
    ] {
        let path = args.out.join(name).with_extension(extension);
        fs::write(&path, text).map_err(|error| cannot_write(&path, &error))?;
        output::print(&path.display().to_string())?;
    }
    Ok(true)
}

impl Args {
    /// The study, and the name of its files.
    fn study(&self) -> Result<(Study, &'static str), String> {
        let (kind, name) = match self.kind {
            KindArg::Orderings => (Kind::Orderings, "orderings"),
            KindArg::Distance => (Kind::Distance, "distance"),
            KindArg::Formats => (Kind::Formats, "formats"),
            KindArg::Rings => (Kind::Rings, "rings"),
            KindArg::Capacity => (Kind::Capacity, "capacity"),
        };
        let mut study = Study::new(kind);
        if let Some(path) = &self.scenario {
            study.base = input::scenario(path)?;
        }
        if let Some(name) = &self.preset {
            study.base = Preset::named(name)
                .map_err(|error| error.to_string())?
                .scenario();
        }
        study.base.limits.band_ghz = self.band.unwrap_or(study.base.limits.band_ghz);
        study.loads.clone_from(&self.loads);
        let values = |ranges: &[(u32, u32)]| {
            ranges
                .iter()
                .flat_map(|&(first, last)| first..=last)
                .collect::<Vec<_>>()
        };
        replace(&mut study.rates_gbps, self.rates.clone());
        replace(&mut study.spans, values(&self.spans));
        replace(
            &mut study.ring_sizes,
            values(&self.nodes)
                .into_iter()
                .map(|size| size as usize)
                .collect(),
        );
        study.channels = self.channels.unwrap_or(study.channels);
        study.slot_ghz = self.slot.unwrap_or(study.slot_ghz);
        let usual_effort = study.options.effort;
        study.options = self.search.options(Method::Flexible);
        if study.options.time_limit_seconds.is_none() {
            study.options.effort = study.options.effort.or(usual_effort);
        }
        Ok((study, name))
    }
}

fn replace<T>(default: &mut Vec<T>, given: Vec<T>) {
    if !given.is_empty() {
        *default = given;
    }
}

/// Parses `7` or `1-45`.
fn range(text: &str) -> Result<(u32, u32), String> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(first), Ok(last)) if first <= last && last - first < LONGEST_RANGE => Ok((first, last)),
        _ => Err("enter a whole number, or a rising range such as 1-45".to_owned()),
    }
}

/// The points of `jobs`, in their order.
fn run_jobs(study: &Study, jobs: &[Job], threads: usize) -> Result<Vec<Point>, Error> {
    let (bar, next) = (output::progress_bar(jobs.len() as u64), AtomicUsize::new(0));
    let work = || {
        let turns = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let solve = |index: usize| {
            let point = study.run(jobs.get(index)?);
            bar.inc(1);
            bar.set_message(format!("{} of {} solves", bar.position(), jobs.len()));
            Some((index, point))
        };
        turns.map_while(solve).collect::<Vec<_>>()
    };
    let mut points: Vec<_> = thread::scope(|scope| {
        let workers: Vec<_> = (0..threads.min(jobs.len()))
            .map(|_| scope.spawn(work))
            .collect();
        workers
            .into_iter()
            .flat_map(|worker| {
                worker
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
            .collect()
    });
    bar.finish_and_clear();
    points.sort_by_key(|(index, _)| *index);
    points.into_iter().map(|(_, point)| point).collect()
}

fn cannot_write(path: &Path, error: &std::io::Error) -> String {
    input::about_file(
        path,
        &format!("cannot write there: {error}; choose another folder with --out"),
    )
}
