# yaml-language-server: $schema=../schemas/overrides.schema.json
# For examples/sample-api. Order, ids and clean-up are inferred; this is what the spec cannot tell.

setup:
  - operation: login
    body: { $.password: '{{password}}' } # from the environment, or --env-var password=...
    capture: { auth_bearer: $.token } # the credential of the security scheme named `bearer`

actors:
  reader:
    login:
      - name: Log in as reader
        operation: login
        body: { $.username: reader, $.password: '{{password}}' }
        capture: { auth_bearer: $.token }

access:
  - { as: reader, operation: [listShops, getShop, getWallet], expect: 200 }
  - { as: reader, operation: [createShop, replaceShop, deleteShop, deleteOrder], expect: 403 }

overrides:
  - operation: createOrder
    case: 1
    expect:
      body: { $.total: { exclusiveMinimum: 0 } }

  - operation: deposit
    skip: it cannot be undone, so only the scenarios send it, where a fixture puts the balance back

scenarios:
  - name: An amount under 0.01 is refused
    fixture: five-euros
    steps:
      - { operation: deposit, body: { $.amount: 0.009 }, expect: { status: 400 } }
      - { operation: getWallet, expect: { body: { $.balance: 5 } } }

  - name: A deposit raises the balance by its amount
    case: 2
    fixture: five-euros
    steps:
      - { operation: getWallet, capture: { before: $.balance } }
      - operation: deposit
        body: { $.amount: 10.25 }
        expect: { that: body.balance === vars.before + request.body.amount }
      - { operation: getWallet, expect: { body: { $.balance: 15.25 } } }

  - name: The wallet cannot be overdrawn
    fixture: five-euros
    steps:
      - { operation: withdraw, body: { $.amount: 5.01 }, expect: { status: 409 } }
      - { operation: withdraw, name: Withdraw it all, body: { $.amount: 5 }, expect: { body: { $.balance: 0 } } }

invariants:
  - name: The balance is never negative
    body: { $..balance: { minimum: 0 } }

fixtures:
  five-euros: # /seed/wallet is not in the spec, so its steps are plain requests
    setup:
      - { name: Note the balance, operation: getWallet, capture: { savings: $.balance } }
      - name: Set the balance to 5
        request: { method: PUT, url: /seed/wallet, body: { balance: 5 } }
        headers: { Authorization: 'Bearer {{auth_bearer}}' }
    teardown:
      - name: Put the balance back
        request: { method: PUT, url: /seed/wallet, body: { balance: '{{savings}}' } }
        headers: { Authorization: 'Bearer {{auth_bearer}}' }
