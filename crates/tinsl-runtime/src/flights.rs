//! Follows each recorded frame until its encoder has run, or has been dropped unsubmitted.
//!
//! wgpu allocates for the callback that tells which, so frames that need none go without.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};

use tinsl_plan::machine::{Machine, State};

use crate::ring::{FRAMES_IN_FLIGHT, RegionId, Ring};

const PENDING: u8 = 0;
const RAN: u8 = 1;
const DROPPED: u8 = 2;

#[derive(Default)]
struct Flight {
    fate: Arc<AtomicU8>,
    /// Its place among the frames that the machine believes to have run, from 1.
    number: u64,
    /// Its place among all the frames that were followed, from 1.
    serial: u64,
    region: Option<RegionId>,
    /// The machine as it was before this frame.
    before: State,
    /// Whether it left the machine otherwise.
    has_moved: bool,
}

/// The region of the frames that were not followed.
#[derive(Clone, Copy)]
struct Unfollowed {
    region: RegionId,
    /// Encoders are submitted in order, so these frames are over once one with a later serial has run.
    serial: u64,
}

/// Travels with an encoder, and reports how it ended.
struct Witness {
    fate: Arc<AtomicU8>,
    has_news: Arc<AtomicBool>,
    verdict: u8,
}

impl Witness {
    fn confirm(mut self) {
        self.verdict = RAN;
    }
}

impl Drop for Witness {
    fn drop(&mut self) {
        self.fate.store(self.verdict, Ordering::Release);
        self.has_news.store(true, Ordering::Release);
    }
}

#[derive(Default)]
pub(crate) struct Flights {
    /// Oldest first.
    pending: Vec<Flight>,
    spare: Vec<Flight>,
    has_news: Arc<AtomicBool>,
    latest: u64,
    followed: u64,
    unfollowed: Option<Unfollowed>,
    /// Frames up to this one came before a reset, so nothing depends on them.
    forgotten: u64,
    /// Frames up to this one saved a state that cannot be gone back to.
    sealed: u64,
}

impl Flights {
    /// Makes room for the usual number of frames, with states as large as this one.
    pub fn reserve(&mut self, state: &State) {
        self.spare.resize_with(FRAMES_IN_FLIGHT, Flight::default);
        self.spare.iter_mut().for_each(|flight| flight.before.clone_from(state));
        self.spare.reserve(self.pending.len());
        self.pending.reserve(FRAMES_IN_FLIGHT);
    }

    /// Takes over the region of the frame just recorded, and follows the frame if its fate matters.
    pub fn launch(
        &mut self,
        encoder: &wgpu::CommandEncoder,
        before: &State,
        has_moved: bool,
        ring: &mut Ring,
        region: RegionId,
    ) {
        if !has_moved
            && self.unfollowed.is_none_or(|earlier| earlier.region == region)
            && self.pending.iter().all(|flight| !flight.has_moved)
        {
            let unfollowed = Unfollowed { region, serial: self.followed };
            if let Some(earlier) = self.unfollowed.replace(unfollowed) {
                ring.release(earlier.region);
            }
            return;
        }
        let mut flight = self.spare.pop().unwrap_or_default();
        self.latest += 1;
        self.followed += 1;
        (flight.number, flight.serial, flight.has_moved) = (self.latest, self.followed, has_moved);
        flight.region = Some(region);
        flight.before.clone_from(before);
        flight.fate.store(PENDING, Ordering::Relaxed);
        let (fate, has_news) = (flight.fate.clone(), self.has_news.clone());
        let witness = Witness { fate, has_news, verdict: DROPPED };
        encoder.on_submitted_work_done(move || witness.confirm());
        self.pending.push(flight);
    }

    /// Frees the regions of frames that have ended, and undoes those that never ran.
    ///
    /// Says whether any was undone.
    pub fn settle(&mut self, machine: &mut Machine, ring: &mut Ring) -> bool {
        if self.pending.is_empty() || !self.has_news.swap(false, Ordering::Acquire) {
            return false;
        }
        let (first_ended, mut has_undone) = (self.spare.len(), false);
        let has_ended = |flight: &mut Flight| flight.fate.load(Ordering::Acquire) != PENDING;
        self.spare.extend(self.pending.extract_if(.., has_ended));
        for flight in self.spare[first_ended..].iter_mut().rev() {
            if let Some(region) = flight.region.take() {
                ring.release(region);
            }
            let has_run = flight.fate.load(Ordering::Acquire) == RAN;
            if let Some(over) = self.unfollowed.take_if(|it| has_run && it.serial < flight.serial) {
                ring.release(over.region);
            }
            if has_run || flight.number <= self.forgotten {
                continue;
            }
            has_undone = true;
            if flight.number == self.latest && flight.number > self.sealed {
                machine.restore(&flight.before);
                self.latest -= 1;
            } else {
                // Later frames were built on textures that this one never filled.
                machine.reset();
                self.forgotten = self.latest;
            }
        }
        has_undone
    }

    /// Notes that the machine has been reset.
    pub fn forget(&mut self) {
        self.forgotten = self.latest;
    }

    /// Notes that the machine has freed textures, or changed its plan.
    pub fn seal(&mut self) {
        self.sealed = self.latest;
    }

    /// Notes that the ring has been replaced.
    pub fn abandon_regions(&mut self) {
        self.pending.iter_mut().for_each(|flight| flight.region = None);
        self.unfollowed = None;
    }
}
