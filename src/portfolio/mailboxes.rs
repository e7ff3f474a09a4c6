//! The free-running exchange: each member has a mailbox, and nobody waits for anybody.
//!
//! A lock is held only to push or swap a pointer, once in some milliseconds.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::sharing::Message;

pub struct Mailboxes(Vec<Mutex<Vec<Arc<Message>>>>);

impl Mailboxes {
    pub fn new(members: usize) -> Self {
        Self((0..members).map(|_| Mutex::default()).collect())
    }

    fn open(&self, member: usize) -> MutexGuard<'_, Vec<Arc<Message>>> {
        self.0[member].lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Sends `message` to all other members.
    pub fn send(&self, sender: usize, message: Message) {
        if !message.is_empty() {
            let message = Arc::new(message);
            let receivers = (0..self.0.len()).filter(|&member| member != sender);
            receivers.for_each(|member| self.open(member).push(Arc::clone(&message)));
        }
    }

    pub fn collect(&self, member: usize) -> Vec<Arc<Message>> {
        std::mem::take(&mut self.open(member))
    }
}
