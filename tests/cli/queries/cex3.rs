//! Seeded random terminologies, held against CEX3.
//!
//! The canonical models settle each disagreement. `Case::check` has put each of our witnesses to
//! those of its data, and here each example of CEX3's that we lack is put to those of its own.

use std::collections::BTreeSet;
use std::process::Command;

use super::local;
use super::models::{Axiom, Class, Model};
use super::random::{CLASSES, Case, NOTIONS, seeds};
use super::syntax::{KRSS, read_example};
use crate::common::Sandbox;

/// CEX3 stops at a class that is defined as another, so such a definition gets a second part.
fn mend(case: &mut Case) {
    for axiom in case.versions.iter_mut().flatten() {
        if let Axiom::Equal(_, class @ Class::Name(_)) = axiom {
            let edge = Class::Some("r".into(), Box::new(class.clone()));
            *class = Class::And(vec![class.clone(), edge]);
        }
    }
}

/// The examples of what the first file entails and the second does not. `None` if CEX3 fails.
fn examples(folder: &Sandbox, mode: &str, [with, without]: [&str; 2]) -> Option<Vec<String>> {
    let mut command = Command::new(std::env::var("CEX3").expect("CEX3 is set"));
    command.args([
        "--examples",
        "--mode",
        mode,
        "--tbx1",
        with,
        "--tbx2",
        without,
        "--sig",
        "terms",
    ]);
    let output = command.current_dir(folder.path("")).output().unwrap();
    let said = String::from_utf8_lossy(&output.stdout);
    let examples = said.lines().filter(|line| line.starts_with("(implies"));
    output.status.success().then(|| examples.map(String::from).collect())
}

/// The classes that stand alone on a side of an example.
fn classes(example: &str) -> impl Iterator<Item = &'static str> {
    CLASSES.into_iter().filter(move |class| {
        example.starts_with(&format!("(implies {class} "))
            || example.ends_with(&format!(" {class})"))
    })
}

#[test]
#[ignore = "needs CEX3, at the path in the variable CEX3"]
fn terminologies_agree_with_cex3() {
    let folder = Sandbox::new();
    for (notion, mode) in NOTIONS.into_iter().zip(["instance", "cq"]) {
        let [mut agreed, mut missed, mut refuted, mut failed, mut differing, mut with_data] =
            [0; 6];
        for seed in seeds(1000) {
            let mut case = Case::new(seed, true);
            mend(&mut case);
            let report = case.report(&folder, notion);
            with_data += case.check(&report, notion);
            let [own, roles] = [&case.classes, &case.properties].map(|names| names.join(" "));
            folder.write("terms", format!("concepts [{own}]\nroles [{roles}]\n"));
            folder.write("lost", KRSS.text(&case.versions[0]));
            folder.write("gained", KRSS.text(&case.versions[1]));
            for (at, files) in [["lost", "gained"], ["gained", "lost"]].into_iter().enumerate() {
                let witnesses = report[files[0]]["witnesses"].as_array().unwrap();
                differing += usize::from(!witnesses.is_empty());
                let Some(examples) = examples(&folder, mode, files) else {
                    failed += 1;
                    continue;
                };
                let named = witnesses.iter().filter(|witness| witness["side"] != "axiom");
                let terms = named.filter_map(|witness| witness["term"].as_str()).map(local);
                let ours: BTreeSet<&str> = terms.filter(|it| CLASSES.contains(it)).collect();
                let is_ours =
                    |it: &&String| !witnesses.is_empty() && classes(it).all(|it| ours.contains(it));
                let extra: Vec<&String> = examples.iter().filter(|it| !is_ours(it)).collect();
                for example in &extra {
                    let (data, query) = read_example(example).unwrap();
                    let answers = [at, 1 - at]
                        .map(|it| Model::new(&case.versions[it], &data).answers(&query));
                    assert_ne!(
                        answers,
                        [true, false],
                        "{notion}, seed {seed}: {example} is missed"
                    );
                }
                let theirs: BTreeSet<&str> = examples.iter().flat_map(|it| classes(it)).collect();
                match (
                    extra.is_empty(),
                    theirs == ours && examples.is_empty() == witnesses.is_empty(),
                ) {
                    (true, true) => agreed += 1,
                    (true, false) => missed += 1,
                    (false, _) => refuted += 1,
                }
            }
        }
        let all = 2 * seeds(1000).count();
        println!(
            "{notion}: {differing} of {all} directions differ; {with_data} witnesses have data."
        );
        println!(
            "CEX3 has the same verdict and classes in {agreed}. It lacks a true witness in {missed},"
        );
        println!("has a false one in {refuted}, and fails in {failed}.");
        assert!(agreed > all / 2, "CEX3 was hardly understood");
    }
}
