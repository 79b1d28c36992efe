//! Independent jobs on several threads, with results that do not depend on how many there are.

use std::sync::atomic::{AtomicUsize, Ordering};

/// The results of `job(0..count)` in order. With 0 threads, it uses as many as help. The calling thread does
/// whatever no other thread could.
pub(crate) fn in_parallel<T: Send>(count: usize, threads: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let threads = match threads {
        0 if count > 1 => std::thread::available_parallelism().map_or(1, usize::from),
        limit => limit.max(1),
    };
    let next = AtomicUsize::new(0);
    let work = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|&index| index < count);
        indices.map(|index| (index, job(index))).collect::<Vec<_>>()
    };
    let mut results = std::thread::scope(|scope| {
        let others: Vec<_> = (1..threads.min(count))
            .flat_map(|_| std::thread::Builder::new().spawn_scoped(scope, work))
            .collect();
        let mut results = work();
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
