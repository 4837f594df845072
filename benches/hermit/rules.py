#!/usr/bin/env python3
"""Holds what `git-owl diff` says of random ontologies with SWRL rules against HermiT.

It compares consistency, the individuals that lose or gain a type or a relation, and whether each
edited rule follows. HermiT has no built-ins, so it is given a comparison as a data range. It misses
chains in the body of a rule, so beside a chain it is given each instance of a rule as an OWL axiom.
"""

import argparse
import itertools
import json
import pathlib
import random
import subprocess
import sys
import tempfile
from typing import Any

CLASSES, PROPERTIES, NAMES = [":A", ":B", ":C"], [":r", ":s"], [":a", ":b", ":c"]
FACETS = {"lessThan": "maxExclusive", "greaterThan": "minExclusive", "greaterThanOrEqual": "minInclusive"}

# An atom is its kind, what it says, and its individuals. A variable starts with a question mark.
Atom = tuple[str, Any, list[str]]
Rule = tuple[list[Atom], list[Atom]]
Version = tuple[list[str], list[Rule]]


class Ontologies:
    def __init__(self, seed: int) -> None:
        self.dice = random.Random(seed)
        self.has_chains = seed % 4 == 0

    def expression(self) -> str:
        pick = self.dice.choice
        one, other, link = *self.dice.sample(CLASSES, 2), pick(PROPERTIES)
        compound = [f"ObjectUnionOf({one} {other})", f"ObjectComplementOf({one})", f"ObjectHasValue({link} {pick(NAMES)})"]
        return pick([one] * 6 + compound + [f"Object{word}ValuesFrom({link} {one})" for word in ("Some", "All")])

    def axiom(self) -> str:
        pick, number = self.dice.choice, f'"{self.dice.randrange(4)}"^^xsd:integer'
        pair = " ".join(self.dice.sample(NAMES, 2))
        facts = [f"ClassAssertion({self.expression()} {pick(NAMES)})", f"ObjectPropertyAssertion({pick(PROPERTIES)} {pair})"]
        others = [
            f"SubClassOf({pick(CLASSES)} {self.expression()})",
            f"DisjointClasses({' '.join(self.dice.sample(CLASSES, 2))})",
            f"DifferentIndividuals({pair})",
            pick(["SubObjectPropertyOf(:s :r)", "SymmetricObjectProperty(:s)", "FunctionalObjectProperty(:s)"]),
        ]
        data = [f"DataPropertyAssertion(:d {pick(NAMES)} {number})"] * 2
        data += [pick([f"ClassAssertion(DataSomeValuesFrom(:d {within('greaterThan', 1)}) :a)", "FunctionalDataProperty(:d)"])]
        return pick(facts * 4 + others + ([] if self.has_chains else data))

    def atom(self, things: list[str], is_head: bool) -> Atom:
        pick, pair = self.dice.choice, self.dice.sample(things, 2)
        atoms: list[Atom] = [("Class", self.expression(), pair[:1]), ("ObjectProperty", pick(PROPERTIES), pair)] * 5
        atoms += [("SameIndividual", "", pair), ("DifferentIndividuals", "", pair)]
        data: Atom = ("Value", self.dice.randrange(4), pair[:1])
        compared: Atom = ("Compared", (pick(list(FACETS)), self.dice.randrange(4)), pair[:1])
        return pick(atoms + ([] if self.has_chains else [data] + [compared] * 3 * (not is_head)))

    def rule(self) -> Rule:
        while True:
            things = ["?x", "?y"] + self.dice.choice([[], [], [] if self.has_chains else ["?z"], [":a"]])
            body = [self.atom(things, False) for _ in range(self.dice.choice([1, 1, 2, 2, 3]))]
            head = [self.atom(things, True) for _ in range(self.dice.choice([1, 1, 1, 2]))]
            bound = {it for kind, _, own in body for it in own if "Individual" not in kind}
            if all(it in bound or it in NAMES for _, _, own in body + head for it in own):
                return body, head

    def pair(self) -> list[Version]:
        chains = ["TransitiveObjectProperty(:r)", "SubObjectPropertyOf(ObjectPropertyChain(:s :s) :r)"]
        axioms = [self.axiom() for _ in range(self.dice.randrange(3, 8))] + [self.dice.choice(chains)] * self.has_chains
        rules, roll = [self.rule() for _ in range(self.dice.randrange(1, 4))], self.dice.random()
        if roll < 0.4:
            return [(axioms, rules), ([self.axiom(), *axioms[1:]], rules)]
        body, head = rules[0]
        things = sorted({it for _, _, own in body for it in own} | {":a", ":b"})
        edited = (body + [self.atom(things, False)], head) if roll < 0.7 else self.rule()
        return [(axioms, rules), (axioms, [edited, *rules[1:]])]


