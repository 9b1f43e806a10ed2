import java.io.File;
import java.util.*;
import org.eclipse.emf.common.util.URI;
import org.eclipse.emf.ecore.*;
import org.eclipse.emf.ecore.resource.*;
import org.eclipse.emf.ecore.util.EcoreUtil;
import org.eclipse.emf.ecore.xmi.XMLResource;
import org.eclipse.emf.ecore.xmi.impl.EcoreResourceFactoryImpl;

/**
 * Loads Papyrus's notation files in EMF, with the models that they show, and prints the faults of each.
 * Usage: LoadNotationInEmf UML NOTATION FILE..., where the folder UML is that of LoadInEmf, and the
 * folder NOTATION has GMF's notation.ecore and Papyrus's style.ecore.
 */
public class LoadNotationInEmf {
    /** The version that Papyrus's files name. GMF reads it with its latest metamodel. */
    static final String NAMESPACE = "http://www.eclipse.org/gmf/runtime/1.0.2/notation";
    /** Eclipse brings this file itself. */
    static final String LIBRARY = "pathmap://UML_LIBRARIES/UMLPrimitiveTypes.library.uml";
    static EPackage notation, style;

    public static void main(String[] arguments) throws Exception {
        LoadInEmf.loadMetamodel(new File(arguments[0]));
        loadMetamodels(new File(arguments[1]));
        boolean allSound = true;
        for (String file : Arrays.copyOfRange(arguments, 2, arguments.length)) {
            List<String> faults = faults(new File(file).getAbsoluteFile());
            faults.stream().limit(10).forEach(fault -> System.err.println(file + ": " + fault));
            allSound &= faults.isEmpty();
        }
        System.exit(allSound ? 0 : 1);
    }

    static void loadMetamodels(File folder) {
        ResourceSet set = LoadInEmf.newResourceSet();
        set.getPackageRegistry().put("platform:/plugin/org.eclipse.emf.ecore/model/Ecore.ecore", EcorePackage.eINSTANCE);
        URI inSourceTree = URI.createURI("../../org.eclipse.emf.ecore/model/Ecore.ecore");
        URI notationFile = URI.createFileURI(new File(folder, "notation.ecore").getPath());
        set.getPackageRegistry().put(inSourceTree.resolve(notationFile).toString(), EcorePackage.eINSTANCE);
        set.getResourceFactoryRegistry().getExtensionToFactoryMap().put("ecore", new EcoreResourceFactoryImpl());
        notation = (EPackage) set.getResource(notationFile, true).getContents().get(0);
        style = (EPackage) set.getResource(URI.createFileURI(new File(folder, "style.ecore").getPath()), true).getContents().get(0);
        // Papyrus refers to GMF by a place in its own source tree.
        List<EClass> parents = ((EClass) style.getEClassifier("PapyrusDiagramStyle")).getESuperTypes();
        parents.clear();
        parents.add((EClass) notation.getEClassifier("Style"));
        // Without generated classes, Ecore's own cannot be extended.
        for (EClassifier classifier : notation.getEClassifiers()) {
            if (classifier instanceof EClass kind) kind.getESuperTypes().removeIf(parent -> parent.getEPackage() != notation);
        }
        // GMF saves these two lists under shorter names.
        for (String[] renamed : new String[][] {{"View", "persistedChildren", "children"}, {"Diagram", "persistedEdges", "edges"}}) {
            ((EClass) notation.getEClassifier(renamed[0])).getEStructuralFeatures().stream()
                .filter(feature -> feature.getName().equals(renamed[1])).forEach(feature -> feature.setName(renamed[2]));
        }
        // Only generated code can parse the list of points.
        notation.getEClassifier("RelativeBendpointList").setInstanceClass(String.class);
    }

    static List<String> faults(File file) {
        ResourceSet set = LoadInEmf.newResourceSet();
        for (String namespace : LoadInEmf.UML_NAMESPACES) set.getPackageRegistry().put(namespace, LoadInEmf.uml);
        set.getPackageRegistry().put(NAMESPACE, notation);
        set.getPackageRegistry().put(style.getNsURI(), style);
        set.getLoadOptions().put(XMLResource.OPTION_DEFER_IDREF_RESOLUTION, true);
        List<String> faults = new ArrayList<>();
        try {
            File model = new File(file.getPath().replace(".notation", ".uml"));
            LoadInEmf.defineProfiles(set, model.exists() ? model : file);
            Resource resource = set.getResource(URI.createFileURI(file.getPath()), true);
            resource.getWarnings().forEach(warning -> faults.add(warning.getMessage()));
            if (resource.getContents().isEmpty()) faults.add("has no diagram");
            EcoreUtil.<EObject>getAllContents(resource, false).forEachRemaining(object -> check(object, faults));
        } catch (Exception fault) {
            faults.add(fault.getMessage());
        }
        return faults;
    }

    static void check(EObject object, List<String> faults) {
        for (EReference feature : object.eClass().getEAllReferences()) {
            if (feature.isDerived() || feature.isTransient() || feature.isMany()) continue;
            EObject stated = (EObject) object.eGet(feature, false), found = (EObject) object.eGet(feature);
            if (found == null) {
                if (feature.isRequired()) faults.add(object.eClass().getName() + " lacks " + feature.getName());
            } else if (found.eIsProxy()) {
                URI link = EcoreUtil.getURI(found);
                boolean isStandard = link.trimFragment().toString().equals(LIBRARY) && LoadInEmf.types.getEClassifier(link.fragment()) != null;
                if (!isStandard) faults.add("nothing is at " + link);
            } else if (found.eClass() != stated.eClass()) {
                faults.add(EcoreUtil.getURI(found) + " is no " + stated.eClass().getName());
            }
        }
    }
}
