"""Compares what Eclipse OCL says of IFC files, by our OCL, with what IfcOpenShell says by its own rules.

It takes the files in IFCOPENSHELL_RULE_FIXTURES, mutations of them, and files made for each entity that has rules.
ECLIPSE_OCL_JARS names the folder of the engine. It fails on a disagreement, or on a value that is no Boolean.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import ifc_verdicts
from ifc_populations import Schema, Vocabulary, made_for, mutated
from ifc_verdicts import WHOLE_FILE, Verdicts


@dataclass
class Tally:
    held: set[str] = field(default_factory=set)
    broken: set[str] = field(default_factory=set)
    counts: Counter[str] = field(default_factory=Counter)
    # By rule and by what happened, the places.
    faults: dict[tuple[str, str], list[str]] = field(default_factory=lambda: defaultdict(list))
    crashes: Counter[str] = field(default_factory=Counter)

    def add(self, rule: str, place: str, ours: str, theirs: str) -> None:
        self.counts[ours] += 1
        if ours not in ("true", "false"):
            self.faults[rule, f"ours {ours}, theirs {theirs}"].append(place)
        elif theirs == "crash":
            self.crashes[rule] += 1
        elif ours != theirs:
            self.faults[rule, f"ours {ours}, theirs {theirs}"].append(place)
        else:
            (self.held if ours == "true" else self.broken).add(rule)


def read_model(ecore: Path, ocl: Path) -> Schema:
    tree = ElementTree.parse(ecore)
    classifiers = {one.attrib["name"].lower(): one for one in tree.iter("eClassifiers")}
    literals = {name: {one.attrib["name"].lower() for one in found.iter("eLiterals")} for name, found in classifiers.items()}
    strings = defaultdict(list)
    for name, block in re.findall(r"^context (\w+)(.*?)(?=^context |\Z)", ocl.read_text(), re.MULTILINE | re.DOTALL):
        strings[name.lower()] += sorted(set(re.findall(r"(?<!\w)'(\w[\w -]*)'", block)))
    package = next(one for one in tree.iter() if one.tag.endswith("EPackage") and one.attrib["name"].upper().startswith("IFC"))
    return Schema(package.attrib["name"].upper(), Vocabulary(set(classifiers), literals, strings))


def populations(schema: Schema, options: argparse.Namespace) -> Iterator[tuple[str, Callable[[], str]]]:
    for path in sorted(Path(os.environ["IFCOPENSHELL_RULE_FIXTURES"]).glob("*.ifc")):
        text = path.read_text()
        if f"(('{schema.name}'))" in text:
            yield path.name, path.read_text
            for number in range(options.mutations):
                name = f"{path.stem}.mutation-{number}.ifc"
                yield name, partial(mutated, schema, text, f"{options.seed} {name}")
    for entity in sorted(ifc_verdicts.rules(schema.name)):
        if schema.depths.get(entity, float("inf")) < float("inf"):
            for number in range(options.made):
                name = f"{entity}.made-{number}.ifc"
                yield name, partial(made_for, schema, entity, f"{options.seed} {name}")


def read_ours(output: str) -> tuple[list[str], dict[str, Verdicts | str]]:
    """The names of all invariants, and for each file its verdicts, or why it does not fit the model."""
    head, *sections = output.split("\n== ")
    files: dict[str, Verdicts | str] = {}
    for section in sections:
        name, *lines = section.splitlines()
        if lines and lines[0].startswith("unfit "):
            files[name] = lines[0].removeprefix("unfit ")
        else:
            files[name] = {rule: dict(pair.split("=") for pair in pairs) for rule, *pairs in map(str.split, lines)}
    return head.split()[1:], files


def pair_rules(schema: Schema, invariants: list[str]) -> dict[str, list[str]]:
    """For each of their rules, our invariants that state it. A global rule has one for each of its WHERE rules."""
    pairs = {}
    for owner, rules in ifc_verdicts.rules(schema.name).items():
        for name in map(ifc_verdicts.name_of, rules):
            pattern = re.compile(rf"\w+\.{name}_\w+" if owner == WHOLE_FILE else re.escape(name), re.IGNORECASE)
            pairs[name] = list(filter(pattern.fullmatch, invariants))
    return pairs


def compare(file: str, ours: Verdicts, theirs: Verdicts, pairs: dict[str, list[str]], tally: Tally) -> None:
    for rule, invariants in pairs.items():
        if not invariants:
            continue
        expected = theirs.get(rule, {})
        if WHOLE_FILE in expected:
            # An invariant says nothing where its context has no instance.
            values = {value for name in invariants for value in ours.get(name, {}).values()}
            found = {WHOLE_FILE: min(values - {"true"}, default="true")}
        else:
            found = ours.get(invariants[0], {})
        for place in sorted(found.keys() | expected.keys()):
            tally.add(rule, f"{file} {place}", found.get(place, "absent"), expected.get(place, "absent"))
    # Our edition has rules that theirs lacks. Those must be Boolean too.
    for name in ours.keys() - {name for invariants in pairs.values() for name in invariants}:
        for place, value in ours[name].items():
            if value not in ("true", "false"):
                tally.add(name, f"{file} {place}", value, "absent")


def run(ecore: Path, ocl: Path, class_path: str, options: argparse.Namespace) -> Tally:
    schema = read_model(ecore, ocl)
    folder, cache = options.scratch / schema.name, options.scratch / "verdicts"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    cache.mkdir(exist_ok=True)
    texts = {name: make() for name, make in populations(schema, options) if re.search(options.only, name)}
    for name, text in texts.items():
        (folder / name).write_text(text)
    # The engine runs while IfcOpenShell does.
    output = options.scratch / f"{schema.name}.txt"
    with output.open("w") as sink, subprocess.Popen(["java", "-cp", class_path, "Evaluate", ecore, ocl, folder], stdout=sink) as java:
        theirs = {name: ifc_verdicts.cached(text, cache) for name, text in texts.items()}
    if java.returncode:
        sys.exit(f"Eclipse OCL failed on {ocl}")

    invariants, files = read_ours(output.read_text())
    pairs, tally, unfit = pair_rules(schema, invariants), Tally(), Counter[str]()
    for name, ours in files.items():
        if isinstance(ours, str):
            unfit[re.sub(r"#\d+:? ?", "", ours)] += 1
        else:
            compare(name, ours, theirs[name], pairs, tally)

    shared = {rule for rule, names in pairs.items() if names}
    only_ours = len(invariants) - sum(map(len, pairs.values()))
    print(f"{schema.name}: {len(files) - unfit.total()} files in {folder}, and {unfit.total()} that do not fit our edition")
    for reason, count in unfit.most_common(5):
        print(f"    {count} x {reason}")
    print(f"  rules: {len(shared)} compared; skipped {len(pairs) - len(shared)} of theirs that we lack or did not translate, and {only_ours} of ours that they lack")
    print(f"  values: {', '.join(f'{tally.counts[one]} {one}' for one in ['true', 'false', 'null', 'invalid', 'overflow'])}")
    print(f"  not compared, since their code crashed: {tally.crashes.total()} values of {len(tally.crashes)} rules")
    print(f"  agreed: {len(tally.held)} rules hold, {len(tally.broken)} break, {len(tally.held & tally.broken)} do both")
    for (rule, what), places in sorted(tally.faults.items()):
        smallest = min(places, key=lambda place: len(texts[place.rsplit(" ", 1)[0]]))
        print(f"  {'excused' if is_excused(schema.name, rule, what, options) else 'DISAGREE'} {rule}: {what}, {len(places)} x, as in {smallest}")
    tally.faults = {key: places for key, places in tally.faults.items() if not is_excused(schema.name, *key, options)}
    return tally


def is_excused(schema: str, rule: str, what: str, options: argparse.Namespace) -> bool:
    return f"{schema}:{rule}" in options.excuse and what.startswith(("ours true", "ours false"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", type=Path, metavar="ECORE OCL", help="a pair of files for each schema")
    parser.add_argument("--scratch", type=Path, required=True, help="a folder for the files made, and for their verdicts")
    parser.add_argument("--seed", default="1")
    parser.add_argument("--made", type=int, default=6, help="files for each entity that has rules")
    parser.add_argument("--mutations", type=int, default=3, help="of each fixture")
    parser.add_argument("--only", default="", metavar="REGEX", help="only the files with such a name")
    parser.add_argument("--excuse", action="append", default=[], metavar="SCHEMA:RULE", help="a disagreement whose cause is known")
    parser.add_argument("--both", type=int, default=0, help="fail unless so many rules are seen to hold and to break")
    options = parser.parse_args()
    if len(options.models) % 2:
        parser.error("each .ecore needs its .ocl")

    classes = options.scratch / "classes"
    classes.mkdir(parents=True, exist_ok=True)
    class_path = os.pathsep.join([str(classes), os.path.join(os.environ["ECLIPSE_OCL_JARS"], "*")])
    subprocess.run(["javac", "-cp", class_path, "-d", classes, *Path(__file__).parent.glob("*.java")], check=True)
    tallies = [run(ecore, ocl, class_path, options) for ecore, ocl in zip(options.models[::2], options.models[1::2])]
    both = {rule for tally in tallies for rule in tally.held & tally.broken}
    faults = sum(len(tally.faults) for tally in tallies)
    print(f"{len(both)} distinct rules both hold and break; {faults} disagreements")
    sys.exit(1 if faults or len(both) < options.both else 0)


if __name__ == "__main__":
    main()
