import java.io.File;
import java.util.*;
import org.eclipse.emf.common.util.URI;
import org.eclipse.emf.ecore.*;
import org.eclipse.emf.ecore.resource.*;
import org.eclipse.emf.ecore.resource.impl.ResourceSetImpl;
import org.eclipse.emf.ecore.util.ExtendedMetaData;
import org.eclipse.emf.ecore.xmi.impl.XMIResourceFactoryImpl;

/** A file of the dialect ecore, with its classifiers by the names that Part 21 uses. */
final class Metamodel {
  final ResourceSet resources = new ResourceSetImpl();
  final List<EPackage> packages = new ArrayList<>();
  private final Map<String, EClassifier> byName = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final EPackage complexes = EcoreFactory.eINSTANCE.createEPackage();

  Metamodel(String file) {
    EcorePackage.eINSTANCE.eClass();
    resources.getResourceFactoryRegistry().getExtensionToFactoryMap().put("*", new XMIResourceFactoryImpl());
    Resource resource = resources.getResource(URI.createFileURI(new File(file).getAbsolutePath()), true);
    for (EObject content : resource.getContents()) {
      EPackage one = (EPackage) content;
      packages.add(one);
      resources.getPackageRegistry().put(one.getNsURI(), one);
      // A base type in another package is looked for only here.
      EPackage.Registry.INSTANCE.put(one.getNsURI(), one);
      one.getEClassifiers().forEach(classifier -> byName.putIfAbsent(classifier.getName(), classifier));
    }
    complexes.setName("complexes");
  }

  EClassifier named(String name) {
    if (!byName.containsKey(name)) throw new IllegalArgumentException("there is no " + name);
    return byName.get(name);
  }

  /** An object has one class, so a complex instance gets one that specialises all its parts. */
  EClass joining(List<EClass> parts) {
    if (parts.size() == 1) return parts.get(0);
    EClass joined = EcoreFactory.eINSTANCE.createEClass();
    joined.setName("complex_" + complexes.getEClassifiers().size());
    joined.getESuperTypes().addAll(parts);
    complexes.getEClassifiers().add(joined);
    return joined;
  }

  /** A type, and all that it specialises. */
  List<EClassifier> lineage(EClassifier type) {
    List<EClassifier> all = new ArrayList<>(List.of(type));
    if (type instanceof EClass owner) all.addAll(owner.getEAllSuperTypes());
    EDataType base = type instanceof EDataType data ? ExtendedMetaData.INSTANCE.getBaseType(data) : null;
    if (base != null) all.addAll(lineage(base));
    return all;
  }
}
