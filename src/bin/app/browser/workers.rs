//! Web workers as futures. Dropping a call terminates its worker, which is the only way to stop
//! one that is busy; a spare is kept warm so that the next call need not wait.

use std::cell::RefCell;

use futures::channel::mpsc::{UnboundedReceiver, unbounded};
use futures::future::{LocalBoxFuture, Shared, try_join};
use futures::{FutureExt, StreamExt, TryFutureExt};
use js_sys::{Array, WebAssembly};
use leptos::prelude::window;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{ErrorEvent, Event, MessageEvent, Response};

use super::describe;
use super::download::blob_url;
use super::release::worker_file;

/// Follows wasm-bindgen's glue. Starting is synchronous, so requests sent meanwhile simply queue.
const START_SCRIPT: &str = "onmessage = ({ data }) => wasm_bindgen.initSync({ module: data });";
const MOST_IDLE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Program {
    Solver,
    Importer,
}

/// What comes of a request.
pub enum Heard<T> {
    Reply(T),
    /// The worker broke, and a new one has the request.
    Restarted(String),
    /// That one broke too.
    Failed(String),
}

impl Heard<JsValue> {
    pub fn decoded<T: serde::de::DeserializeOwned>(self) -> Heard<T> {
        match self {
            Self::Reply(value) => {
                gridless::worker::decode(value).map_or_else(Heard::Failed, Heard::Reply)
            }
            Self::Restarted(message) => Heard::Restarted(message),
            Self::Failed(message) => Heard::Failed(message),
        }
    }
}

/// Fetched and compiled once. Workers that share a module share its optimised machine code.
#[derive(Clone)]
struct Code {
    script_url: String,
    module: JsValue,
}

type Loading = Shared<LocalBoxFuture<'static, Result<Code, String>>>;

#[derive(Default)]
struct Pool {
    code: Option<Loading>,
    idle: Vec<Worker>,
}

thread_local!(static POOLS: RefCell<[Pool; 2]> = RefCell::default());

struct Worker {
    thread: web_sys::Worker,
    messages: UnboundedReceiver<Result<JsValue, String>>,
    _listener: Closure<dyn Fn(Event)>,
}

impl Worker {
    fn start(code: &Code) -> Result<Self, JsValue> {
        let thread = web_sys::Worker::new(&code.script_url)?;
        let (sender, messages) = unbounded();
        let listener = Closure::<dyn Fn(Event)>::new(move |event: Event| {
            event.prevent_default();
            let crash = || {
                event
                    .dyn_ref()
                    .map_or_else(|| "it did not start".to_owned(), ErrorEvent::message)
            };
            _ = sender.unbounded_send(event.dyn_ref().map(MessageEvent::data).ok_or_else(crash));
        });
        thread.set_onmessage(Some(listener.as_ref().unchecked_ref()));
        thread.set_onerror(Some(listener.as_ref().unchecked_ref()));
        thread.post_message(&code.module)?;
        Ok(Self {
            thread,
            messages,
            _listener: listener,
        })
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.thread.set_onmessage(None);
        self.thread.set_onerror(None);
        self.thread.terminate();
    }
}

impl Program {
    /// Sends `request` to a worker of its own, and passes on everything up to the last reply.
    pub async fn call(self, request: &JsValue, hear: &dyn Fn(Heard<JsValue>)) {
        let name = if self == Self::Solver {
            "solver"
        } else {
            "file reader"
        };
        let Err(reason) = self.attempt(request, hear).await else {
            return;
        };
        hear(Heard::Restarted(format!(
            "The {name} stopped ({reason}) and was restarted."
        )));
        let Err(reason) = self.attempt(request, hear).await else {
            return;
        };
        hear(Heard::Failed(format!(
            "The {name} could not run ({reason})."
        )));
    }

    async fn attempt(self, request: &JsValue, hear: &dyn Fn(Heard<JsValue>)) -> Result<(), String> {
        // The download may be what is broken, so the next attempt starts from nothing.
        self.converse(request, hear)
            .await
            .inspect_err(|_| self.pool(|pool| *pool = Pool::default()))
    }

    async fn converse(
        self,
        request: &JsValue,
        hear: &dyn Fn(Heard<JsValue>),
    ) -> Result<(), String> {
        let name = match self {
            Self::Solver => "worker",
            Self::Importer => "importer",
        };
        let loading = || load(name).map_err(describe).boxed_local().shared();
        let code = self
            .pool(|pool| pool.code.get_or_insert_with(loading).clone())
            .await?;
        let mut worker = self
            .pool(|pool| pool.idle.pop())
            .map_or_else(|| Worker::start(&code), Ok)
            .map_err(describe)?;
        worker.thread.post_message(request).map_err(describe)?;
        if self == Self::Solver && self.pool(|pool| pool.idle.is_empty()) {
            self.pool(|pool| pool.idle.extend(Worker::start(&code)));
        }
        while let Some(message) = worker.messages.next().await {
            let message: Array = message?.unchecked_into();
            hear(Heard::Reply(message.get(1)));
            if message.get(0).is_truthy() {
                break;
            }
        }
        self.pool(|pool| {
            pool.idle
                .extend((pool.idle.len() < MOST_IDLE).then_some(worker))
        });
        Ok(())
    }

    fn pool<T>(self, action: impl FnOnce(&mut Pool) -> T) -> T {
        POOLS.with_borrow_mut(|pools| action(&mut pools[self as usize]))
    }
}

async fn load(name: &str) -> Result<Code, JsValue> {
    let (glue, wasm) = try_join(
        fetch(format!("{name}.js")),
        fetch(format!("{name}_bg.wasm")),
    )
    .await?;
    let glue = JsFuture::from(glue.text()?)
        .await?
        .as_string()
        .unwrap_or_default();
    let module = JsFuture::from(WebAssembly::compile(
        &JsFuture::from(wasm.array_buffer()?).await?,
    ))
    .await?;
    Ok(Code {
        script_url: blob_url(&format!("{glue}\n{START_SCRIPT}"), "text/javascript")?,
        module,
    })
}

async fn fetch(file: String) -> Result<Response, JsValue> {
    let response: Response = JsFuture::from(window().fetch_with_str(&worker_file(&file)))
        .await?
        .unchecked_into();
    match response.status() {
        _ if response.ok() => Ok(response),
        404 => Err(format!("{file} is gone, as it is after a new release; reload the page").into()),
        status => Err(format!("{file} gave status {status}").into()),
    }
}
