import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.locks.LockSupport;
import org.semanticweb.HermiT.Configuration;
import org.semanticweb.HermiT.Reasoner;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.functional.parser.OWLFunctionalSyntaxOWLParser;
import org.semanticweb.owlapi.io.StringDocumentSource;
import org.semanticweb.owlapi.model.*;

/**
 * Puts questions to HermiT for as long as lines come in. A line is a whole ontology, which replaces
 * the last and is asked whether it is consistent, or an axiom, which is asked whether it follows.
 * Each gets a line back: yes, no, or unknown if HermiT is slow or fails.
 */
public class Oracle {
  private static final long MILLISECONDS = 1_000;

  private final OWLOntologyManager manager = OWLManager.createOWLOntologyManager();
  private final OWLDataFactory factory = manager.getOWLDataFactory();
  private OWLOntology ontology;
  private boolean isUsable;
  private volatile Reasoner reasoner;
  private volatile long deadline = Long.MAX_VALUE;

  public static void main(String[] arguments) throws IOException {
    Oracle oracle = new Oracle();
    Thread watchdog = new Thread(oracle::watch);
    watchdog.setDaemon(true);
    watchdog.start();
    BufferedReader lines = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = lines.readLine(); line != null; line = lines.readLine()) {
      oracle.deadline = System.currentTimeMillis() + MILLISECONDS;
      try {
        boolean holds = line.startsWith("Prefix") ? oracle.load(line) : oracle.ask(line);
        System.out.println("answer " + (holds ? "yes" : "no"));
      } catch (OWLException | RuntimeException | StackOverflowError failure) {
        // A reasoner that was interrupted may be left in any state.
        oracle.reasoner = null;
        System.out.println("answer unknown");
      }
    }
  }

  /** HermiT's own time limit starts a thread for each reasoner, and does not always fire. */
  private void watch() {
    while (true) {
      LockSupport.parkNanos(50_000_000);
      Reasoner running = reasoner;
      if (running != null && System.currentTimeMillis() > deadline) running.interrupt();
    }
  }

  private OWLOntology parse(String text) throws OWLException {
    OWLOntology parsed = manager.createOntology();
    try {
      new OWLFunctionalSyntaxOWLParser()
          .parse(new StringDocumentSource(text), parsed, new OWLOntologyLoaderConfiguration());
    } catch (Exception failure) {
      manager.removeOntology(parsed);
      throw new IllegalArgumentException(failure);
    }
    return parsed;
  }

  private boolean load(String text) throws OWLException {
    if (ontology != null) manager.removeOntology(ontology);
    ontology = null;
    reasoner = null;
    isUsable = false;
    ontology = parse(text);
    boolean isConsistent = reasoner().isConsistent();
    isUsable = true;
    return isConsistent;
  }

  private Reasoner reasoner() {
    if (reasoner == null) reasoner = new Reasoner(new Configuration(), ontology);
    return reasoner;
  }

  private boolean ask(String text) throws OWLException {
    if (!isUsable) throw new IllegalStateException("HermiT gave up on the ontology");
    OWLOntology holder = parse("Prefix(:=<http://example.org/>) Ontology(" + text + ")");
    OWLAxiom axiom = holder.getLogicalAxioms().iterator().next();
    manager.removeOntology(holder);
    return !reasoner().isConsistent() || follows(axiom);
  }

  /** HermiT's test of satisfiability is more trustworthy than its shortcuts for other questions. */
  private boolean follows(OWLAxiom axiom) {
    if (axiom instanceof OWLSubClassOfAxiom inclusion) {
      OWLClassExpression outside = factory.getOWLObjectComplementOf(inclusion.getSuperClass());
      return !reasoner().isSatisfiable(factory.getOWLObjectIntersectionOf(inclusion.getSubClass(), outside));
    } else if (axiom instanceof OWLSubClassOfAxiomShortCut single) {
      return follows(single.asOWLSubClassOfAxiom());
    } else if (axiom instanceof OWLSubClassOfAxiomSetShortCut several) {
      return several.asOWLSubClassOfAxioms().stream().allMatch(this::follows);
    } else if (axiom instanceof OWLDisjointUnionAxiom union) {
      return follows(union.getOWLEquivalentClassesAxiom())
          && (union.getClassExpressions().size() < 2 || follows(union.getOWLDisjointClassesAxiom()));
    }
    return reasoner().isEntailed(axiom);
  }
}
