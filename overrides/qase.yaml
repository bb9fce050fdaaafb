# yaml-language-server: $schema=../schemas/overrides.schema.json
# Qase's own API, in its 2023 form and today's. The project, suite and case of Setup, the plan's case and id, and the
# removal of the project are all inferred. For a smoke test of plans alone:
#
#   waybill run --spec api.yaml --overrides overrides/qase.yaml --only plans \
#     --base-url https://api.qase.io/v1 --auth TokenAuth="$QASE_TOKEN"

overrides:
  - operation: create-plan
    body: { $.title: Smoke plan }
  - operation: get-plan
    expect:
      body:
        $.status: true
        $.result.title: Smoke plan
        $.result.cases: { minItems: 1, maxItems: 1 }
  - operation: update-plan
    expect: { body: { $.status: true } }
  - operation: delete-plan
    expect: { body: { $.status: true } }

  # These change who can see a project, and need a member of the workspace.
  - operation: [grant-access-to-project, revoke-access-to-project]
    skip: needs the id of a member
  # The spec cannot tell Qase's query language.
  - operation: search
    query: { query: entity = "case" }
