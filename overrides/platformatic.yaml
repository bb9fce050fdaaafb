# yaml-language-server: $schema=../schemas/overrides.schema.json
# Platformatic DB with the tables authors, books and reviews. Order, ids and clean-up are inferred.

overrides:
  # Bulk updates are skipped until they are named. Their filter is inferred: it picks the run's own row.
  - operation: [updateAuthors, updateBooks, updateReviews]
