import java.nio.file.*;
import java.util.*;
import org.eclipse.emf.common.util.*;
import org.eclipse.emf.ecore.*;
import org.eclipse.emf.ecore.resource.Resource;
import org.eclipse.emf.ecore.util.*;
import org.eclipse.ocl.ecore.delegate.OCLDelegateDomain;

/**
 * Diagnose MODEL.ecore [POPULATION] : prints each fault that EMF's Diagnostician finds in the model, and then in the
 * instances. It sees no OCL but that in the model, which it reaches through the delegates.
 */
public class Diagnose {
  public static void main(String[] arguments) throws Exception {
    OCLDelegateDomain.initialize(null);
    Metamodel model = new Metamodel(arguments[0]);
    for (EPackage one : model.packages) print("model", Diagnostician.INSTANCE.validate(one));
    if (arguments.length < 2) return;

    Population population = new Population(model, Files.readString(Path.of(arguments[1])));
    Resource resource = model.resources.createResource(URI.createURI("population.xmi"));
    for (Population.Subject subject : population.subjects) {
      if (subject.type() instanceof EClass && subject.value() instanceof EObject object && object.eContainer() == null) {
        resource.getContents().add(object);
      }
    }
    population.instances.forEach((id, object) -> print(id, Diagnostician.INSTANCE.validate(object)));
  }

  private static void print(String place, Diagnostic parent) {
    for (Diagnostic fault : parent.getChildren()) {
      System.out.println(place + (fault.getSeverity() < Diagnostic.ERROR ? " warning: " : " error: ") + fault.getMessage());
      print(place, fault);
    }
  }
}
