import java.util.*;
import org.eclipse.emf.ecore.*;
import org.eclipse.emf.ecore.util.EcoreUtil;

/** Instances of Part 21 as EMF objects. Data that does not fit the model is an IllegalArgumentException. */
final class Population {
  /** An instance, or a value somewhere in its attributes: what an invariant calls self. */
  record Subject(String id, EClassifier type, Object value) {}

  final Map<String, EObject> instances = new LinkedHashMap<>();
  final List<Subject> subjects = new ArrayList<>();
  private final Metamodel model;
  private String current;

  Population(Metamodel model, String text) {
    this.model = model;
    Map<String, List<Part21.Typed>> written = Part21.read(text);
    written.forEach((id, parts) -> {
      current = id;
      instances.put(id, create(model.joining(parts.stream().map(this::entity).toList())));
    });
    written.forEach((id, parts) -> {
      current = id;
      for (Part21.Typed part : parts) fill(instances.get(id), part, parts.size() > 1);
    });
  }

  private IllegalArgumentException unfit(String message) {
    return new IllegalArgumentException(current + ": " + message);
  }

  private EClass entity(Part21.Typed part) {
    if (model.named(part.name()) instanceof EClass found) return found;
    throw unfit(part.name() + " is no entity");
  }

  private EObject create(EClass type) {
    if (type.isAbstract()) throw unfit(type.getName() + " is abstract");
    EObject object = EcoreUtil.create(type);
    subjects.add(new Subject(current, type, object));
    return object;
  }

  /** With OCL every inverse is derived, so the stored features are the explicit attributes, in their order. */
  private void fill(EObject object, Part21.Typed part, boolean isComplex) {
    EClass type = entity(part);
    List<EStructuralFeature> stored = (isComplex ? type.getEStructuralFeatures() : type.getEAllStructuralFeatures())
        .stream().filter(feature -> !feature.isDerived()).toList();
    if (stored.size() != part.values().size()) {
      throw unfit(type.getName() + " has " + stored.stream().map(EStructuralFeature::getName).toList());
    }
    for (int index = 0; index < stored.size(); index++) set(object, stored.get(index), part.values().get(index));
  }

  @SuppressWarnings("unchecked")
  private void set(EObject object, EStructuralFeature feature, Object value) {
    EClassifier type = feature.getEType();
    if (value == null) return;
    if (feature.isMany()) {
      if (!(value instanceof List<?> items)) throw unfit(feature.getName() + " is an aggregate");
      for (Object item : items) ((List<Object>) object.eGet(feature)).add(convert(item, type));
    } else if (value instanceof List<?> items && elementsOf(type) == null) {
      // An aggregate of at most one element is a single value.
      if (items.size() > 1) throw unfit(feature.getName() + " has one value at most");
      for (Object item : items) object.eSet(feature, convert(item, type));
    } else {
      object.eSet(feature, convert(value, type));
    }
  }

  private static EStructuralFeature elementsOf(EClassifier type) {
    return type instanceof EClass holder && holder.getFeatureCount() == 1 ? holder.getEStructuralFeature("elements") : null;
  }

  private Object convert(Object value, EClassifier type) {
    if (value == null) return null;
    if (type instanceof EDataType data) {
      Object simple = simple(value, data);
      if (simple != null) subjects.add(new Subject(current, data, simple));
      return simple;
    }
    EClass wanted = (EClass) type;
    if (value instanceof Part21.Reference reference && wanted.isInstance(target(reference))) return target(reference);
    boolean isAggregate = value instanceof List;
    EStructuralFeature feature = isAggregate ? elementsOf(wanted) : member(wanted, value, new HashSet<>());
    if (feature == null) throw unfit(value + " is no " + type.getName());
    EObject holder = create(wanted);
    set(holder, feature, value instanceof Part21.Typed typed && takes(feature, typed) ? typed.values().get(0) : value);
    return holder;
  }

  private EObject target(Part21.Reference reference) {
    if (!instances.containsKey(reference.id())) throw unfit("there is no " + reference.id());
    return instances.get(reference.id());
  }

  /** The member of a union that takes a value: by its name, by its type, or as a union within. */
  private EStructuralFeature member(EClass union, Object value, Set<EClass> seen) {
    if (!seen.add(union) || union.isAbstract() || elementsOf(union) != null) return null;
    List<EStructuralFeature> members = union.getEAllStructuralFeatures();
    if (members.stream().anyMatch(one -> one.isRequired() || one.isMany())) return null;
    for (EStructuralFeature one : members) {
      if (value instanceof Part21.Typed typed && one.getName().equalsIgnoreCase(typed.name())) return one;
    }
    for (EStructuralFeature one : members) {
      if (value instanceof Part21.Typed typed && takes(one, typed)) return one;
      if (value instanceof Part21.Reference reference && one.getEType().isInstance(target(reference))) return one;
    }
    for (EStructuralFeature one : members) {
      if (one instanceof EReference inner && inner.isContainment() && member(inner.getEReferenceType(), value, seen) != null) return one;
    }
    return null;
  }

  private boolean takes(EStructuralFeature member, Part21.Typed value) {
    return member.getName().equalsIgnoreCase(value.name()) || model.lineage(model.named(value.name())).contains(member.getEType());
  }

  private Object simple(Object value, EDataType type) {
    Class<?> java = type.getInstanceClass();
    if (value instanceof Part21.Item item) {
      if (type instanceof EEnum listing) {
        for (EEnumLiteral literal : listing.getELiterals()) {
          if (literal.getName().equalsIgnoreCase(item.name())) return literal.getInstance();
        }
      } else if (java == Boolean.class && item.name().matches("[TFU]")) {
        return item.name().equals("U") ? null : item.name().equals("T");
      }
    } else if (java == Integer.class && value instanceof Double number && number == number.intValue()) {
      return number.intValue();
    } else if (java != null && java.isInstance(value)) {
      return value;
    }
    throw unfit(value + " is no " + type.getName());
  }
}
