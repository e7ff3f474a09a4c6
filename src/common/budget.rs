//! The allowance of work that a technique gets.
//!
//! Work is counted in *ticks*, each roughly one cache line touched, and never in seconds. So a run
//! does the same on every machine.
//!
//! A technique that finds nothing should cost little, and one that keeps finding structure should
//! be able to finish. So it starts with few ticks and *earns* more with each success, up to a bound
//! that is set beforehand from the size of the formula.

use super::Stop;

/// An allowance of ticks, each roughly one cache line touched.
#[derive(Clone, Debug)]
pub struct Budget {
    allowed: u64,
    spent: u64,
    /// How many more ticks [`Budget::earn`] can add.
    earnable: u64,
    /// The value of `spent` at which the stop flag's condition is next polled.
    next_poll: u64,
    stop: Stop,
}

impl Budget {
    /// A budget of `ticks` that can earn nothing.
    pub fn new(ticks: u64, stop: &Stop) -> Self {
        Self {
            allowed: ticks,
            spent: 0,
            earnable: 0,
            next_poll: Stop::TICKS_BETWEEN_POLLS,
            stop: stop.clone(),
        }
    }

    /// Charges `ticks`, and says whether the work may go on.
    #[inline]
    pub fn spend(&mut self, ticks: usize) -> bool {
        self.spent = self.spent.saturating_add(ticks as u64);
        if self.spent >= self.next_poll {
            self.poll();
        }
        !self.is_spent()
    }

    #[cold]
    fn poll(&mut self) {
        self.next_poll = self.spent.saturating_add(Stop::TICKS_BETWEEN_POLLS);
        self.stop.poll();
    }

    /// All that has been charged.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn left(&self) -> u64 {
        self.allowed.saturating_sub(self.spent)
    }

    /// Whether the ticks have run out, or the work was asked to stop.
    #[inline]
    pub fn is_spent(&self) -> bool {
        self.is_overdrawn_by(0)
    }

    /// As [`Budget::is_spent`], for a piece of work that may take `ticks` more in order to finish.
    #[inline]
    pub fn is_overdrawn_by(&self, ticks: u64) -> bool {
        self.spent >= self.allowed.saturating_add(ticks) || self.is_stopped()
    }

    /// Whether `ticks` more would fit, for work that is useless unless it is finished.
    pub fn can_afford(&self, ticks: usize) -> bool {
        self.spent.saturating_add(ticks as u64) < self.allowed && !self.is_stopped()
    }

    /// Whether the work was asked to stop. Running out of ticks does not count.
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.stop.is_raised()
    }

    /// Allows `ticks` more from now on, without a bound. In a loop, use [`Budget::earn`].
    pub fn extend(&mut self, ticks: u64) {
        self.allowed = self.allowed.max(self.spent).saturating_add(ticks);
    }

    /// Takes back what is allowed beyond `ticks` from now on. What can be earned stays.
    pub fn limit(&mut self, ticks: u64) {
        self.allowed = self.allowed.min(self.spent.saturating_add(ticks));
    }

    /// Raises the bound on what [`Budget::earn`] can add by `ticks`.
    pub fn allow_earning(&mut self, ticks: u64) {
        self.earnable = self.earnable.saturating_add(ticks);
    }

    /// Rewards a success with `ticks`, or with what is left to earn if that is less.
    pub fn earn(&mut self, ticks: u64) {
        let ticks = ticks.min(self.earnable);
        self.earnable -= ticks;
        self.allowed = self.allowed.saturating_add(ticks);
    }

    /// Runs `work` on a part of this budget: at most `ticks` to begin with, and `earnable` to earn.
    /// What the part spends is charged here, and what it gains is credited here.
    pub fn attempt<T>(&mut self, ticks: u64, earnable: u64, work: impl FnOnce(&mut Budget) -> T) -> T {
        let granted = ticks.min(self.left());
        let mut part = Self { earnable, ..Self::new(granted, &self.stop) };
        let result = work(&mut part);
        self.spend(usize::try_from(part.spent).unwrap_or(usize::MAX));
        self.allowed = self.allowed.saturating_add(part.allowed.saturating_sub(granted));
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many single ticks can be spent, if each earns `reward`.
    fn lasts(budget: &mut Budget, reward: u64) -> u64 {
        let start = budget.spent();
        while !budget.is_spent() {
            budget.spend(1);
            budget.earn(reward);
        }
        budget.spent() - start
    }

    #[test]
    fn earning_ends_at_its_bound() {
        let mut budget = Budget::new(10, &Stop::default());
        assert_eq!(lasts(&mut budget.clone(), 7), 10);
        budget.allow_earning(100);
        assert_eq!(lasts(&mut budget, 7), 110);
    }

    #[test]
    fn an_attempt_costs_what_it_spends_and_does_not_earn() {
        let mut budget = Budget::new(100, &Stop::default());
        assert_eq!(budget.attempt(30, 500, |part| lasts(part, 2)), 530);
        assert_eq!(budget.spent(), 530);
        assert_eq!(budget.attempt(1000, 0, |part| lasts(part, 2)), 70);
        assert!(budget.is_spent() && !budget.is_overdrawn_by(1));
    }

    #[test]
    fn an_attempt_that_limits_itself_gains_nothing() {
        let mut budget = Budget::new(100, &Stop::default());
        budget.attempt(30, 0, |part| part.limit(5));
        assert_eq!(budget.left(), 100);
    }

    #[test]
    fn a_stop_reaches_every_part() {
        let stop = Stop::default();
        let mut budget = Budget::new(0, &stop);
        assert!(budget.is_spent() && !budget.is_stopped());
        budget.extend(u64::MAX);
        stop.raise();
        assert!(budget.attempt(5, 5, |part| part.is_stopped() && part.is_overdrawn_by(u64::MAX)));
    }
}
