"""Small random IFC files. They have the right types and bounds, and keep or break the WHERE rules by chance."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import ifcopenshell
from ifc_verdicts import lineage
from ifcopenshell import ifcopenshell_wrapper as wrapper

USUAL_NUMBERS = [0.5, 1.0, 1.0, 2.0, 3.0, 5.0, 12.0]
ODD_NUMBERS = [-400.0, -1.0, 0.0, 0.0, 0.25, 1.0, 2.0, 4.0, 30.0, 61.0, 400.0]
# Below this depth an instance has only what it must have.
RICH_DEPTH = 3


@dataclass
class Vocabulary:
    """What our edition of the schema has, in lower case, and the strings that its rules mention, by context."""

    classifiers: set[str]
    literals: dict[str, set[str]]
    strings: dict[str, list[str]]


class Schema:
    """IfcOpenShell's schema, as far as our edition has it too."""

    def __init__(self, name: str, vocabulary: Vocabulary) -> None:
        self.name, self.vocabulary = name, vocabulary
        self.declarations = wrapper.schema_by_name(name)
        self.strings = sorted({text for texts in vocabulary.strings.values() for text in texts}) or ["text"]
        self.concrete: dict[str, list[Any]] = {}
        entities = [one for one in self.declarations.entities() if not one.is_abstract() and self.has(one)]
        for entity in entities:
            for supertype in lineage(entity):
                self.concrete.setdefault(supertype, []).append(entity)
        # How deep the instances nest that an entity cannot do without.
        self.depths: dict[str, float] = {}
        while True:
            depths = {entity.name(): 1 + max(map(self.depth, needs(entity)), default=0) for entity in entities}
            shallowest = {name: min(depths[one.name()] for one in kinds) for name, kinds in self.concrete.items()}
            self.own_depths = depths
            if shallowest == self.depths:
                break
            self.depths = shallowest

    def has(self, declaration: Any) -> bool:
        # As the member of a select, IfcOpenShell cannot create an enumeration, and crashes on this set of entities.
        if isinstance(declaration, wrapper.enumeration_type) or declaration.name() == "IfcPropertySetDefinitionSet":
            return False
        return declaration.name().lower() in self.vocabulary.classifiers

    def depth(self, domain: Any) -> float:
        domain = underlying(domain)
        if isinstance(domain, wrapper.aggregation_type):
            return self.depth(domain.type_of_element()) if domain.bound1() else 0
        if isinstance(domain, wrapper.select_type):
            return min(map(self.depth, filter(self.has, domain.select_list())), default=math.inf)
        return self.depths.get(domain.name(), math.inf) if isinstance(domain, wrapper.entity) else 0


def underlying(domain: Any) -> Any:
    while isinstance(domain, (wrapper.named_type, wrapper.type_declaration)):
        domain = domain.declared_type()
    return domain


def stored(entity: Any) -> list[tuple[int, Any]]:
    return [pair for pair, is_derived in zip(enumerate(entity.all_attributes()), entity.derived()) if not is_derived]


def needs(entity: Any) -> Iterator[Any]:
    return (attribute.type_of_attribute() for _, attribute in stored(entity) if not attribute.optional())


