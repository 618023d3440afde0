//! What a search tells JavaScript as it goes. A swarm may fill most of the memory, so it crosses in
//! parts, and the search waits whenever JavaScript is a few parts behind.

use crate::results::Plain;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;
use panelfit_engine::Losses;
use panelfit_engine::search::{self, Report};
use std::collections::HashMap;
use std::sync::mpsc::{Receiver, Sender, channel, sync_channel};

#[napi]
pub const NUMBERS_PER_PART: u32 = 1 << 17;
const PARTS_AHEAD: usize = 8;

#[napi(object, object_from_js = false)]
pub struct Trace {
    pub start: u32,
    pub iteration: u32,
    pub unit_logliks: Float64Array,
    pub means: Float64Array,
    pub averages: Float64Array,
}

#[napi(object, object_from_js = false)]
pub struct Checkpoint {
    pub start: u32,
    pub iteration: u32,
    pub length: f64,
}

#[napi(object, object_from_js = false)]
pub struct PassLosses {
    pub start: u32,
    pub iteration: u32,
    pub losses: Plain<Losses>,
}

#[napi(object, object_from_js = false)]
#[derive(Default)]
pub struct Reports {
    pub traces: Vec<Trace>,
    pub losses: Vec<PassLosses>,
    pub checkpoints: Vec<Checkpoint>,
}

enum Message {
    Trace(search::Trace),
    Losses(PassLosses),
    Checkpoint(Checkpoint, Receiver<Vec<f64>>),
}

#[derive(Clone)]
pub struct Outbox(Sender<Message>);

impl Outbox {
    /// Sending fails only when the inbox has let go, and then nobody wants the report.
    pub fn send(&self, report: Report) {
        match report {
            Report::Trace(trace) => drop(self.0.send(Message::Trace(trace))),
            Report::Losses { start, iteration, losses } => {
                let (start, iteration, losses) = (start as u32, iteration as u32, Plain(losses));
                drop(self.0.send(Message::Losses(PassLosses { start, iteration, losses })));
            }
            Report::Checkpoint(search::Checkpoint { start, iteration, values }) => {
                let (sender, receiver) = sync_channel(PARTS_AHEAD);
                let length = values.iter().map(|run| run.len() as f64).sum();
                let heading =
                    Checkpoint { start: start as u32, iteration: iteration as u32, length };
                drop(self.0.send(Message::Checkpoint(heading, receiver)));
                let mut parts = values.iter().flat_map(|run| run.chunks(NUMBERS_PER_PART as usize));
                drop(parts.try_for_each(|part| sender.send(part.to_vec())));
            }
        }
    }
}

pub struct Inbox {
    pub outbox: Outbox,
    messages: Receiver<Message>,
    /// The parts of the checkpoints that were last taken, by start.
    swarms: HashMap<u32, Receiver<Vec<f64>>>,
}

impl Default for Inbox {
    fn default() -> Self {
        let (sender, messages) = channel();
        Self { outbox: Outbox(sender), messages, swarms: HashMap::new() }
    }
}

impl Inbox {
    pub fn take(&mut self) -> Reports {
        let mut reports = Reports::default();
        for message in self.messages.try_iter() {
            match message {
                Message::Trace(trace) => reports.traces.push(Trace {
                    start: trace.start as u32,
                    iteration: trace.iteration as u32,
                    unit_logliks: Float64Array::new(trace.unit_logliks),
                    means: Float64Array::new(trace.means),
                    averages: Float64Array::new(trace.averages),
                }),
                Message::Losses(losses) => reports.losses.push(losses),
                Message::Checkpoint(heading, parts) => {
                    self.swarms.insert(heading.start, parts);
                    reports.checkpoints.retain(|earlier| earlier.start != heading.start);
                    reports.checkpoints.push(heading);
                }
            }
        }
        reports
    }

    pub fn drop_parts(&mut self) {
        self.swarms.clear();
    }

    /// Empty after the last. Nothing, if that start's checkpoint was not among those last taken.
    pub fn next_part(&self, start: u32) -> Option<Vec<f64>> {
        Some(self.swarms.get(&start)?.recv().unwrap_or_default())
    }
}
