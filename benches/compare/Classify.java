import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import org.obolibrary.robot.IOHelper;
import org.semanticweb.elk.owlapi.ElkReasonerFactory;
import org.semanticweb.owlapi.reasoner.InferenceType;
import org.semanticweb.owlapi.reasoner.OWLReasoner;
import org.slf4j.LoggerFactory;

/** Loads one ontology, through the catalog beside it, and classifies it with ELK. */
public final class Classify {
  public static void main(String[] args) throws Exception {
    ((Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME)).setLevel(Level.ERROR);
    OWLReasoner reasoner =
        new ElkReasonerFactory().createReasoner(new IOHelper().loadOntology(args[0]));
    reasoner.precomputeInferences(InferenceType.CLASS_HIERARCHY);
    reasoner.dispose();
  }
}