class Maker:
    """Adds to one file. Its habits are drawn once, so that a file is often consistent enough for a rule to hold."""

    def __init__(self, schema: Schema, file: Any, seed: str) -> None:
        self.schema, self.file, self.random = schema, file, random.Random(seed)
        self.fullness = self.random.choice([0.1, 0.5, 0.9])
        self.oddness = self.random.choice([0.0, 0.15, 0.7])
        self.dimension = self.random.choice([2, 3])
        # Only finished instances are shared, so there is no circle.
        self.finished: list[Any] = []

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def instance(self, name: str, depth: int) -> Any:
        known = [one for one in self.finished if one.is_a(name)]
        if known and depth and self.chance(0.9 if name == "IfcOwnerHistory" else 0.2):
            return self.random.choice(known)
        limit = self.schema.depths[name] + (0 if depth >= RICH_DEPTH else 3)
        kinds = [one for one in self.schema.concrete[name] if self.schema.own_depths[one.name()] <= limit]
        entity = self.random.choice(kinds)
        made = self.file.create_entity(entity.name())
        for index, attribute in stored(entity):
            self.assign(made, index, attribute, depth + (RICH_DEPTH if name == "IfcOwnerHistory" else 1))
        self.finished.append(made)
        return made

    def assign(self, instance: Any, index: int, attribute: Any, depth: int) -> None:
        domain = attribute.type_of_attribute()
        is_wanted = depth < RICH_DEPTH and self.chance(self.fullness) and self.schema.depth(domain) < math.inf
        if is_wanted or not attribute.optional():
            contexts = list(lineage(self.schema.declarations.declaration_by_name(instance.is_a())))
            instance[index] = self.value(domain, depth, contexts)
        elif instance[index] is not None:
            instance[index] = None

    def value(self, domain: Any, depth: int, contexts: list[str]) -> Any:
        if isinstance(domain, wrapper.named_type):
            return self.value(domain.declared_type(), depth, contexts)
        if isinstance(domain, wrapper.type_declaration):
            return self.value(domain.declared_type(), depth, contexts + [domain.name()])
        if isinstance(domain, wrapper.entity):
            return self.instance(domain.name(), depth)
        if isinstance(domain, wrapper.aggregation_type):
            return self.aggregate(domain, depth, contexts)
        if isinstance(domain, wrapper.select_type):
            return self.member(domain, depth, contexts)
        if isinstance(domain, wrapper.enumeration_type):
            ours = self.schema.vocabulary.literals.get(domain.name().lower(), set())
            items = [item for item in domain.enumeration_items() if item.lower() in ours] or domain.enumeration_items()
            return "USERDEFINED" if "USERDEFINED" in items and self.chance(0.4) else self.random.choice(items)
        return self.simple(domain.declared_type(), contexts)

    def member(self, select: Any, depth: int, contexts: list[str]) -> Any:
        limit = self.schema.depth(select) + (0 if depth >= RICH_DEPTH else 3)
        members = [one for one in select.select_list() if self.schema.has(one) and self.schema.depth(one) <= limit]
        member = self.random.choice(members)
        value = self.value(member, depth, contexts)
        is_tagged = isinstance(member, wrapper.type_declaration)
        return self.file.create_entity(member.name(), value) if is_tagged else value

    def aggregate(self, domain: Any, depth: int, contexts: list[str]) -> list[Any]:
        fewest, most, kind = domain.bound1(), domain.bound2(), domain.type_of_aggregation_string()
        element = domain.type_of_element()
        if kind == "array":
            size = most - fewest + 1
        elif isinstance(underlying(element), wrapper.simple_type) and not self.chance(self.oddness):
            size = max(fewest, self.dimension)
        else:
            size = fewest + (self.random.randrange(3) if depth < RICH_DEPTH and self.schema.depth(element) < math.inf else 0)
        size = size if most < 0 or kind == "array" else min(size, most)
        # A repeat would be dropped from a set or a unique list, and the wrapper does not say which lists are unique.
        may_repeat = kind != "set" and isinstance(underlying(element), wrapper.simple_type)
        items: dict[Any, Any] = {}
        for attempt in range(size * 20):
            if len(items) < size:
                item = self.value(element, depth, contexts)
                items[attempt if may_repeat else repr(item)] = item
        return list(items.values())

    def simple(self, kind: str, contexts: list[str]) -> Any:
        if kind == "string":
            near = [text for name in contexts for text in self.schema.vocabulary.strings.get(name.lower(), [])]
            return self.random.choice(near if near and self.chance(0.7) else self.schema.strings)
        if kind == "binary":
            return "10" * self.random.choice([3, 4, 16])
        if kind in ("boolean", "logical"):
            return "UNKNOWN" if kind == "logical" and self.chance(0.2) else self.chance(0.5)
        number = self.random.choice(ODD_NUMBERS if self.chance(self.oddness) else USUAL_NUMBERS)
        return math.ceil(number) if kind == "integer" else number

    def refer_to(self, instance: Any) -> None:
        """Gives some of its inverse attributes a value."""
        for inverse in self.schema.declarations.declaration_by_name(instance.is_a()).all_inverse_attributes():
            user, name = inverse.entity_reference().name(), inverse.attribute_reference().name()
            is_required = inverse.bound1() != 0
            if self.schema.depths.get(user, math.inf) < math.inf and (is_required or self.chance(self.fullness / 4)):
                self.finished = [one for one in self.finished if one.is_a("IfcOwnerHistory")]
                made = self.instance(user, 1)
                old = getattr(made, name)
                is_many = isinstance(underlying(inverse.attribute_reference().type_of_attribute()), wrapper.aggregation_type)
                setattr(made, name, [instance, *(old or [])[1:]] if is_many else instance)


def made_for(schema: Schema, entity: str, seed: str) -> str:
    """A file around one instance of the entity."""
    maker = Maker(schema, ifcopenshell.file(schema=schema.name), seed)
    maker.refer_to(maker.instance(entity, 0))
    return maker.file.to_string()


def mutated(schema: Schema, text: str, seed: str) -> str:
    """The file with one or two attributes drawn anew."""
    maker = Maker(schema, ifcopenshell.file.from_string(text), seed)
    instances = sorted(maker.file, key=lambda one: one.id())
    places = [(one, *pair) for one in instances for pair in stored(schema.declarations.declaration_by_name(one.is_a()))]
    for instance, index, attribute in maker.random.sample(places, min(len(places), maker.random.choice([1, 2]))):
        maker.assign(instance, index, attribute, 1)
    return maker.file.to_string()
