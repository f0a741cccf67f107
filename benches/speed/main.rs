//! The native benchmarks: `cargo bench --bench speed [FILTER]`.
//!
//! The claims to check are about growth in time and in memory, which criterion does not measure.
//! So each case runs at its usual size and at ten times that, under an allocator that counts.
//! With `--once=SCALE` a case runs once and is not timed, for a profiler or an instruction counter.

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

/// The work at one size, with the least time and the most memory that it has taken.
struct Trial {
    work: Box<dyn FnMut()>,
    runs: u32,
    least: Duration,
    bytes: usize,
}

impl Trial {
    fn new(case: &Case, scale: usize, runs: u32) -> Self {
        Self { work: (case.prepare)(scale), runs, least: Duration::MAX, bytes: 0 }
    }

    fn sample(&mut self) {
        let before = MEMORY.current_usage();
        MEMORY.reset_peak_usage();
        let start = Instant::now();
        (0..self.runs).for_each(|_| (self.work)());
        self.least = self.least.min(start.elapsed() / self.runs);
        self.bytes = self.bytes.max(MEMORY.peak_usage().saturating_sub(before));
    }
}

/// Ten runs at the usual size take turns with one at ten times that. Samples of one length meet
/// the same noise, whereas the best of many short ones would find the quiet moments.
fn measure(case: &Case) -> String {
    let mut usual = Trial::new(case, 1, if case.scales { 10 } else { 1 });
    let mut large = case.scales.then(|| Trial::new(case, 10, 1));
    let (began, mut rounds) = (Instant::now(), 0);
    while rounds < 3 || began.elapsed() < Duration::from_secs(2) {
        usual.sample();
        large.iter_mut().for_each(Trial::sample);
        rounds += 1;
    }
    let growth = large.map_or(String::new(), |large| {
        let time = large.least.div_duration_f64(usual.least);
        let memory = large.bytes as f64 / usual.bytes as f64;
        format!("; ten times the input takes {time:.1}× the time and {memory:.1}× the memory")
    });
    format!("{:.1} ms, {:.1} MB{growth}", usual.least.as_secs_f64() * 1e3, usual.bytes as f64 / 1e6)
}

/// A profiler can be told to count this function alone.
#[inline(never)]
fn run_once(mut work: Box<dyn FnMut()>) {
    work();
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let filter = arguments.iter().find(|it| !it.starts_with('-')).map_or("", String::as_str);
    let once = arguments.iter().find_map(|it| it.strip_prefix("--once="));
    let cases = [automata::cases, gncn::cases, xtop::cases, ttt::cases, stcg::cases]
        .into_iter()
        .flat_map(|cases| cases());
    for case in cases.filter(|case| case.name.contains(filter)) {
        match once {
            Some(scale) => run_once((case.prepare)(scale.parse().expect("a scale such as 10"))),
            None => println!("| native {} | {} |", case.name, measure(&case)),
        }
    }
}
