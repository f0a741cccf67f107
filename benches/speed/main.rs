//! The native benchmarks: `cargo bench --bench speed [FILTER]`.
//!
//! The claims to check are about growth in time and in memory, which criterion does not measure.
//! So each case runs at its usual size and at ten times that, under an allocator that counts.

mod automata;
mod gncn;
mod stcg;
mod ttt;
mod xtop;

use std::time::{Duration, Instant};

#[global_allocator]
static MEMORY: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

/// One row of the table. It makes its own input, through the public API.
pub struct Case {
    /// Starts with the bench's name, and says what is done at the usual size.
    name: &'static str,
    /// Whether ten times the input is measured too.
    scales: bool,
    /// Gets 1 or 10, prepares the input, and returns the work to time. The work asserts its result.
    prepare: fn(usize) -> Box<dyn FnMut()>,
}

/// The least time of several runs, and the most memory that one of them added.
fn measure(mut work: Box<dyn FnMut()>) -> (f64, f64) {
    let before = MEMORY.current_usage();
    MEMORY.reset_peak_usage();
    let (began, mut least, mut runs) = (Instant::now(), Duration::MAX, 0);
    while runs < 3 || began.elapsed() < Duration::from_millis(600) {
        let start = Instant::now();
        work();
        least = least.min(start.elapsed());
        runs += 1;
    }
    (least.as_secs_f64() * 1e3, MEMORY.peak_usage().saturating_sub(before) as f64 / 1e6)
}

fn main() {
    let filter =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let cases = [automata::cases, gncn::cases, xtop::cases, ttt::cases, stcg::cases]
        .into_iter()
        .flat_map(|cases| cases());
    for case in cases.filter(|case| case.name.contains(&filter)) {
        let (time, memory) = measure((case.prepare)(1));
        let growth = case.scales.then(|| measure((case.prepare)(10)));
        let growth = growth.map_or(String::new(), |(long, large)| {
            format!(
                "; ten times the input takes {:.1}× the time and {:.1}× the memory",
                long / time,
                large / memory
            )
        });
        println!("| native {} | {time:.1} ms, {memory:.1} MB{growth} |", case.name);
    }
}
