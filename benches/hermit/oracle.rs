//! HermiT, in one Java process for all questions. The reasoner's own tests use this file too.

use std::io::{self, BufRead, BufReader, Lines, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

pub struct Oracle {
    java: Child,
    questions: ChildStdin,
    answers: Lines<BufReader<ChildStdout>>,
}

impl Oracle {
    pub fn start(robot_jar: &Path) -> io::Result<Oracle> {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/hermit/Oracle.java");
        let mut java = Command::new("java");
        java.args(["-Xmx1g", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp"]);
        let mut java =
            java.arg(robot_jar).arg(source).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let questions = java.stdin.take().expect("it is piped");
        let answers = BufReader::new(java.stdout.take().expect("it is piped")).lines();
        Ok(Oracle { java, questions, answers })
    }

    /// Whether an ontology is consistent, and whether each axiom follows from it; `None` where
    /// HermiT gives up. Panics if Java has stopped.
    pub fn ask(&mut self, document: &str, axioms: &[&str]) -> (Option<bool>, Vec<Option<bool>>) {
        let lines = [document].into_iter().chain(axioms.iter().copied());
        let text: String = lines.map(|line| line.replace('\n', " ") + "\n").collect();
        // The libraries write their log to the same stream.
        let answers =
            self.answers.by_ref().map_while(Result::ok).filter(|line| line.starts_with("answer "));
        let answers =
            answers.map(|answer| (answer != "answer unknown").then_some(answer == "answer yes"));
        let mut answers: Vec<Option<bool>> = std::thread::scope(|scope| {
            scope.spawn(|| self.questions.write_all(text.as_bytes()));
            answers.take(1 + axioms.len()).collect()
        });
        assert_eq!(answers.len(), 1 + axioms.len(), "Java has stopped");
        (answers.remove(0), answers)
    }
}

impl Drop for Oracle {
    fn drop(&mut self) {
        // It may have stopped by itself.
        let _ = self.java.kill().and_then(|()| self.java.wait());
    }
}
