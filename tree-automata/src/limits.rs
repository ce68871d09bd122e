//! Bounds on work that can be exponential or endless.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

type Observer = Arc<dyn Fn(Progress) + Send + Sync>;

/// Bounds on one operation, with an optional progress callback and cancel flag.
///
/// Limits count work, never time, so an operation ends the same way on every machine.
///
/// ```
/// use tree_automata::Limits;
///
/// let limits = Limits::default().with_subsets(5_000_000).with_memory(8 << 30);
/// ```
#[derive(Clone)]
pub struct Limits {
    steps: u64,
    memory: u64,
    subsets: u64,
    rewrites: u64,
    cancel: Option<Arc<AtomicBool>>,
    observer: Option<Observer>,
}

impl Default for Limits {
    /// 2×10⁹ steps, 1 GiB of memory, 200,000 subsets and 10,000,000 rewrites.
    fn default() -> Self {
        Self {
            steps: 2_000_000_000,
            memory: 1 << 30,
            subsets: 200_000,
            rewrites: 10_000_000,
            ..Self::none()
        }
    }
}

impl Limits {
    /// No bounds at all.
    pub fn none() -> Self {
        Self {
            steps: u64::MAX,
            memory: u64::MAX,
            subsets: u64::MAX,
            rewrites: u64::MAX,
            cancel: None,
            observer: None,
        }
    }

    /// Bounds the elementary steps, each a few nanoseconds in a release build.
    #[must_use]
    pub fn with_steps(self, steps: u64) -> Self {
        Self { steps, ..self }
    }

    /// Bounds the bytes that the operation stores, by its own estimate.
    #[must_use]
    pub fn with_memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Bounds the sets of states that a subset construction may meet.
    #[must_use]
    pub fn with_subsets(self, subsets: u64) -> Self {
        Self { subsets, ..self }
    }

    /// Bounds the steps of rewriting, each of which applies one rule.
    #[must_use]
    pub fn with_rewrites(self, rewrites: u64) -> Self {
        Self { rewrites, ..self }
    }

    /// Stops the operation soon after `flag` becomes true.
    #[must_use]
    pub fn with_cancel(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Calls `observer` about every 65,000 steps.
    #[must_use]
    pub fn with_progress(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// The limits for a shortcut that may fail.
    pub(crate) fn for_attempt(&self) -> Self {
        self.clone().with_steps(self.steps / 2)
    }

    pub(crate) fn meter(&self, operation: &'static str) -> Meter {
        Meter { limits: self.clone(), operation, steps: 0, memory: 0, rewrites: 0, checkpoint: 0 }
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Limits")
            .field("steps", &self.steps)
            .field("memory", &self.memory)
            .field("subsets", &self.subsets)
            .field("rewrites", &self.rewrites)
            .finish_non_exhaustive()
    }
}

/// How far a long operation has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    operation: &'static str,
    steps: u64,
    memory: u64,
}

impl Progress {
    /// What is being done, such as `"determinization"`.
    pub fn operation(&self) -> &'static str {
        self.operation
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The estimated bytes stored so far.
    pub fn memory(&self) -> u64 {
        self.memory
    }
}

/// The limit that stopped an operation, with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// See [`Limits::with_steps`].
    Steps(u64),
    /// See [`Limits::with_memory`].
    Memory(u64),
    /// See [`Limits::with_subsets`].
    Subsets(u64),
    /// See [`Limits::with_rewrites`].
    Rewrites(u64),
    /// See [`Limits::with_cancel`].
    Canceled,
}

/// An operation passed one of its [`Limits`], or was canceled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LimitError {
    operation: &'static str,
    limit: Limit,
}

impl LimitError {
    /// What was being done, such as `"determinization"`.
    pub fn operation(&self) -> &'static str {
        self.operation
    }

    /// The limit that was passed.
    pub fn limit(&self) -> Limit {
        self.limit
    }
}

