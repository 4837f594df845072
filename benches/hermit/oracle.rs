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

    /// Whether an ontology is consistent. Later questions are about it.
    pub fn load(&mut self, document: &str) -> Option<bool> {
        self.ask(document)
    }

    /// Whether an axiom follows; `None` if HermiT gives up. Panics if Java has stopped.
    pub fn ask(&mut self, text: &str) -> Option<bool> {
        writeln!(self.questions, "{}", text.replace('\n', " ")).expect("Java reads");
        // The libraries write their log to the same stream.
        let mut lines = self.answers.by_ref().map_while(Result::ok);
        let answer = lines.find(|line| line.starts_with("answer ")).expect("Java answers");
        (answer != "answer unknown").then_some(answer == "answer yes")
    }
}

impl Drop for Oracle {
    fn drop(&mut self) {
        // It may have stopped by itself.
        let _ = self.java.kill().and_then(|()| self.java.wait());
    }
}
