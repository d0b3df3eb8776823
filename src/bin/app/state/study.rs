//! Runs the chosen study on a pool of workers while its tab is open.

use std::collections::VecDeque;

use futures::future::{AbortHandle, abortable, join_all};
use gridless::study::{Job, Point, Study};
use gridless::worker::encode;
use gridless::worker::solver::{Reply, Request};
use leptos::prelude::*;

use super::{Phase, Store};
use crate::browser::workers::{Heard, Program};
use crate::browser::{after_ms, now_ms};
use crate::model::view::Tab;

/// Points can arrive far faster than charts can be drawn.
const REDRAW_MS: f64 = 250.0;
const MOST_WORKERS: f64 = 8.0;

#[derive(Clone, Copy)]
pub struct StudyRun {
    store: Store,
    /// It outlasts a visit to another tab, and so do its points.
    pub study: Memo<Option<Study>>,
    pub job_count: RwSignal<usize>,
    pub points: RwSignal<Vec<Point>>,
    pub phase: RwSignal<Phase>,
    /// How long it had run when the last point came.
    pub seconds: StoredValue<f64>,
    /// The jobs without a point, and whether a worker has each.
    pending: StoredValue<VecDeque<(Job, bool)>>,
    workers: StoredValue<Option<AbortHandle>>,
    is_redraw_due: StoredValue<bool>,
}

impl StudyRun {
    pub(super) fn new(store: Store) -> Self {
        let study = Memo::new(move |last: Option<&Option<Study>>| match store.tab.get() {
            Tab::Studies => Some(store.view.get().study.study(&store.problem.get())),
            _ => last.cloned().flatten(),
        });
        let run = Self {
            store,
            study,
            job_count: RwSignal::new(0),
            points: RwSignal::default(),
            phase: RwSignal::new(Phase::Running),
            seconds: StoredValue::new(0.0),
            pending: StoredValue::default(),
            workers: StoredValue::new(None),
            is_redraw_due: StoredValue::new(false),
        };
        Effect::new(move |last: Option<Option<Study>>| {
            let study = study.get();
            let is_open = store.tab.get() == Tab::Studies;
            run.halt();
            if last.flatten() != study {
                study.iter().for_each(|study| run.reset(study));
            }
            if is_open && run.phase.get_untracked() == Phase::Running {
                run.resume();
            }
            study
        });
        run
    }

    fn reset(self, study: &Study) {
        let jobs = study.jobs();
        self.phase.set(
            jobs.as_ref()
                .map_or_else(|error| Phase::Failed(error.to_string()), |_| Phase::Running),
        );
        self.pending
            .set_value(jobs.into_iter().flatten().map(|job| (job, false)).collect());
        self.job_count.set(self.pending.read_value().len());
        self.points.set(Vec::new());
        self.seconds.set_value(0.0);
    }

    /// Runs the jobs that have no point yet.
    pub fn resume(self) {
        let Some(study) = self
            .study
            .get_untracked()
            .filter(|_| self.job_count.get_untracked() > 0)
        else {
            return;
        };
        self.phase.set(Phase::Running);
        let started_ms = now_ms() - 1e3 * self.seconds.get_value();
        let count = window()
            .navigator()
            .hardware_concurrency()
            .clamp(1.0, MOST_WORKERS) as usize;
        let (pool, handle) = abortable(async move {
            join_all((0..count).map(|_| self.work(&study, started_ms))).await;
            if self.pending.read_value().is_empty() {
                self.end(Phase::Done);
            }
        });
        self.workers.set_value(Some(handle));
        wasm_bindgen_futures::spawn_local(async move { _ = pool.await });
    }

    async fn work(self, study: &Study, started_ms: f64) {
        let hear = |heard: Heard<_>| match heard.decoded() {
            Heard::Reply(Reply::Ran(point)) => self.record(point, started_ms),
            Heard::Reply(Reply::Refused(error)) => self.end(Phase::Failed(error.to_string())),
            Heard::Reply(_) => {}
            Heard::Restarted(message) => self.store.warn(message),
            Heard::Failed(message) => self.end(Phase::Failed(message)),
        };
        while let Some(job) = self.take_job() {
            Program::Solver
                .call(
                    &encode(&Request::Run {
                        study: study.clone(),
                        job,
                    }),
                    &hear,
                )
                .await;
        }
    }

    fn take_job(self) -> Option<Job> {
        let mut pending = self.pending.write_value();
        let (job, is_taken) = pending.iter_mut().find(|(_, is_taken)| !is_taken)?;
        *is_taken = self.phase.get_untracked() == Phase::Running;
        is_taken.then_some(*job)
    }

    fn record(self, point: Point, started_ms: f64) {
        let mut pending = self.pending.write_value();
        let Some(index) = pending.iter().position(|(job, _)| *job == point.job) else {
            return;
        };
        pending.remove(index);
        self.points.write_untracked().push(point);
        self.seconds.set_value((now_ms() - started_ms) / 1e3);
        if !std::mem::replace(&mut *self.is_redraw_due.write_value(), true) {
            after_ms(REDRAW_MS, move || {
                self.is_redraw_due.set_value(false);
                self.points.notify();
            });
        }
    }

    pub fn stop(self) {
        self.end(Phase::Stopped);
    }

    fn end(self, phase: Phase) {
        self.halt();
        self.phase.set(phase);
        self.points.notify();
    }

    fn halt(self) {
        self.workers
            .write_value()
            .take()
            .inspect(AbortHandle::abort);
        self.pending
            .write_value()
            .iter_mut()
            .for_each(|(_, is_taken)| *is_taken = false);
    }
}