def within(built_in: str, limit: int) -> str:
    return f'DatatypeRestriction(xsd:integer xsd:{FACETS[built_in]} "{limit}"^^xsd:integer)'


def written(rule: Rule, has_built_ins: bool) -> str:
    def atom(at: int, kind: str, what: Any, things: list[str]) -> str:
        ends = " ".join(f"Variable(:{it[1]})" if it[0] == "?" else it for it in things)
        if kind == "Value":
            return f'DataPropertyAtom(:d {ends} "{what}"^^xsd:integer)'
        if kind != "Compared":
            return f"{kind}Atom({what} {ends})"
        value = f"Variable(:v{at})"
        test = f'BuiltInAtom(<http://www.w3.org/2003/11/swrlb#{what[0]}> {value} "{what[1]}"^^xsd:integer)'
        return f"DataPropertyAtom(:d {ends} {value}) " + (test if has_built_ins else f"DataRangeAtom({within(*what)} {value})")

    body, head = (" ".join(atom(at, *one) for at, one in enumerate(side)) for side in rule)
    return f"DLSafeRule(Body({body}) Head({head}))"


def claim(atom: Atom, values: dict[str, str]) -> tuple[str, str]:
    """An atom as a class and its member."""
    kind, what, things = atom
    first, last = (values.get(it, it) for it in (things[0], things[-1]))
    if kind == "Compared":
        return f"DataSomeValuesFrom(:d {within(*what)})", first
    return {
        "Class": what,
        "ObjectProperty": f"ObjectHasValue({what} {last})",
        "SameIndividual": f"ObjectOneOf({last})",
        "DifferentIndividuals": f"ObjectComplementOf(ObjectOneOf({last}))",
        "Value": f'DataHasValue(:d "{what}"^^xsd:integer)',
    }[kind], first


def variables(rule: Rule) -> list[str]:
    return sorted({it for _, _, things in rule[0] for it in things if it[0] == "?"})


def instances(rule: Rule, names: list[str]) -> list[str]:
    """What a rule says of each choice of individuals, as said of a hub that leads to them all."""
    axioms = [f"ObjectPropertyAssertion(:to :hub {name})" for name in names]
    for chosen in itertools.product(names, repeat=len(variables(rule))):
        values = dict(zip(variables(rule), chosen))
        body, head = (
            [f"ObjectSomeValuesFrom(:to ObjectIntersectionOf({what} ObjectOneOf({it})))" for what, it in claims]
            for claims in ([claim(atom, values) for atom in side] for side in rule)
        )
        axioms += [f"SubClassOf(ObjectIntersectionOf(ObjectOneOf(:hub) {' '.join(body)}) {part})" for part in head]
    return axioms


def document(axioms: list[str]) -> str:
    kinds = {"Class": CLASSES, "ObjectProperty": PROPERTIES, "DataProperty": [":d"], "NamedIndividual": NAMES}
    terms = [f"Declaration({kind}({name}))" for kind, names in kinds.items() for name in names]
    facts = ["DataPropertyRange(:d xsd:integer)"] + [f"ClassAssertion(owl:Thing {name})" for name in NAMES]
    return f"Prefix(:=<http://example.org/>) Ontology({' '.join(terms + facts + axioms)})"


class Unanswered(Exception):
    pass


