# A policy for busy editors. Editing a term is taken to mean that its meaning should change, along
# with that of the terms below it. Only what an editor is unlikely to have foreseen is blocked.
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
  # What the edits look meant to do. The pull-request comment still shows it.
  lost: allow
  gained: allow

  # The reasoner moved a class, and no edit to it or to an own ancestor is the cause.
  side-effect: deny

  # Harm, which is nearly always a mistake.
  inconsistent: deny
  unsatisfiable: deny
  equivalent: deny
  thesaurus: deny
  expectation: deny
  id-clash: deny
  id-reuse: deny

  # Worth a look, but no reason to stop. So an edit that the reasoner cannot vouch for goes through.
  undecided: warn
  shape: warn
  removed-term: warn
  obsolete-term: warn
  obsolete-reference: warn
  dangling: warn
  missing-import: warn
  import-clash: warn
  profile: warn
