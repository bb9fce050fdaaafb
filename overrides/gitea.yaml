# yaml-language-server: $schema=../schemas/overrides.schema.json
# For Gitea 1.25, with an administrator's token. Pass it beside the file that `waybill learn` writes.
actors:
  reader: &new-user # the administrator makes each one for this run, with a password that nobody knows
    auth: { basic: '{{name}}:{{password}}' }
    login:
      - operation: adminCreateUser
        as: default
        body: { $.password: '{{$guid}}', $.must_change_password: false }
        capture: { name: $.login, password: 'request:$.password' }
  stranger: *new-user

overrides:
  - { operation: createCurrentUserRepo, body: { $.private: true, $.auto_init: true, $.default_branch: main } }
  - operation: repoCreatePullRequest # each pull request needs a branch of its own, with a commit on it
    needs:
      - { operation: repoCreateBranch, capture: { branch: $.name } }
      - { operation: repoCreateFile, body: { $.branch: '{{branch}}' }, capture: { file: $.content.path } }
    body: { $.head: '{{branch}}', $.base: main }
  - { operation: repoMergePullRequest, retry: { for: 20s } } # Gitea first looks for conflicts

scenarios:
  - name: A pull request goes from branch to merge
    steps:
      - { operation: repoCreatePullRequest, expect: { body: { $.state: open, $.merged: false } } }
      - { operation: repoGetPullRequestFiles, expect: { body: { '$[*].filename': '{{file}}' } } }
      - { operation: repoMergePullRequest, body: { $.Do: merge }, retry: { for: 20s } }
      - { operation: repoGetPullRequest, expect: { body: { $.state: closed, $.merged: true } } }
      - { operation: repoGetContents, path: { filepath: '{{file}}' }, query: { ref: main } }

access:
  - as: reader
    operation: &reads [repoGet, repoListBranches, issueListIssues, repoGetPullRequest]
    expect: 2XX
    needs: &invitation
      - { operation: repoAddCollaborator, path: { collaborator: '{{reader.name}}' }, body: { $.permission: read } }
  - as: reader
    operation: &writes [repoEdit, repoDelete, repoCreateBranch, repoCreateFile, repoEditPullRequest]
    expect: 403
    needs: *invitation
  - { as: stranger, operation: *reads, expect: 404 }
  - { as: stranger, operation: *writes, expect: 404 }
