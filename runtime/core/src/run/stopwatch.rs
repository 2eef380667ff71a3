//! Times the stages of a validation, if the options ask for a profile.

use std::time::Duration;

use crate::host::Host;
use crate::options::Options;
use crate::outline::Outline;

/// Stages and rules, each with the time that it took.
pub type Laps = Vec<(String, Duration)>;

pub struct Stopwatch<'h> {
    host: &'h dyn Host,
    /// When the last lap ended. `None` unless profiling.
    last: Option<Duration>,
    pub laps: Laps,
}

impl<'h> Stopwatch<'h> {
    pub fn new(host: &'h dyn Host, options: &Options) -> Self {
        Self { host, last: options.profile.then(|| host.monotonic_time()), laps: Vec::new() }
    }

    pub fn lap(&mut self, stage: &str) {
        if let Some(last) = &mut self.last {
            let now = self.host.monotonic_time();
            self.laps.push((stage.to_owned(), now.saturating_sub(std::mem::replace(last, now))));
        }
    }

    pub fn lap_with_rules(&mut self, outline: &Outline, timings: &[Duration]) {
        self.lap("(outside rules)");
        if let Some((_, rest)) = self.laps.last_mut() {
            *rest = rest.saturating_sub(timings.iter().sum());
        }
        self.laps
            .extend(outline.rules.iter().zip(timings).map(|(rule, time)| (rule.id.clone(), *time)));
    }
}
