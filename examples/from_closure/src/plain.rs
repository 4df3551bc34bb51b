//! The job, written the obvious way: several passes over a log that is all in memory.

/// The connections that have an error, each with its errors first, as places in the log.
/// A line is whether it is an error, and its connection's id.
pub fn errors_first<Id: Eq>(log: &[(bool, Id)]) -> Vec<usize> {
    let places: Vec<usize> = (0..log.len()).collect();
    let mut report = Vec::new();
    for connection in places.chunk_by(|&a, &b| log[a].1 == log[b].1) {
        let (errors, others): (Vec<usize>, Vec<_>) = connection.iter().partition(|&&i| log[i].0);
        if !errors.is_empty() {
            report.extend(errors);
            report.extend(others);
        }
    }
    report
}
