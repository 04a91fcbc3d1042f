//! Marks a class on all the cores that the memory has room for.

use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::{Marker, Marks};
use crate::host::system;
use crate::lang::machine::with_room;

/// The marks in the order given. `progress` is told how many are done.
pub fn mark_all(marker: &Marker, submissions: &[PathBuf], progress: impl Fn(usize) + Sync) -> Vec<Marks> {
    let (next, done) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let work = || {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(path) = submissions.get(index) else { break };
            let marks = marker.mark_file(path);
            let mut done = done.lock().expect("no grader panics");
            done.push((index, marks));
            progress(done.len());
        }
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let workers = cores.min(submissions.len()).min(system::sessions_that_fit(marker.options.max_memory_mib));
    thread::scope(|scope| {
        // If a thread cannot start, the others do its share.
        for _ in 1..workers {
            drop(thread::Builder::new().spawn_scoped(scope, || with_room(work)));
        }
        work();
    });
    let mut done = done.into_inner().expect("no grader panics");
    done.sort_by_key(|(index, _)| *index);
    done.into_iter().map(|(_, marks)| marks).collect()
}
