# yaml-language-server: $schema=../../schemas/overrides.schema.json
# The provider's side: how the sample API logs in, and gets into each state that a pact names.

setup:
  - operation: login
    body: { $.password: '{{password}}' }
    capture: { auth_bearer: $.token }

fixtures:
  a shop sells a product: # `category` is the state's parameter; `shop` and `product` fill the pact's paths
    setup:
      - { operation: createShop, capture: { shop: $.id } }
      - operation: createProduct
        path: { shopId: '{{shop}}' }
        body: { $.category: '{{category}}' }
        capture: { product: $.id }
    teardown:
      - { operation: deleteProduct, path: { shopId: '{{shop}}', productId: '{{product}}' } }
      - { operation: deleteShop, path: { shopId: '{{shop}}' } }
