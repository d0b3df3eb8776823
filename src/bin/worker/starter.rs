//! The same worker, built for size and not for speed. It serves the page until the other has loaded.

fn main() {
    gridless::worker::serve_solver();
}