impl fmt::Display for LimitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operation = self.operation;
        let (value, unit, setter) = match self.limit {
            Limit::Steps(n) => (n, "steps", "steps"),
            Limit::Memory(n) => (n, "bytes of memory", "memory"),
            Limit::Subsets(n) => (n, "subsets", "subsets"),
            Limit::Rewrites(n) => (n, "rewrites", "rewrites"),
            Limit::Canceled => return write!(f, "{operation} was canceled"),
        };
        write!(f, "{operation} passed the limit of {value} {unit}; ")?;
        write!(f, "raise it with `Limits::with_{setter}`")
    }
}

impl std::error::Error for LimitError {}

/// What one operation has spent of its limits.
#[derive(Debug)]
pub(crate) struct Meter {
    limits: Limits,
    operation: &'static str,
    steps: u64,
    memory: u64,
    rewrites: u64,
    /// The step count at which to look at the limit, the flag and the observer again.
    checkpoint: u64,
}

impl Meter {
    #[inline]
    pub fn step(&mut self, steps: usize) -> Result<(), LimitError> {
        self.steps = self.steps.saturating_add(steps as u64);
        if self.steps >= self.checkpoint { self.look_up() } else { Ok(()) }
    }

    /// Refuses at once what is known to need `steps` more than the limit leaves.
    #[cfg(any(feature = "counting", feature = "sampling"))]
    pub fn foresee(&self, steps: u64) -> Result<(), LimitError> {
        if self.steps.saturating_add(steps) > self.limits.steps {
            self.stop(Limit::Steps(self.limits.steps))
        } else {
            Ok(())
        }
    }

    /// Counts steps from zero again, for the next item of an iterator.
    pub fn restart(&mut self) {
        (self.steps, self.rewrites, self.checkpoint) =
            (0, 0, self.checkpoint.saturating_sub(self.steps));
    }

    #[cold]
    fn look_up(&mut self) -> Result<(), LimitError> {
        if self.steps > self.limits.steps {
            return self.stop(Limit::Steps(self.limits.steps));
        }
        if let Some(observer) = &self.limits.observer {
            observer(Progress {
                operation: self.operation,
                steps: self.steps,
                memory: self.memory,
            });
        }
        if self.limits.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return self.stop(Limit::Canceled);
        }
        self.checkpoint =
            self.steps.saturating_add(1 << 16).min(self.limits.steps.saturating_add(1));
        Ok(())
    }

    /// Accounts for `bytes` more being stored.
    #[inline]
    pub fn store(&mut self, bytes: usize) -> Result<(), LimitError> {
        self.holding(self.memory.saturating_add(bytes as u64))
    }

    /// Checks that `bytes` more could be stored for a moment.
    pub fn spike(&mut self, bytes: usize) -> Result<(), LimitError> {
        let held = self.memory;
        self.store(bytes).and_then(|()| self.holding(held))
    }

    /// Accounts for `bytes` being stored in all.
    #[inline]
    pub fn holding(&mut self, bytes: u64) -> Result<(), LimitError> {
        self.memory = bytes;
        if bytes > self.limits.memory {
            self.stop(Limit::Memory(self.limits.memory))
        } else {
            Ok(())
        }
    }

    #[inline]
    pub fn subsets(&self, count: usize) -> Result<(), LimitError> {
        let limit = self.limits.subsets;
        if count as u64 > limit { self.stop(Limit::Subsets(limit)) } else { Ok(()) }
    }

    /// Accounts for one step of rewriting.
    #[inline]
    pub fn rewrite(&mut self) -> Result<(), LimitError> {
        self.rewrites += 1;
        if self.rewrites > self.limits.rewrites {
            self.stop(Limit::Rewrites(self.limits.rewrites))
        } else {
            Ok(())
        }
    }

    fn stop(&self, limit: Limit) -> Result<(), LimitError> {
        Err(LimitError { operation: self.operation, limit })
    }
}

/// Runs an operation that can only fail by a limit, with none.
pub(crate) fn unlimited<T>(operation: impl FnOnce(&Limits) -> Result<T, LimitError>) -> T {
    operation(&Limits::none()).expect("no limit is set")
}
