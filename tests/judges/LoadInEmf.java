import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.util.*;
import javax.xml.parsers.DocumentBuilderFactory;
import org.eclipse.emf.common.util.URI;
import org.eclipse.emf.ecore.*;
import org.eclipse.emf.ecore.resource.*;
import org.eclipse.emf.ecore.resource.impl.*;
import org.eclipse.emf.ecore.util.EcoreUtil;
import org.eclipse.emf.ecore.util.InternalEList;
import org.eclipse.emf.ecore.xmi.IllegalValueException;
import org.eclipse.emf.ecore.xmi.XMLResource;
import org.eclipse.emf.ecore.xmi.impl.EcoreResourceFactoryImpl;
import org.eclipse.emf.ecore.xmi.impl.XMIResourceFactoryImpl;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/**
 * Loads UML 2 files in EMF against Eclipse's metamodel, and prints the faults of each.
 * Usage: LoadInEmf FOLDER FILE..., where FOLDER has UML.ecore and Types.ecore.
 * A FILE that is a folder has the split form of the file FILE.whole.
 */
public class LoadInEmf {
    static final String[] UML_NAMESPACES = {
        "http://www.eclipse.org/uml2/5.0.0/UML", "http://www.omg.org/spec/UML/20131001", "http://schema.omg.org/spec/UML/2.1",
        "http://www.omg.org/spec/UML/20161101",
    };
    static final EcoreFactory MAKE = EcoreFactory.eINSTANCE;
    static EPackage uml, types;

    public static void main(String[] arguments) throws Exception {
        loadMetamodel(new File(arguments[0]));
        boolean allSound = true;
        for (String file : Arrays.copyOfRange(arguments, 1, arguments.length)) {
            File given = new File(file);
            List<String> faults = given.isDirectory() ? differences(given, new File(file + ".whole")) : faults(given);
            faults.stream().limit(10).forEach(fault -> System.err.println(file + ": " + fault));
            allSound &= faults.isEmpty();
        }
        System.exit(allSound ? 0 : 1);
    }

    /** It reads local files only. */
    static ResourceSet newResourceSet() {
        ResourceSet set = new ResourceSetImpl();
        set.getResourceFactoryRegistry().getExtensionToFactoryMap().put("*", new XMIResourceFactoryImpl());
        set.getURIConverter().getURIHandlers().add(0, new URIHandlerImpl() {
            @Override public boolean canHandle(URI uri) { return !uri.isFile(); }
            @Override public InputStream createInputStream(URI uri, Map<?, ?> options) throws IOException {
                throw new IOException("not a local file: " + uri);
            }
        });
        return set;
    }

    /** Without generated classes nothing is derived, and Ecore's own classes cannot be extended. */
    static void loadMetamodel(File folder) {
        EcorePackage.eINSTANCE.eClass();
        ResourceSet set = newResourceSet();
        URI typesFile = URI.createFileURI(new File(folder, "Types.ecore").getPath());
        set.getURIConverter().getURIMap().put(URI.createURI("platform:/resource/org.eclipse.uml2.types/model/Types.ecore"), typesFile);
        set.getPackageRegistry().put("platform:/plugin/org.eclipse.emf.ecore/model/Ecore.ecore", EcorePackage.eINSTANCE);
        set.getResourceFactoryRegistry().getExtensionToFactoryMap().put("ecore", new EcoreResourceFactoryImpl());
        types = (EPackage) set.getResource(typesFile, true).getContents().get(0);
        uml = (EPackage) set.getResource(URI.createFileURI(new File(folder, "UML.ecore").getPath()), true).getContents().get(0);
        for (EClassifier classifier : uml.getEClassifiers()) {
            if (!(classifier instanceof EClass kind)) continue;
            kind.getESuperTypes().removeIf(parent -> parent.getEPackage() != uml);
            for (EStructuralFeature feature : kind.getEStructuralFeatures()) {
                if (feature.isDerived() || feature.getDefaultValueLiteral() != null) feature.setLowerBound(0);
                if (feature instanceof EAttribute && !(feature.getEType() instanceof EEnum)) {
                    String name = kind.getName().equals("LiteralUnlimitedNatural") ? "String" : typeName(feature);
                    feature.setEType(dataType(name));
                }
            }
        }
        EReference annotations = reference("eAnnotations", EcorePackage.Literals.EANNOTATION, -1);
        annotations.setContainment(true);
        metaclass("Element").getEStructuralFeatures().add(annotations);
    }

