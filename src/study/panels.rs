//! Arranges a study's points as the paper's figures.

use super::figure::{Color, Mark, Panel, Series, Style};
use super::{Job, Kind, Point, Study};
use crate::Method;
use crate::math::{max, min};
use crate::sort::Sort;

const SPANS: &str = "Spans per link";
const SPECTRUM: &str = "Spectrum (GHz)";

impl Study {
    /// The figure for whichever `points` are in, in any order.
    #[doc(hidden)]
    pub fn panels(&self, points: &[Point]) -> Vec<Panel> {
        match self.kind {
            Kind::Orderings => self
                .rates_gbps
                .iter()
                .map(|&gbps| self.orderings(points, gbps))
                .collect(),
            Kind::Distance => vec![self.distance(points)],
            Kind::Formats => self.formats(points),
            Kind::Rings => self.rings(points),
            Kind::Capacity => vec![self.capacity_panel(points)],
        }
    }

    fn orderings(&self, points: &[Point], gbps: f64) -> Panel {
        let count = (1..=self.channels).fold(1.0, |count, k| {
            count * (self.channels + k) as f64 / k as f64
        });
        let mut panel = panel(
            format!("Every ordering, {gbps} Gb/s"),
            "Orderings, narrowest first",
            "Width above the best (%)",
            [1.0, count],
        );
        for (index, &spans) in self.spans.iter().enumerate() {
            let mut marks = marks(
                points,
                |job| job.gbps == gbps && job.spans == spans,
                |_| 0.0,
                |point| point.spectrum_ghz,
            );
            let mirrored = |mark: &Mark| {
                let ordering = mark.job.ordering.map(|bits| self.mirror(bits));
                (ordering != mark.job.ordering).then_some(Mark {
                    job: Job {
                        ordering,
                        ..mark.job
                    },
                    ..*mark
                })
            };
            marks.extend(marks.iter().filter_map(mirrored).collect::<Vec<_>>());
            marks.order_by(|a, b| a.y.total_cmp(&b.y));
            let best_ghz = min(marks.iter().map(|mark| mark.y));
            for (rank, mark) in marks.iter_mut().enumerate() {
                (mark.x, mark.y) = (rank as f64 + 1.0, 100.0 * (mark.y / best_ghz - 1.0));
            }
            let grouped = marks
                .iter()
                .copied()
                .filter(|mark| mark.job.ordering.is_some_and(|bits| self.is_grouped(bits)))
                .collect();
            let color = Color::Series(index);
            panel.series.push(Series {
                label: format!("{spans} spans"),
                style: Style::Line,
                color,
                marks,
            });
            panel.series.push(Series {
                label: format!("{spans} spans, grouped"),
                style: Style::Rings,
                color,
                marks: grouped,
            });
        }
        panel
    }

    fn distance(&self, points: &[Point]) -> Panel {
        let mut panel = self.against_spans("Width against distance".to_owned(), SPECTRUM);
        for (index, &gbps) in self.rates_gbps.iter().enumerate() {
            for (method, style, name) in [
                (Method::Flexible, Style::Line, "flexible"),
                (Method::Fixed, Style::Dashed, "fixed, where it works"),
            ] {
                let marks = marks(
                    points,
                    |job| job.gbps == gbps && job.method == method,
                    spans_of,
                    |point| point.spectrum_ghz,
                );
                panel.series.push(Series {
                    label: format!("{gbps} Gb/s, {name}"),
                    style,
                    color: Color::Series(index),
                    marks,
                });
            }
        }
        panel
    }

