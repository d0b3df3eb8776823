//! A queue of one: a newer request takes the place of the one before.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use futures::future::{AbortHandle, abortable};
use wasm_bindgen::JsValue;

use super::workers::{Heard, Program};
use super::{after_ms, now_ms};

/// A request is cancelled only once it has run this long. Most end sooner, so a slider in motion
/// shows plan after plan, where cancelling each at once would show none.
const PATIENCE_MS: f64 = 200.0;

struct Task {
    request: Box<dyn FnOnce() -> JsValue>,
    hear: Box<dyn Fn(Heard<JsValue>)>,
}

pub struct Runner {
    program: Program,
    waiting: Cell<Option<Task>>,
    /// How to cancel the running task, and when it began.
    running: RefCell<Option<(AbortHandle, f64)>>,
}

impl Runner {
    pub fn new(program: Program) -> Rc<Self> {
        Rc::new(Self {
            program,
            waiting: Cell::new(None),
            running: RefCell::new(None),
        })
    }

    /// `hear` may still be called for a moment after a newer request was made.
    pub fn run<Reply: serde::de::DeserializeOwned>(
        self: &Rc<Self>,
        request: impl serde::Serialize + 'static,
        hear: impl Fn(Heard<Reply>) + 'static,
    ) {
        let request = Box::new(move || gridless::worker::encode(&request));
        self.waiting.set(Some(Task {
            request,
            hear: Box::new(move |heard| hear(heard.decoded())),
        }));
        let running = self.running.borrow().clone();
        match running {
            Some((handle, since_ms)) => {
                after_ms(since_ms + PATIENCE_MS - now_ms(), move || handle.abort())
            }
            None => self.start_next(),
        }
    }

    pub fn cancel(&self) {
        self.waiting.take();
        self.running
            .borrow()
            .iter()
            .for_each(|(handle, _)| handle.abort());
    }

    fn start_next(self: &Rc<Self>) {
        let Some(Task { request, hear }) = self.waiting.take() else {
            return;
        };
        let runner = self.clone();
        let program = self.program;
        let (call, handle) = abortable(async move { program.call(&request(), &hear).await });
        self.running.replace(Some((handle, now_ms())));
        wasm_bindgen_futures::spawn_local(async move {
            _ = call.await;
            runner.running.take();
            runner.start_next();
        });
    }
}
