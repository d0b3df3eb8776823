//! A worker's timer. It fires only while the worker waits, and ends when it is dropped.

use wasm_bindgen::prelude::*;

use super::serve::scope;

pub(super) struct Timer {
    id: i32,
    _action: Closure<dyn Fn()>,
}

impl Timer {
    pub fn every(ms: i32, action: impl Fn() + 'static) -> Self {
        let action = Closure::<dyn Fn()>::new(action);
        let function = action.as_ref().unchecked_ref();
        let id = scope().set_interval_with_callback_and_timeout_and_arguments_0(function, ms);
        Self {
            id: id.unwrap_throw(),
            _action: action,
        }
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        scope().clear_interval_with_handle(self.id);
    }
}
