import java.io.*;
import java.nio.file.*;
import java.util.*;
import java.util.regex.*;
import org.eclipse.emf.ecore.*;
import org.eclipse.ocl.OCLInput;
import org.eclipse.ocl.ecore.*;

/**
 * Evaluate MODEL.ecore RULES.ocl POPULATION… : Eclipse OCL evaluates every invariant on each file of Part 21, or on
 * each in a folder. It prints "invariants" and all their names; then for each file "== FILE", and either "unfit WHY"
 * or lines such as "wall.wr1 #1=true #4=false". The invariant of a defined type is shown on the instance that holds
 * the value.
 */
public class Evaluate {
  /** Where an instance holds several values of a type, the first of these that any gives counts. */
  private static final List<String> WORST_FIRST = List.of("false", "invalid", "overflow", "null", "true");
  private static final Pattern HEADING = Pattern.compile("(?m)^ *(package|context|inv) (?:_')?(\\w+)");

  private final Metamodel model;
  private final OCL ocl;
  private final Map<EClassifier, List<Constraint>> invariants = new LinkedHashMap<>();

  Evaluate(String ecore, String document) throws Exception {
    model = new Metamodel(ecore);
    // The engine prefers a body in the model to one in the document, which is the one to be judged here.
    for (EPackage one : model.packages) {
      List<EModelElement> elements = new ArrayList<>(List.of(one));
      for (EClassifier classifier : one.getEClassifiers()) {
        if (classifier instanceof EClass owner) elements.addAll(owner.getEStructuralFeatures());
        if (classifier instanceof EClass owner) elements.addAll(owner.getEOperations());
      }
      elements.forEach(element -> element.getEAnnotations().clear());
    }
    ocl = OCL.newInstance(new EcoreEnvironmentFactory(model.resources.getPackageRegistry()));
    String text = Files.readString(Path.of(document));
    Iterator<EClassifier> contexts = contextsIn(text).iterator();
    for (Constraint constraint : ocl.parse(new OCLInput(text))) {
      if (!"invariant".equals(constraint.getStereotype())) continue;
      invariants.computeIfAbsent(contexts.next(), any -> new ArrayList<>()).add(constraint);
    }
    if (contexts.hasNext()) throw new IllegalStateException("a line that begins with inv is no invariant");
  }

  /** That of each invariant, in order. The engine cannot say: it takes every defined type over REAL for Real. */
  private List<EClassifier> contextsIn(String text) {
    List<EClassifier> contexts = new ArrayList<>();
    EPackage owner = null;
    String context = null;
    for (MatchResult line : HEADING.matcher(text).results().toList()) {
      String name = line.group(2);
      switch (line.group(1)) {
        case "package" -> owner = model.packages.stream().filter(one -> one.getName().equals(name)).findFirst().orElseThrow();
        case "context" -> context = name;
        default -> contexts.add(owner.getEClassifier(context));
      }
    }
    return contexts;
  }

  public static void main(String[] arguments) throws Exception {
    Evaluate judge = new Evaluate(arguments[0], arguments[1]);
    try (PrintWriter out = new PrintWriter(new BufferedOutputStream(System.out))) {
      out.print("invariants");
      judge.invariants.forEach((type, all) -> all.forEach(one -> out.print(" " + nameOf(type, one))));
      out.println();
      for (String argument : List.of(arguments).subList(2, arguments.length)) {
        for (Path file : Files.walk(Path.of(argument)).filter(Files::isRegularFile).sorted().toList()) {
          out.println("== " + file.getFileName());
          judge.report(Files.readString(file), out);
        }
      }
    }
  }

  private static String nameOf(EClassifier context, Constraint invariant) {
    return context.getName() + "." + invariant.getName();
  }

  private void report(String text, PrintWriter out) {
    Population population;
    try {
      population = new Population(model, text);
    } catch (IllegalArgumentException fault) {
      out.println("unfit " + fault.getMessage());
      return;
    }
    ocl.setExtentMap(extents(population));
    Map<String, Map<String, String>> verdicts = new TreeMap<>();
    // A global rule is an invariant of the root class, and says the same of every instance.
    Map<Constraint, String> global = new HashMap<>();
    for (Population.Subject subject : population.subjects) {
      for (EClassifier type : model.lineage(subject.type())) {
        for (Constraint invariant : invariants.getOrDefault(type, List.of())) {
          String verdict = type.getName().equals("_Entity")
              ? global.computeIfAbsent(invariant, rule -> verdict(rule, subject.value()))
              : verdict(invariant, subject.value());
          verdicts.computeIfAbsent(nameOf(type, invariant), any -> new LinkedHashMap<>()).merge(
              subject.id(), verdict,
              (one, other) -> WORST_FIRST.indexOf(one) < WORST_FIRST.indexOf(other) ? one : other);
        }
      }
    }
    verdicts.forEach((name, byInstance) -> {
      out.print(name);
      byInstance.forEach((id, verdict) -> out.print(" " + id + "=" + verdict));
      out.println();
    });
  }

  /** What allInstances gives. The engine asks with `get` alone, and takes null for a fault. */
  private Map<EClass, Set<EObject>> extents(Population population) {
    Map<EClass, Set<EObject>> extents = new HashMap<>() {
      @Override
      public Set<EObject> get(Object type) {
        return getOrDefault(type, new HashSet<>());
      }
    };
    for (Population.Subject subject : population.subjects) {
      if (!(subject.type() instanceof EClass)) continue;
      for (EClassifier type : model.lineage(subject.type())) {
        extents.computeIfAbsent((EClass) type, any -> new LinkedHashSet<>()).add((EObject) subject.value());
      }
    }
    return extents;
  }

  private String verdict(Constraint invariant, Object self) {
    try {
      // A query has an environment of its own, so an overflow leaves no variable behind.
      OCL.Query query = ocl.createQuery(invariant);
      Object value = query.evaluate(self);
      return ocl.isInvalid(value) ? "invalid" : String.valueOf(value);
    } catch (StackOverflowError endless) {
      return "overflow";
    }
  }
}
