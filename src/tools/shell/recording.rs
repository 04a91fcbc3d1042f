//! Decides how each input goes into the record, so that the record replays.

use std::time::{Duration, Instant};

use super::{Action, Input, Origin, Shell, action, embedding, is_sketch};
use crate::session::past::Counts;
use crate::session::{Outcome, Printed, Settings};
use crate::text::ErrorKind;

/// Half of what `reflang test` allows a form, since the replay may be on a slower machine.
const MAX_SURE_TIME: Duration = Duration::from_secs(5);

/// The session just before an input.
pub struct Before {
    pub steps: u64,
    counts: (Counts, usize),
    inputs: usize,
    /// Only at a terminal or a pipe, since the page has no clock.
    time: Option<Instant>,
}

impl Shell {
    pub(super) fn before_input(&mut self) -> Before {
        self.interpreter.stopped = None;
        Before {
            steps: self.interpreter.steps(),
            counts: self.interpreter.counts(),
            inputs: self.inputs,
            time: matches!(self.origin, Origin::Keyboard | Origin::Pipe).then(Instant::now),
        }
    }

    /// A file that is not on the disk goes into the record, before the first input that reads it.
    pub(super) fn record_files(&mut self) {
        for (name, text) in self.interpreter.folder().take_newly_read() {
            self.recorder.borrow_mut().append(&embedding::written(&name, &text));
        }
        for (path, text) in self.interpreter.folder().take_read_from_disk() {
            self.recorder.borrow_mut().note_file(path, text);
        }
    }

    pub(super) fn record(
        &mut self,
        action: Option<Action>,
        input: &Input,
        before: &Before,
        outcome: Outcome,
    ) {
        use Action::{Debug, Draw, Edit, Embed, Help, InDebugger, Leaks, Quit, Reload, Save, Why};
        self.record_files();
        let obstacle = match (action, &self.origin) {
            (Some(Save | Quit | Help | Reload | Edit | Embed | Why | Debug | InDebugger(_)), _)
            | (_, Origin::Transcript { may_write_files: false, .. }) => {
                return self.recorder.borrow_mut().discard();
            }
            // How it is drawn depends on the window.
            (Some(Draw), _) if is_sketch(&input.text) => return self.recorder.borrow_mut().discard(),
            _ if !input.is_complete => Some("it is unfinished"),
            (Some(Leaks), Origin::Pipe) => Some("its answer names lines of a pipe"),
            _ => None,
        };
        self.keep(&input.text, obstacle, before, outcome);
    }

    /// Records an input that has just run. If some `obstacle` keeps it from replaying, it becomes a comment.
    pub(super) fn keep(&mut self, input: &str, obstacle: Option<&str>, before: &Before, outcome: Outcome) {
        let has_usual_limits = self.has_usual_limits();
        let mut recorder = self.recorder.borrow_mut();
        let answer = recorder.answer();
        let is_limit = |part: &&Printed| matches!(part, Printed::Error { kind: ErrorKind::Limit, .. });
        let limits_reached = answer.iter().filter(is_limit).count();
        let stop = match outcome {
            Outcome::Interrupted => Some("it was interrupted"),
            _ if limits_reached > 0 && !has_usual_limits => Some("it reached a limit that a replay lacks"),
            _ => None,
        };
        // A value is a change too, since `_` holds it.
        let has_changed = self.interpreter.counts() != before.counts
            || answer.iter().any(|part| matches!(part, Printed::Value(_)));
        // The other views would say how the form was stopped, and a replay stops it in another way.
        let can_stop_again =
            limits_reached == 1 && matches!(action(input), None | Some(Action::Load | Action::Trace));
        let stopped = self.interpreter.stopped.filter(|_| has_changed && can_stop_again);
        match (obstacle.or(recorder.is_answer_too_long().then_some("its answer is too long")), stop, stopped)
        {
            (None, None, _) => recorder.keep(input),
            (None, Some(reason), Some(stopped)) => {
                recorder.keep_stopped(input, reason, stopped.after_steps.saturating_sub(before.steps));
                if !stopped.is_exact {
                    recorder.doubt("an input ran out of memory while it was changing the heap");
                }
            }
            (Some(reason), ..) | (None, Some(reason), None) => {
                recorder.leave_out(input, reason);
                if has_changed {
                    recorder.doubt("an input that is left out had changed the session");
                }
                // The inputs after it must have the numbers that they will have in the replay.
                self.inputs = before.inputs;
                return;
            }
        }
        if before.time.is_some_and(|time| time.elapsed() > MAX_SURE_TIME) {
            recorder.doubt("an input is so slow that `reflang test` may need a longer `--timeout`");
        }
    }

    /// Whether a replay will reach a limit just where this session does.
    fn has_usual_limits(&self) -> bool {
        let options = self.interpreter.state().options();
        !matches!(self.origin, Origin::Page)
            && options.timeout.is_none()
            && options.max_memory_mib == Settings::default().options.max_memory_mib
    }
}
