//! The web worker that holds the model and the solver, so that the page never waits for them.

fn main() {
    gridless::worker::serve_solver();
}
