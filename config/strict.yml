# The strict policy, which is also what applies when a rule is not given: no commit may change what
# the watched terms mean unless its author runs `git owl accept`. It suits an ontology that others
# depend on, and whose changes are few and reviewed.
#
# Copy this to .git-owl.yml at the top of the repository. Each rule is deny, warn or allow.
version: 1

# Without a list, every ontology file is watched, release files included.
# ontologies:
#   - path: src/ontology/heart-edit.owl
#     own: [HEART]

# logic: dl          # or el, to count only what ELK would see
# queries: concept   # or instance or conjunctive, to count changes that show only with data
# expect:            # statements that must always follow, or never
#   holds:
#     - "'mitral valve' SubClassOf 'part of' some heart"
#   never:
#     - "'mitral valve' SubClassOf artery"

gate:
  lost: deny                # something about the watched terms no longer follows
  gained: deny              # something new follows about them
  side-effect: deny         # a class gained or lost a superclass, by no edit to it or to an own ancestor
  shape: deny               # a SHACL shape accepts other data than before
  inconsistent: deny        # the ontology now contradicts itself
  unsatisfiable: deny       # any class or property became so, new ones included
  equivalent: deny          # two named classes became equivalent without being asserted so
  thesaurus: deny           # SKOS concepts form a loop, or break a condition of SKOS
  expectation: deny         # a statement under expect.holds no longer follows, or one under expect.never does
  id-clash: deny            # a branch and its target gave one new ID to different terms
  id-reuse: deny            # an ID now has the label and definition that another term had
  undecided: deny           # the reasoner cannot tell whether the meaning changed
  removed-term: warn        # a term was deleted or renamed, not deprecated
  obsolete-term: warn       # only entailments about terms that were deprecated already are lost or gained
  obsolete-reference: warn  # a logical axiom newly refers to a deprecated term
  dangling: warn            # a term that nothing defines is used, or a replacement leads to no term in use
  import-clash: warn        # the imports hold two versions of one ontology
  missing-import: warn      # the check was made without an import
  profile: warn             # an edit is outside OWL 2 DL, so other reasoners may refuse the file
