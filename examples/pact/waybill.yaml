# The provider's settings. The spec is named here because the flag --spec is for a service behind a gateway:
# it leaves out the routes that the spec lacks, so removing a route would break a consumer unnoticed.
spec: ../sample-api/openapi.yaml
overrides: states.yaml
