//! The native benchmarks: `cargo bench --bench speed [FILTER]`.
//!
//! The claims to check are about growth in time and in memory, which criterion does not measure.
//! So each case runs at its usual size and at ten times that, under an allocator that counts.
//!
//! Every run has a process of its own, which `--once=SCALE` starts. Within one process a small run
//! reuses the memory of the last, while a large one gets fresh pages, and that passes for growth.

mod automata;
mod gncn;
mod stcg;
mod ttt;
mod xtop;

use std::process::Command;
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

/// Milliseconds, and the most megabytes that were added.
type Sample = [f64; 2];

/// A profiler can be told to count this function alone.
#[inline(never)]
fn run_once(mut work: Box<dyn FnMut()>) {
    let before = MEMORY.current_usage();
    MEMORY.reset_peak_usage();
    let start = Instant::now();
    work();
    let time = start.elapsed().as_secs_f64() * 1e3;
    println!("{time} {}", MEMORY.peak_usage().saturating_sub(before) as f64 / 1e6);
}

fn sample(case: &Case, scale: usize) -> Sample {
    let mut this = Command::new(std::env::current_exe().unwrap());
    let output = this.arg(case.name).arg(format!("--once={scale}")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8(output.stdout).unwrap();
    let (time, memory) = printed.trim().split_once(' ').unwrap();
    [time, memory].map(|figure| figure.parse().unwrap())
}

fn median(mut samples: Vec<Sample>) -> Sample {
    samples.sort_by(|a, b| a[0].total_cmp(&b[0]));
    samples[samples.len() / 2]
}

/// The two sizes take turns, so that they meet the same noise.
fn measure(case: &Case) -> String {
    let (began, mut usual, mut large) = (Instant::now(), Vec::new(), Vec::new());
    while usual.len() < 5 || began.elapsed() < Duration::from_secs(2) {
        usual.push(sample(case, 1));
        large.extend(case.scales.then(|| sample(case, 10)));
    }
    let [time, memory] = median(usual);
    let growth = case.scales.then(|| median(large)).map_or(String::new(), |[long, large]| {
        let (time, memory) = (long / time, large / memory);
        format!("; ten times the input takes {time:.1}× the time and {memory:.1}× the memory")
    });
    format!("{time:.1} ms, {memory:.1} MB{growth}")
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
