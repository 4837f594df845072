//! A line on the terminal that says what is being done, once it has taken a second.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// Dropping it clears the line, which must happen before anything else is written.
pub struct Progress(Option<(Sender<String>, JoinHandle<()>)>);

impl Progress {
    pub fn start(doing: impl Into<String>) -> Progress {
        let can_redraw = std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        if !io::stderr().is_terminal() || !can_redraw {
            return Progress(None);
        }
        let (sender, stages) = mpsc::channel();
        let (mut doing, start) = (doing.into(), Instant::now());
        let draw = move || {
            let mut shown = false;
            loop {
                match stages.recv_timeout(TICK) {
                    Ok(next) => doing = next,
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => break,
                }
                if start.elapsed() >= DELAY {
                    shown = true;
                    let seconds = start.elapsed().as_secs();
                    let _ = write!(io::stderr(), "\r{doing}… {seconds} s\x1b[K");
                }
            }
            if shown {
                let _ = write!(io::stderr(), "\r\x1b[K");
            }
        };
        Progress(std::thread::Builder::new().spawn(draw).ok().map(|thread| (sender, thread)))
    }

    pub fn now(&self, doing: impl Into<String>) {
        if let Some((sender, _)) = &self.0 {
            let _ = sender.send(doing.into());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
