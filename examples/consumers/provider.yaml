# yaml-language-server: $schema=../../schemas/overrides.schema.json
# The provider's part: it runs around each contract, and what it captures replaces the contract's own values.

setup:
  - name: Log in
    request: { method: POST, url: /login, body: { username: demo, password: '{{password}}' } }
    capture: { token: $.token }
  - name: Open a shop
    request:
      method: POST
      url: /shops
      headers: { Authorization: 'Bearer {{token}}' }
      body: { name: Contract Tools, email: contracts@example.com }
    capture: { shopId: $.id }
  - name: Add a product
    request:
      method: POST
      url: /shops/{{shopId}}/products
      headers: { Authorization: 'Bearer {{token}}' }
      body: { name: Spirit level, sku: LEV-0001, price: 7.5, category: tools }
    capture: { productId: $.id }

teardown:
  - name: Remove the product
    request:
      method: DELETE
      url: /shops/{{shopId}}/products/{{productId}}
      headers: { Authorization: 'Bearer {{token}}' }
  - name: Close the shop
    request:
      method: DELETE
      url: /shops/{{shopId}}
      headers: { Authorization: 'Bearer {{token}}' }
