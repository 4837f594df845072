#!/usr/bin/env python3
"""Holds what `git-owl diff` says of random edits to SHACL shapes against pySHACL.

pySHACL must agree with every example. For each way in which git-owl says that no data tells the
versions apart, it must find none among random graphs, nor among variants of the examples.
"""

import argparse
import collections
import json
import pathlib
import random
import subprocess
import sys
import tempfile
import warnings
from typing import Any, Iterator

import pyshacl
import rdflib

PREFIXES = """@prefix : <http://example.org/> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
CLASSES = [":A", ":B", ":C"]
PROPERTIES = [":p", ":q", ":r"]
NODES = [":i", ":j", ":k"]
LITERALS = ["0", "1", "2", "3", "7", "1.5", '""', '"a"', '"ab"', '"B7"', '"abc"', '"a"@en', '"b"@en', '"a"@de', "true"]
PATTERNS = ["^a", "b$", "^[a-c]+$", "^[a-z]*$", "[0-9]", "^.{2}$", "a|b"]
KINDS = ["IRI", "Literal", "BlankNode", "IRIOrLiteral", "BlankNodeOrIRI", "BlankNodeOrLiteral"]
DATATYPES = ["xsd:string", "xsd:integer", "xsd:decimal", "xsd:boolean", "rdf:langString"]

# A shape maps a predicate, with a suffix if it repeats, to Turtle, to a shape or to a list of shapes.
Shape = dict[str, Any]


class Shapes:
    """Random shapes. One with a higher number refers only to those with lower ones."""

    def __init__(self, seed: int) -> None:
        self.dice = random.Random(seed)
        self.names = 0

    def path(self, depth: int = 0) -> str:
        roll = self.dice.random()
        if depth > 1 or roll < 0.75:
            return self.dice.choice(PROPERTIES)
        inner = self.path(depth + 1)
        forms = [f"[ sh:{word}Path {inner} ]" for word in ("zeroOrMore", "oneOrMore", "zeroOrOne")]
        # pySHACL does not turn a sequence round when it inverts one.
        forms += [f"[ sh:inversePath {self.dice.choice(PROPERTIES)} ]"] * 2
        pair = f"( {inner} {self.path(depth + 1)} )"
        return self.dice.choice([*forms, pair, pair, f"[ sh:alternativePath {pair} ]"])

    def inner(self, depth: int) -> Shape | str:
        if self.names and self.dice.random() < 0.25:
            return f":S{self.dice.randrange(self.names)}"
        return self.shape(depth + 1, has_path=self.dice.random() < 0.3)

    def constraint(self, depth: int, has_path: bool) -> Shape:
        pick, some = self.dice.choice, self.dice.sample
        count = str(self.dice.randrange(4))
        options: list[Shape] = [
            {"sh:class": pick(CLASSES)},
            {"sh:class": pick(CLASSES)},
            {"sh:datatype": pick(DATATYPES)},
            {"sh:nodeKind": "sh:" + pick(KINDS)},
            {"sh:" + pick(["min", "max"]) + pick(["Inclusive", "Exclusive"]): pick(LITERALS[:6])},
            {pick(["sh:minLength", "sh:maxLength"]): pick("123")},
            {"sh:pattern": f'"{pick(PATTERNS)}"'},
            {"sh:in": f"( {' '.join(some(NODES + LITERALS, pick([1, 2, 3])))} )"},
            {"sh:hasValue": pick(NODES + LITERALS)},
            {"sh:languageIn": pick(['( "en" )', '( "en" "de" )'])},
            {pick(["sh:equals", "sh:disjoint"]): pick(PROPERTIES)},
        ]
        if has_path:
            options += [{"sh:minCount": count}, {"sh:maxCount": count}] * 3
            options += [{"sh:uniqueLang": "true"}, {pick(["sh:lessThan", "sh:lessThanOrEquals"]): pick(PROPERTIES)}]
        if depth > 1 or self.dice.random() < 0.6:
            return pick(options)
        word = pick(["not", "node", "and", "or", "or", "xone", "property"] + ["qualified"] * 2 * has_path)
        if word == "qualified":
            limit = {pick(["sh:qualifiedMinCount", "sh:qualifiedMaxCount"]): count}
            apart = {"sh:qualifiedValueShapesDisjoint": pick(["true", "false"])}
            return {"sh:qualifiedValueShape": self.inner(depth), **limit, **apart}
        if word in ("property", "node"):
            named = word == "node" and self.names and self.dice.random() < 0.5
            return {f"sh:{word}": f":S{self.names - 1}" if named else self.shape(depth + 1, word == "property")}
        return {f"sh:{word}": self.inner(depth) if word == "not" else [self.inner(depth), self.inner(depth)]}

    def shape(self, depth: int, has_path: bool) -> Shape:
        shape: Shape = {"sh:path": self.path()} if has_path else {}
        for _ in range(self.dice.choice([1, 1, 2])):
            shape |= self.constraint(depth, has_path)
        return shape

    def target(self) -> Shape:
        pick = self.dice.choice
        others = [{"sh:targetNode": pick(NODES)}, {pick(["sh:targetSubjectsOf", "sh:targetObjectsOf"]): pick(PROPERTIES)}]
        return pick([{"sh:targetClass": pick(CLASSES)}] * 5 + others)

    def named(self, is_last: bool) -> Shape:
        shape: Shape = {"a": "sh:NodeShape"} | (self.target() if is_last or self.dice.random() < 0.6 else {})
        for at in range(self.dice.choice([1, 2])):
            shape[f"sh:property {at}"] = self.shape(0, has_path=True)
        if self.dice.random() < 0.25:
            shape |= self.constraint(0, has_path=False)
        if self.dice.random() < 0.12:
            shape |= {"sh:closed": "true", "sh:ignoredProperties": "( rdf:type )"}
        return shape

    def edit(self, top: Shape) -> None:
        shape = self.dice.choice(list(within(top)))
        keys = [key for key in shape if key not in ("a", "sh:path") and "qualified" not in key]
        roll = self.dice.random()
        if roll < 0.25 and keys:
            del shape[self.dice.choice(keys)]
        elif roll < 0.3:
            shape["sh:deactivated"] = "true"
        elif roll < 0.37 and shape is top:
            shape |= self.target()
        elif roll < 0.42 and "sh:path" in shape:
            shape["sh:path"] = self.path()
        else:
            # Half of the time, another value for a constraint that is there.
            tries = [self.constraint(1, "sh:path" in shape) for _ in range(30 if roll < 0.75 else 1)]
            shape |= next((one for one in tries if set(one) & set(shape)), tries[0])

    def pair(self) -> list[str]:
        old, total = [], self.dice.choice([1, 1, 2, 3])
        for self.names in range(total):
            old.append(self.named(self.names == total - 1))
        new = json.loads(json.dumps(old))
        for _ in range(self.dice.choice([1, 1, 2])):
            self.names = self.dice.randrange(total)
            self.edit(new[self.names])
        terms = "".join(f"{name} a owl:Class .\n" for name in CLASSES)
        shapes = ("".join(f":S{at} {said(one)} .\n" for at, one in enumerate(own)) for own in (old, new))
        return [PREFIXES + terms + text for text in shapes]


def within(shape: Shape) -> Iterator[Shape]:
    yield shape
    for value in shape.values():
        for inner in value if isinstance(value, list) else [value]:
            yield from within(inner) if isinstance(inner, dict) else ()


def turtle(value: Any) -> str:
    if isinstance(value, list):
        return f"( {' '.join(map(turtle, value))} )"
    return f"[ {said(value)} ]" if isinstance(value, dict) else value


def said(shape: Shape) -> str:
    return " ; ".join(f"{key.split()[0]} {turtle(value)}" for key, value in shape.items()) or "a sh:NodeShape"


def graph(text: str) -> rdflib.Graph:
    return rdflib.Graph().parse(data=text, format="turtle")


def conforms(data: rdflib.Graph, shapes: rdflib.Graph) -> bool | None:
    """None if pySHACL refuses, as it does to compare blank nodes."""
    try:
        verdict, report, _ = pyshacl.validate(data, shacl_graph=shapes, abort_on_first=True)
    except (pyshacl.errors.ReportableRuntimeError, TypeError):
        return None
    return bool(verdict) if isinstance(report, rdflib.Graph) else None


def random_data(dice: random.Random, shapes: str, examples: list[str]) -> str:
    """A few triples in the words of the shapes, often added to a part of an example."""
    nodes = NODES + ["<http://example.com/data/a>", "_:b"]
    subjects = dice.sample(nodes, 2)
    properties = [name for name in PROPERTIES if name + " " in shapes] or PROPERTIES
    lines = dice.choice(examples).splitlines() if examples and dice.random() < 0.5 else []
    lines = [line for line in lines if dice.random() < 0.8]
    lines += [f"{subjects[0]} a {name} ." for name in CLASSES if dice.random() < 0.5]
    for _ in range(dice.randrange(4)):
        value = dice.choice(subjects + nodes if dice.random() < 0.5 else LITERALS)
        said = f"a {dice.choice(CLASSES)}" if dice.random() < 0.15 else f"{dice.choice(properties)} {value}"
        lines.append(f"{dice.choice(subjects + subjects[:1])} {said} .")
    return "\n".join(lines)


def check(program: str, texts: list[str], dice: random.Random, graphs: int) -> tuple[list[str], list[str]]:
    """The changes that git-owl reports, and where pySHACL disagrees."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in zip(("old.ttl", "new.ttl"), texts):
            pathlib.Path(folder, name).write_text(text)
        command = [program, "diff", "--format", "json", "--no-index", "old.ttl", "new.ttl"]
        report = json.loads(subprocess.check_output(command, cwd=folder))
    found = [shape for ontology in report["ontologies"] for shape in ontology["shapes"]]
    versions, faults = [graph(text) for text in texts], []
    examples = [(way, text) for shape in found for way, text in shape["examples"].items()]
    wanted = {"tightened": [True, False], "loosened": [False, True]}
    for way, text in examples:
        verdicts = [conforms(graph(text), shapes) for shapes in versions]
        # It may refuse data in the version that the data is not meant to fit.
        if [bool(verdict) for verdict in verdicts] != wanted[way]:
            faults.append(f"not {way}, but {verdicts}:\n{text}")
    faults += [f"no cause: {shape}" for shape in found if not shape["causes"]]
    changes = [shape["change"] for shape in found]
    denied = [] if "undecided" in changes else [way for way in wanted if way not in dict(examples)]
    for _ in range(graphs if denied else 0):
        text = random_data(dice, "".join(texts), [text for _, text in examples])
        data = graph(PREFIXES + text)
        verdicts = [conforms(data, shapes) for shapes in versions]
        faults += [f"{way} after all:\n{text}" for way in denied if verdicts == wanted[way]]
    return changes or ["unchanged"], faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--seed", type=int, default=0, help="that of the first pair")
    parser.add_argument("--pairs", type=int, default=1000)
    parser.add_argument("--graphs", type=int, default=40, help="the random graphs for each pair")
    parser.add_argument("--show-undecided", action="store_true")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    totals, wrong = collections.Counter[str](), 0
    for seed in range(options.seed, options.seed + options.pairs):
        shapes = Shapes(seed)
        texts = shapes.pair()
        changes, faults = check(str(pathlib.Path(options.program).resolve()), texts, shapes.dice, options.graphs)
        totals.update(changes)
        wrong += bool(faults)
        if faults or options.show_undecided and "undecided" in changes:
            old, new = (text.splitlines() for text in texts)
            lines = (f"  {a}" if a == b else f"- {a}\n+ {b}" for a, b in zip(old, new) if a.startswith(":S"))
            print(f"seed {seed}: {changes}", *lines, *faults[:1], sep="\n", end="\n\n")
    print(f"{options.pairs} pairs, {wrong} with a disagreement: {dict(sorted(totals.items()))}")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
