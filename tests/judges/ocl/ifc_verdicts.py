"""What IfcOpenShell's own rules say of each instance of a file."""

import functools
import hashlib
import importlib
import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ifcopenshell
from ifcopenshell import ifcopenshell_wrapper as wrapper

# By rule, then by instance: "true", "false", or "crash" if their code raised something else.
Verdicts = dict[str, dict[str, str]]
WHOLE_FILE = "file"
WORST_FIRST = ["false", "crash", "true"]


@functools.cache
def rules(schema: str) -> dict[str, list[Any]]:
    """By the name of their entity or type. The global rules are under WHOLE_FILE."""
    found = defaultdict(list)
    for rule in vars(importlib.import_module(f"ifcopenshell.express.rules.{schema}")).values():
        if isinstance(rule, type) and hasattr(rule, "SCOPE"):
            found[getattr(rule, "TYPE_NAME", WHOLE_FILE)].append(rule)
    return dict(found)


def name_of(rule: Any) -> str:
    return rule.__name__ if rule.SCOPE == "file" else f"{rule.TYPE_NAME}.{rule.RULE_NAME}"


def lineage(entity: Any) -> Iterator[str]:
    while entity:
        yield entity.name()
        entity = entity.supertype()


def typed_values(value: Any, domain: Any, schema: Any) -> Iterator[tuple[str, Any]]:
    """Each value within an attribute, with each defined type that it has."""
    if value is None:
        return
    while isinstance(domain, (wrapper.named_type, wrapper.type_declaration)):
        if isinstance(domain, wrapper.type_declaration):
            yield domain.name(), value
        domain = domain.declared_type()
    if isinstance(domain, wrapper.aggregation_type):
        for item in value:
            yield from typed_values(item, domain.type_of_element(), schema)
    elif isinstance(value, ifcopenshell.entity_instance) and not value.id():
        yield from typed_values(value[0], schema.declaration_by_name(value.is_a()), schema)


def subjects(file: Any) -> Iterator[tuple[str, str, Any]]:
    """The place, the type and the value of all that a rule may apply to."""
    schema = wrapper.schema_by_name(file.schema_identifier)
    yield WHOLE_FILE, WHOLE_FILE, file
    for instance in file:
        place, entity = f"#{instance.id()}", schema.declaration_by_name(instance.is_a())
        for name in lineage(entity):
            yield place, name, instance
        for attribute, value, is_derived in zip(entity.all_attributes(), instance, entity.derived()):
            if not is_derived:
                for name, inner in typed_values(value, attribute.type_of_attribute(), schema):
                    yield place, name, inner


def verdict(rule: Any, subject: Any) -> str:
    try:
        rule()(subject)
    except AssertionError:
        return "false"
    except Exception:  # noqa: BLE001
        return "crash"
    return "true"


def judge(text: str) -> Verdicts:
    # As their validate() has them while it runs rules.
    ifcopenshell.settings.unpack_non_aggregate_inverses = True
    ifcopenshell.settings.compare_instances_by_value = True
    file = ifcopenshell.file.from_string(text)
    verdicts: Verdicts = defaultdict(dict)
    for place, name, subject in subjects(file):
        for rule in rules(file.schema_identifier).get(name, []):
            known = verdicts[name_of(rule)]
            known[place] = min(known.get(place, "true"), verdict(rule, subject), key=WORST_FIRST.index)
    return verdicts


def cached(text: str, folder: Path) -> Verdicts:
    data = text[text.index("FILE_SCHEMA") :]
    path = folder / hashlib.sha256((ifcopenshell.version + Path(__file__).read_text() + data).encode()).hexdigest()
    if not path.exists():
        path.write_text(json.dumps(judge(text)))
    return json.loads(path.read_text())
