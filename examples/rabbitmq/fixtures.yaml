# yaml-language-server: $schema=../../schemas/overrides.schema.json
fixtures:
  one-order:
    setup:
      - name: Place an order
        request: { method: POST, url: /orders, body: { total: 20 } }
        capture: { orderId: $.id }
    teardown: &forget
      - name: Delete the order
        request: { method: DELETE, url: '/orders/{{orderId}}' }

  # For a test that places the order itself.
  forget-order:
    teardown: *forget
