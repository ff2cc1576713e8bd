//! Exact cycles by function and by line.
//!
//! As in `--stats`, only the time from a line's Return, or from a key, to the guest's next wait
//! counts. A wait is recognised some time after it began, so cycles pass through a journal.

use std::collections::VecDeque;
use std::fmt::Write;
use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::calls::Calls;
use super::map::{Kind, Line, Map, ModuleAddress};

/// The functions suggested for `--native` are the busiest that make up this share of the
/// bytecode's time, but none below the least share.
const SUGGESTED_SHARE: f64 = 0.95;
const MIN_SHARE: f64 = 0.02;
const OUTSIDE: &str = "(loading, and the shell)";

#[derive(Default)]
pub struct Profile {
    /// The cycle at which it began.
    since: u64,
    /// Who ran until which cycle, from `settled` on.
    journal: VecDeque<(u64, Option<ModuleAddress>)>,
    settled: u64,
    cycles: FxHashMap<ModuleAddress, u64>,
    /// By routine.
    calls: FxHashMap<usize, u64>,
}

/// A row of the table of functions.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Callee<'a> {
    Routine(usize),
    /// An import from a module that is not the program's.
    Library(&'a str),
}

impl Profile {
    pub fn new(now: u64) -> Self {
        Self {
            since: now,
            settled: now,
            ..Self::default()
        }
    }

    /// Charges the time up to `now` to the innermost call.
    #[inline]
    pub fn note(&mut self, now: u64, calls: &Calls) {
        let frame = calls.frames.last();
        let place = frame.map(|frame| frame.place);
        match self.journal.back_mut() {
            Some((end, last)) if *last == place => *end = now,
            _ => self.journal.push_back((now, place)),
        }
    }

    /// Counts the call that is beginning, if one is.
    #[inline]
    pub fn count(&mut self, calls: &Calls) {
        if let (Some(frame), Some(boundary)) = (calls.frames.last(), calls.boundary)
            && boundary.enters
        {
            *self.calls.entry(frame.routine).or_default() += 1;
        }
    }

    /// Counts the journal up to cycle `until`.
    pub fn settle(&mut self, busy: &[Range<u64>], until: u64) {
        while let Some(&(end, place)) = self.journal.front().filter(|(end, _)| *end <= until) {
            self.journal.pop_front();
            let start = std::mem::replace(&mut self.settled, end);
            if let Some(place) = place {
                *self.cycles.entry(place).or_default() += overlap(busy, start..end);
            }
        }
    }

    pub fn report(&self, map: &Map, busy: &[Range<u64>], now: u64) -> String {
        let total = overlap(busy, self.since..now);
        let outside = total.saturating_sub(self.cycles.values().sum());
        let share = |cycles: u64| {
            format!(
                "{cycles:>12} {:>5.1}%",
                100.0 * cycles as f64 / total.max(1) as f64
            )
        };
        let mut text = format!("Profile: {total} cycles in total, of the {now} since power-on\n");

        let mut callees = self.ranked(|place| callee(map, place));
        // An inlined call may have no instruction of its own.
        let mut free: Vec<_> = self
            .calls
            .keys()
            .map(|&index| (Callee::Routine(index), 0))
            .collect();
        free.retain(|free| callees.iter().all(|timed| timed.0 != free.0));
        free.sort_unstable();
        callees.extend(free);
        _ = writeln!(
            text,
            "\n{:>12} {:>6} {:>9}  function",
            "cycles", "share", "calls"
        );
        for &(callee, cycles) in &callees {
            let (calls, name) = match callee {
                Callee::Routine(index) => {
                    let routine = &map.routines[index];
                    let at = routine
                        .line
                        .map(|line| format!("  {}", map.position(line)))
                        .unwrap_or_default();
                    let kind = match routine.kind {
                        Kind::Bytecode => "",
                        Kind::Native => "  (native)",
                        Kind::Assembly => "  (asm)",
                    };
                    (
                        self.calls.get(&index).map(u64::to_string),
                        format!("{}{at}{kind}", routine.name),
                    )
                }
                Callee::Library(name) => (None, format!("{}  (library)", name.to_lowercase())),
            };
            _ = writeln!(
                text,
                "{} {:>9}  {name}",
                share(cycles),
                calls.unwrap_or_default()
            );
        }
        _ = writeln!(text, "{} {:>9}  {OUTSIDE}", share(outside), "");

        let lines: Vec<(Line, u64)> = self.ranked(|place| map.site(place).line);
        let width = lines
            .iter()
            .map(|&(line, _)| map.position(line).to_string().len())
            .max();
        if let Some(width) = width {
            _ = writeln!(
                text,
                "\n{:>12} {:>6}  line, with the libraries that it calls",
                "cycles", "share"
            );
            for (line, cycles) in lines {
                _ = writeln!(
                    text,
                    "{}  {:width$}  {}",
                    share(cycles),
                    map.position(line).to_string(),
                    map.text(line).trim()
                );
            }
        }
        text + &suggestion(map, &callees)
    }

    /// The cycles summed by `key`, most first.
    fn ranked<K: Copy + Hash + Ord>(
        &self,
        key: impl Fn(ModuleAddress) -> Option<K>,
    ) -> Vec<(K, u64)> {
        let mut sums = FxHashMap::<K, u64>::default();
        for (&place, &cycles) in self.cycles.iter().filter(|(_, cycles)| **cycles > 0) {
            if let Some(key) = key(place) {
                *sums.entry(key).or_default() += cycles;
            }
        }
        let mut sums: Vec<_> = sums.into_iter().collect();
        sums.sort_by_key(|&(key, cycles)| (std::cmp::Reverse(cycles), key));
        sums
    }
}

/// How many of `cycles` lie in the periods, which are in order.
fn overlap(periods: &[Range<u64>], cycles: Range<u64>) -> u64 {
    let recent = periods
        .iter()
        .rev()
        .take_while(|period| period.end > cycles.start);
    recent
        .map(|period| {
            period
                .end
                .min(cycles.end)
                .saturating_sub(period.start.max(cycles.start))
        })
        .sum()
}

fn callee(map: &Map, place: ModuleAddress) -> Option<Callee<'_>> {
    let routine = map.source_routine(place)?;
    let is_ours = |name: &str| {
        map.modules
            .iter()
            .flat_map(|part| &part.module.exports)
            .any(|export| export.name == name)
    };
    Some(match map.import_at(place) {
        Some(name) if map.is_call(place) && !is_ours(name) => Callee::Library(name),
        _ => Callee::Routine(routine),
    })
}

fn suggestion(map: &Map, callees: &[(Callee, u64)]) -> String {
    let candidates = callees.iter().filter_map(|&(callee, cycles)| match callee {
        Callee::Routine(index) => Some((&map.routines[index], cycles as f64)),
        Callee::Library(_) => None,
    });
    let candidates: Vec<_> = candidates
        .filter(|(routine, _)| routine.kind == Kind::Bytecode && routine.info.is_some())
        .collect();
    let all: f64 = candidates.iter().map(|(_, cycles)| cycles).sum();
    let (mut names, mut covered) = (Vec::new(), 0.0);
    for (routine, cycles) in candidates {
        if covered < all * SUGGESTED_SHARE && cycles >= all * MIN_SHARE {
            names.push(routine.name.trim_matches(['<', '>']));
            covered += cycles;
        }
    }
    match names.is_empty() {
        true => String::new(),
        false => format!(
            "\n{:.0}% of the bytecode's time is in these; try --native={}\n",
            100.0 * covered / all,
            names.join(",")
        ),
    }
}