    fn formats(&self, points: &[Point]) -> Vec<Panel> {
        let shares = |(gbps, method, name): (f64, Method, &str)| {
            let mut panel =
                self.against_spans(format!("{name}, {gbps} Gb/s"), "Share of channels (%)");
            for (index, format) in self.base.format_names().into_iter().enumerate() {
                let share = |point: &Point| {
                    let all: usize = point.format_counts.iter().sum();
                    point
                        .spectrum_ghz
                        .and(point.format_counts.get(index))
                        .map(|&count| 100.0 * count as f64 / all as f64)
                };
                let marks = marks(
                    points,
                    |job| job.gbps == gbps && job.method == method,
                    spans_of,
                    share,
                );
                panel.series.push(Series {
                    label: format.to_owned(),
                    style: Style::Stacked,
                    color: Color::Format(index),
                    marks,
                });
            }
            panel
        };
        let both = |&gbps: &f64| {
            [
                (gbps, Method::Reach, "By reach"),
                (gbps, Method::Flexible, "Optimised"),
            ]
        };
        self.rates_gbps.iter().flat_map(both).map(shares).collect()
    }

    fn rings(&self, points: &[Point]) -> Vec<Panel> {
        let grids = [
            (
                Method::Fixed,
                0.0,
                Style::Line,
                format!("Fixed, {} GHz", self.base.grid.fixed_spacing_ghz),
            ),
            (Method::Flexible, 0.0, Style::Line, "Flexible".to_owned()),
            (
                Method::Flexible,
                self.slot_ghz,
                Style::Dashed,
                format!("Flexible, {} GHz slots", self.slot_ghz),
            ),
        ];
        let against_size =
            |gbps: f64, spans: u32, title: &str, y_label, y: fn(&Point) -> Option<f64>| {
                let sizes = self.ring_sizes.iter().map(|&size| size as f64);
                let mut panel = panel(
                    format!("{title}, {gbps} Gb/s, {spans} spans"),
                    "Nodes in the ring",
                    y_label,
                    sizes,
                );
                for (index, (method, slot_ghz, style, label)) in grids.iter().cloned().enumerate() {
                    let chosen = |job: &Job| {
                        (job.gbps, job.spans, job.method, job.slot_ghz)
                            == (gbps, spans, method, slot_ghz)
                    };
                    let marks = marks(points, chosen, |job| job.nodes as f64, y);
                    panel.series.push(Series {
                        label,
                        style,
                        color: Color::Series(index),
                        marks,
                    });
                }
                panel
            };
        let mut panels = Vec::new();
        for &gbps in &self.rates_gbps {
            for &spans in &self.spans {
                panels.push(against_size(gbps, spans, "Width", SPECTRUM, |point| {
                    point.spectrum_ghz
                }));
                // Browsers round their clock, and a logarithmic axis has no 0.
                let time = against_size(gbps, spans, "Solve time", "Seconds", |point| {
                    Some(point.seconds.max(1e-4))
                });
                panels.push(Panel {
                    log_y: true,
                    ..time
                });
            }
        }
        panels
    }

    fn against_spans(&self, title: String, y_label: &'static str) -> Panel {
        panel(
            title,
            SPANS,
            y_label,
            self.spans.iter().map(|&spans| f64::from(spans)),
        )
    }
}

fn spans_of(job: &Job) -> f64 {
    f64::from(job.spans)
}

pub(super) fn panel(
    title: String,
    x_label: &'static str,
    y_label: &'static str,
    xs: impl IntoIterator<Item = f64> + Clone,
) -> Panel {
    Panel {
        title,
        x_label,
        y_label,
        x_range: (min(xs.clone()), max(xs)),
        log_y: false,
        series: Vec::new(),
    }
}

pub(super) fn marks(
    points: &[Point],
    chosen: impl Fn(&Job) -> bool,
    x: impl Fn(&Job) -> f64,
    y: impl Fn(&Point) -> Option<f64>,
) -> Vec<Mark> {
    let mark = |point: &Point| {
        Some(Mark {
            x: x(&point.job),
            y: y(point)?,
            job: point.job,
        })
    };
    let mut marks: Vec<Mark> = points
        .iter()
        .filter(|point| chosen(&point.job))
        .filter_map(mark)
        .collect();
    marks.order_by(|a, b| {
        a.x.total_cmp(&b.x)
            .then(a.job.ordering.cmp(&b.job.ordering))
    });
    marks
}