    static String typeName(EStructuralFeature feature) {
        InternalEObject type = (InternalEObject) feature.getEType();
        return type.eIsProxy() ? type.eProxyURI().fragment().replace("/", "") : feature.getEType().getName();
    }

    static EDataType dataType(String name) {
        return switch (name) {
            case "Boolean" -> EcorePackage.Literals.EBOOLEAN;
            case "Integer" -> EcorePackage.Literals.EINT;
            default -> EcorePackage.Literals.ESTRING;
        };
    }

    static EClass metaclass(String name) { return (EClass) uml.getEClassifier(name); }

    static EReference reference(String name, EClass type, int upper) {
        EReference reference = MAKE.createEReference();
        reference.setName(name);
        reference.setEType(type);
        reference.setUpperBound(upper);
        return reference;
    }

    static EPackage profile(ResourceSet set, String namespace) {
        EPackage profile = MAKE.createEPackage();
        profile.setNsURI(namespace);
        set.getPackageRegistry().put(namespace, profile);
        return profile;
    }

    static EClass stereotype(EPackage profile, String name, String... bases) {
        EClass stereotype = MAKE.createEClass();
        stereotype.setName(name);
        for (String base : bases) stereotype.getEStructuralFeatures().add(reference("base_" + base, metaclass(base), 1));
        profile.getEClassifiers().add(stereotype);
        return stereotype;
    }

    /** Does what a tool does when it defines a profile: each stereotype in the file becomes a class. */
    static void defineProfiles(ResourceSet set, File file) throws Exception {
        EPackage sysml = profile(set, "http://www.omg.org/spec/SysML/20150709/SysML");
        EPackage standard = profile(set, "http://www.omg.org/spec/UML/20131001/StandardProfile");
        EClass documentation = stereotype(profile(set, "http://schema.omg.org/spec/XMI/2.1"), "Documentation");
        documentation.getEStructuralFeatures().addAll(List.of(attribute("exporter", "String"), attribute("exporterVersion", "String")));
        set.getPackageRegistry().put("http://www.eclipse.org/papyrus/sysml/1.6/SysML/Blocks", sysml);
        set.getPackageRegistry().put("http://www.eclipse.org/uml2/5.0.0/UML/Profile/Standard", standard);
        set.getPackageRegistry().put("http://www.omg.org/spec/UML/20161101/StandardProfile", standard);
        stereotype(sysml, "Block", "Class");
        stereotype(sysml, "ValueType", "DataType");
        stereotype(standard, "Auxiliary", "Class");
        stereotype(standard, "Type", "Class");
        Element root = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(file).getDocumentElement();
        NodeList all = root.getElementsByTagName("packagedElement");
        for (int at = 0, count = all.getLength(); at < count; at++) {
            Element element = (Element) all.item(at);
            if (!element.getAttribute("xmi:type").equals("uml:Stereotype")) continue;
            String namespace = root.getAttribute("xmlns:" + nameOf((Element) element.getParentNode()));
            EPackage profile = set.getPackageRegistry().getEPackage(namespace);
            EClass stereotype = stereotype(profile == null ? profile(set, namespace) : profile, nameOf(element));
            NodeList properties = element.getElementsByTagName("ownedAttribute");
            for (int index = 0; index < properties.getLength(); index++) {
                stereotype.getEStructuralFeatures().add(tag((Element) properties.item(index)));
            }
        }
    }

    static String nameOf(Element element) {
        return element.hasAttribute("name") ? element.getAttribute("name") : element.getElementsByTagName("name").item(0).getTextContent();
    }

    static EStructuralFeature tag(Element property) {
        String type = ((Element) property.getElementsByTagName("type").item(0)).getAttribute("href").split("#")[1];
        boolean isMany = property.getElementsByTagName("upperValue").getLength() > 0;
        String name = nameOf(property);
        EStructuralFeature tag = metaclass(type) == null ? attribute(name, type) : reference(name, metaclass(type), isMany ? -1 : 1);
        tag.setUnique(!property.getAttribute("isUnique").equals("false"));
        return tag;
    }

    static EAttribute attribute(String name, String type) {
        EAttribute attribute = MAKE.createEAttribute();
        attribute.setName(name);
        attribute.setEType(dataType(type));
        return attribute;
    }