class HermiT:
    def __init__(self, jar: str) -> None:
        source = pathlib.Path(__file__).with_name("Oracle.java")
        command = ["java", "-Xmx1g", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp", jar, str(source)]
        self.java = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def ask(self, line: str) -> bool:
        """Whether an ontology has a model, or whether an axiom follows from the last ontology."""
        assert self.java.stdin and self.java.stdout
        print(line, file=self.java.stdin, flush=True)
        answer = next(line for line in self.java.stdout if line.startswith("answer ")).split()[1]
        if answer == "unknown":
            raise Unanswered
        return answer == "yes"

    def has_model(self, version: Version, facts: list[tuple[str, str]], is_grounded: bool) -> bool:
        names = sorted({*NAMES, *(it for _, it in facts)})
        rules = [instances(rule, names) if is_grounded else [written(rule, False)] for rule in version[1]]
        more = [f"ClassAssertion({what} {it})" for what, it in facts]
        return self.ask(document(version[0] + sum(rules, []) + more))

    def answers(self, pair: list[Version], is_grounded: bool) -> dict[str, Any]:
        def follows(version: Version, given: list[tuple[str, str]], fact: tuple[str, str]) -> bool:
            return not self.has_model(version, [*given, (f"ObjectComplementOf({fact[0]})", fact[1])], is_grounded)

        found: dict[str, Any] = {"consistent": [self.has_model(version, [], is_grounded) for version in pair]}
        if not all(found["consistent"]):
            return found
        classes = CLASSES + [f"ObjectHasValue({link} {name})" for link in PROPERTIES for name in NAMES]
        facts = []
        for version in pair:
            self.has_model(version, [], is_grounded)
            facts.append({(what, it) for what in classes for it in NAMES if self.ask(f"ClassAssertion({what} {it})")})
        for at, way in enumerate(["lost", "gained"]):
            found[way] = sorted({name[1:] for _, name in facts[at] - facts[1 - at]})
            rule = pair[at][1][0]
            if rule not in pair[1 - at][1]:
                values = {it: f":new{it[1]}" for it in variables(rule)}
                given = [claim(atom, values) for atom in rule[0]] + [("owl:Thing", it) for it in values.values()]
                found[f"{way} rule follows"] = all(follows(pair[1 - at], given, claim(it, values)) for it in rule[1])
        return found


def ours(program: str, texts: list[str], keys: list[str]) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in zip(("old.ofn", "new.ofn"), texts):
            pathlib.Path(folder, name).write_text(text)
        command = [program, "diff", "--format", "json", "--no-index", "old.ofn", "new.ofn"]
        report = json.loads(subprocess.check_output(command, cwd=folder, timeout=60))["ontologies"][0]
    found: dict[str, Any] = {"consistent": list(report["consistent"].values())}
    for way, change in (("lost", "removed"), ("gained", "added")):
        found[way] = sorted(it["term"][-1] for it in report[way]["witnesses"] if it["side"] == "instance")
        rules = [it for it in report["edits"] if it["change"] == change and it["axiom"].startswith("DLSafeRule")]
        found[f"{way} rule follows"] = all(it["effect"] == "follows" for it in rules)
    return {key: found[key] for key in keys}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--robot", required=True, help="ROBOT's jar, which holds HermiT")
    parser.add_argument("--seed", type=int, default=0, help="that of the first pair")
    parser.add_argument("--pairs", type=int, default=1000)
    parser.add_argument("--record", help="a file for the pairs and HermiT's answers, one a line")
    options = parser.parse_args()
    hermit, rows, wrong = HermiT(options.robot), [], 0
    for seed in range(options.seed, options.seed + options.pairs):
        ontologies = Ontologies(seed)
        pair = ontologies.pair()
        try:
            expected = hermit.answers(pair, ontologies.has_chains)
        except Unanswered:
            continue
        texts = [document(axioms + [written(rule, True) for rule in rules]) for axioms, rules in pair]
        rows.append(json.dumps({"seed": seed, "old": texts[0], "new": texts[1], "hermit": expected}) + "\n")
        found = ours(str(pathlib.Path(options.program).resolve()), texts, list(expected))
        if found != expected:
            wrong += 1
            print(f"seed {seed}", *texts, f"HermiT:  {expected}", f"git-owl: {found}", sep="\n", end="\n\n", flush=True)
    if options.record:
        pathlib.Path(options.record).write_text("".join(rows))
    print(f"{len(rows)} pairs that HermiT answered, {wrong} with a disagreement")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