    static List<String> faults(File file) {
        ResourceSet set = newResourceSet();
        for (String namespace : UML_NAMESPACES) set.getPackageRegistry().put(namespace, uml);
        XMLResource resource = (XMLResource) set.createResource(URI.createFileURI(file.getAbsolutePath()));
        List<String> faults = new ArrayList<>();
        try {
            defineProfiles(set, file);
            resource.load(Map.of(XMLResource.OPTION_DEFER_IDREF_RESOLUTION, true));
        } catch (Exception fault) {
            String feature = fault.getCause() instanceof IllegalValueException illegal ? illegal.getFeature().getName() + ": " : "";
            return List.of(feature + fault.getMessage());
        }
        resource.getWarnings().forEach(warning -> faults.add(warning.getMessage()));
        resource.getAllContents().forEachRemaining(object -> {
            if (object.eClass().getEPackage() != EcorePackage.eINSTANCE) {
                check(object, fault -> faults.add(resource.getID(object) + ": " + fault));
            }
        });
        return faults;
    }

    /** The files of the folder, with their proxies resolved, must be the same objects and links as the whole. */
    static List<String> differences(File folder, File whole) throws Exception {
        Set<String> split = links(whole, folder.listFiles()), expected = links(whole, whole);
        List<String> faults = new ArrayList<>();
        split.stream().filter(link -> !expected.contains(link)).forEach(link -> faults.add("has " + link));
        expected.stream().filter(link -> !split.contains(link)).forEach(link -> faults.add("lacks " + link));
        return faults;
    }

    /** A line for each feature of each object that has an id, with its values in order. */
    static Set<String> links(File withProfiles, File... files) throws Exception {
        ResourceSet set = newResourceSet();
        for (String namespace : UML_NAMESPACES) set.getPackageRegistry().put(namespace, uml);
        defineProfiles(set, withProfiles);
        set.getLoadOptions().put(XMLResource.OPTION_DEFER_IDREF_RESOLUTION, true);
        List<EObject> objects = new ArrayList<>();
        for (File file : files) {
            XMLResource resource = (XMLResource) set.getResource(URI.createFileURI(file.getAbsolutePath()), true);
            EcoreUtil.<EObject>getAllContents(resource, false).forEachRemaining(object -> {
                if (resource.getID(object) != null) objects.add(object);
            });
        }
        Set<String> lines = new TreeSet<>();
        for (EObject object : objects) {
            for (EStructuralFeature feature : object.eClass().getEAllStructuralFeatures()) {
                if (feature.isDerived() || feature.isTransient() || !object.eIsSet(feature)) continue;
                // A package learns of its owner only once the owner's proxy is resolved.
                if (feature instanceof EReference reference && reference.isContainer()) continue;
                Object value = object.eGet(feature);
                List<?> values = value instanceof List<?> list ? list : Collections.singletonList(value);
                lines.add(describe(object) + " " + feature.getName() + " " + values.stream().map(LoadInEmf::describe).toList());
            }
        }
        return lines;
    }

    static String describe(Object value) {
        if (!(value instanceof InternalEObject object)) return String.valueOf(value);
        if (object.eIsProxy()) return "unresolved " + object.eProxyURI();
        return object.eClass().getName() + (object.eResource() instanceof XMLResource file ? " " + file.getID(object) : "");
    }

    static void check(EObject object, java.util.function.Consumer<String> report) {
        for (EStructuralFeature feature : object.eClass().getEAllStructuralFeatures()) {
            if (!(feature instanceof EReference) || feature.isDerived()) continue;
            Object value = object.eGet(feature, false);
            List<?> targets = value instanceof InternalEList<?> list ? list.basicList() : value == null ? List.of() : List.of(value);
            if (targets.size() < feature.getLowerBound()) report.accept("lacks " + feature.getName());
            for (Object target : targets) {
                URI link = ((InternalEObject) target).eProxyURI();
                boolean isLocal = link != null && link.trimFragment().equals(object.eResource().getURI());
                if (isLocal) target = object.eResource().getEObject(link.fragment());
                else if (link != null && !isInLibrary(link.fragment())) report.accept("refers to " + link);
                if (!feature.getEType().isInstance(target)) report.accept("has a wrong " + feature.getName());
            }
        }
    }

    /** `_0` is the metamodel or the standard profile itself. The others are SysML's profiles. */
    static boolean isInLibrary(String id) {
        return Set.of("_0", "_SysML__0", "SysML", "SysML.package_packagedElement_Blocks").contains(id)
            || types.getEClassifier(id) != null || uml.getEClassifier(id) != null;
    }
}
