openapi: 3.0.3
info:
  title: Market
  version: '1.0'
  description: Shops, their products, orders and a wallet. The sample API of waybill.
servers:
  - url: http://127.0.0.1:4010
security:
  - bearer: []
tags:
  - { name: Login, description: Gives the token that every other operation needs. }
  - { name: Shops, description: Who sells. }
  - { name: Products, description: What a shop sells. }
  - { name: Orders, description: Products that were bought. }
  - { name: Wallet, description: The one balance of the account. }

paths:
  /login:
    post:
      operationId: login
      summary: Log in
      tags: [Login]
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Credentials' }
      responses:
        '200':
          description: A token.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Session' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthorized' }

  /shops:
    post:
      operationId: createShop
      summary: Open a shop
      tags: [Shops]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/ShopInput' }
            example: { name: Corner Books, email: books@example.com }
      responses:
        '201':
          description: The new shop.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Shop' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthorized' }
        '403': { $ref: '#/components/responses/Forbidden' }
    get:
      operationId: listShops
      summary: List shops
      tags: [Shops]
      parameters:
        - $ref: '#/components/parameters/limit'
      responses:
        '200':
          description: The shops, oldest first.
          content:
            application/json:
              schema: { type: array, items: { $ref: '#/components/schemas/Shop' } }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthorized' }

  /shops/{shopId}:
    parameters:
      - $ref: '#/components/parameters/shopId'
    get:
      operationId: getShop
      summary: Read a shop
      tags: [Shops]
      responses:
        '200':
          description: The shop.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Shop' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthorized' }
        '404': { $ref: '#/components/responses/NotFound' }
    put:
      operationId: replaceShop
      summary: Replace a shop
      tags: [Shops]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/ShopInput' }
            example: { name: Corner Books and Maps, email: maps@example.com }
      responses:
        '200':
          description: The shop as it is now.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Shop' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthorized' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
    delete:
      operationId: deleteShop
      summary: Close a shop that has no products
      tags: [Shops]
      responses:
        '204':
          description: The shop is gone.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthorized' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '409': { $ref: '#/components/responses/Conflict' }

  /shops/{shopId}/products:
    parameters:
      - $ref: '#/components/parameters/shopId'
    post:
      operationId: createProduct
      summary: Add a product
      tags: [Products]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/ProductInput' }
            example: { name: Pocket atlas, sku: MAP-0042, price: 12.5, category: books }
      responses:
        '201':
          description: The new product.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Product' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthorized' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
    get:
      operationId: listProducts
      summary: List a shop's products
      tags: [Products]
      parameters:
        - $ref: '#/components/parameters/limit'
      responses:
        '200':
          description: The products, oldest first.
          content:
            application/json:
              schema: { type: array, items: { $ref: '#/components/schemas/Product' } }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthorized' }
        '404': { $ref: '#/components/responses/NotFound' }

  /shops/{shopId}/products/{productId}:
    parameters:
      - $ref: '#/components/parameters/shopId'
      - $ref: '#/components/parameters/productId'
    get:
      operationId: getProduct
      summary: Read a product
      tags: [Products]
      responses:
        '200':
          description: The product.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Product' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthorized' }
        '404': { $ref: '#/components/responses/NotFound' }
    patch:
      operationId: updateProduct
      summary: Change a product
      tags: [Products]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/ProductChange' }
            example: { price: 9.75 }
      responses:
        '200':
          description: The product as it is now.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Product' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthorized' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
    delete:
      operationId: deleteProduct
      summary: Remove a product that no order holds
      tags: [Products]
      responses:
        '204':
          description: The product is gone.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthorized' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '409': { $ref: '#/components/responses/Conflict' }

  /orders:
    post:
      operationId: createOrder
      summary: Place an order
      tags: [Orders]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/OrderInput' }
            example: { lines: [{ productId: 1, quantity: 2 }] }
      responses:
        '201':
          description: The new order.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Order' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthorized' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
    get:
      operationId: listOrders
      summary: List orders
      tags: [Orders]
      parameters:
        - $ref: '#/components/parameters/limit'
      responses:
        '200':
          description: The orders, oldest first.
          content:
            application/json:
              schema: { type: array, items: { $ref: '#/components/schemas/Order' } }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthorized' }

  /orders/{orderId}:
    parameters:
      - $ref: '#/components/parameters/orderId'
    get:
      operationId: getOrder
      summary: Read an order
      tags: [Orders]
      responses:
        '200':
          description: The order.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Order' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthorized' }
        '404': { $ref: '#/components/responses/NotFound' }
    delete:
      operationId: deleteOrder
      summary: Cancel an order
      tags: [Orders]
      responses:
        '204':
          description: The order is gone.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthorized' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }

  /wallet:
    get:
      operationId: getWallet
      summary: Read the wallet
      tags: [Wallet]
      responses:
        '200':
          description: The wallet.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Wallet' }
        '401': { $ref: '#/components/responses/Unauthorized' }

  /wallet/deposit:
    post:
      operationId: deposit
      summary: Deposit money
      tags: [Wallet]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Transfer' }
            example: { amount: 25 }
      responses:
        '200':
          description: The wallet after the deposit.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Wallet' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthorized' }
        '403': { $ref: '#/components/responses/Forbidden' }

  /wallet/withdraw:
    post:
      operationId: withdraw
      summary: Withdraw money
      tags: [Wallet]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Transfer' }
            example: { amount: 25 }
      responses:
        '200':
          description: The wallet after the withdrawal.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Wallet' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthorized' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '409': { $ref: '#/components/responses/Conflict' }

components:
  securitySchemes:
    bearer: { type: http, scheme: bearer }

  parameters:
    shopId: { in: path, name: shopId, required: true, schema: { $ref: '#/components/schemas/Id' } }
    productId: { in: path, name: productId, required: true, schema: { $ref: '#/components/schemas/Id' } }
    orderId: { in: path, name: orderId, required: true, schema: { $ref: '#/components/schemas/Id' } }
    limit: { in: query, name: limit, schema: { type: integer, minimum: 1, maximum: 100, default: 20 } }

  responses:
    Invalid:
      description: The request breaks this document.
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Problem' }
    Unauthorized:
      description: The credentials or the token are missing or wrong.
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Problem' }
    Forbidden:
      description: This user may only read.
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Problem' }
    NotFound:
      description: No record has that id.
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Problem' }
    Conflict:
      description: The present state forbids it.
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Problem' }

  schemas:
    Id: { type: integer, minimum: 1 }
    Name: { type: string, minLength: 1, maxLength: 60 }
    Email: { type: string, format: email, maxLength: 120 }
    Sku: { type: string, pattern: '^[A-Z]{3}-[0-9]{4}$' }
    Category: { type: string, enum: [books, food, tools] }
    Money: { type: number, minimum: 0.01, maximum: 10000, description: In euros. Sums are rounded to the cent. }
    Problem:
      type: object
      required: [message]
      properties:
        message: { type: string }
      example: { message: The request was refused. }
    Credentials:
      type: object
      additionalProperties: false
      required: [username, password]
      properties:
        username: { type: string, minLength: 1, example: demo }
        password: { type: string, minLength: 1, format: password }
    Session:
      type: object
      required: [token]
      properties:
        token: { type: string }
    ShopInput:
      type: object
      additionalProperties: false
      required: [name, email]
      properties:
        name: { $ref: '#/components/schemas/Name' }
        email: { $ref: '#/components/schemas/Email' }
    Shop:
      type: object
      required: [id, name, email]
      properties:
        id: { $ref: '#/components/schemas/Id' }
        name: { $ref: '#/components/schemas/Name' }
        email: { $ref: '#/components/schemas/Email' }
      example: { id: 1, name: Harbour Tools, email: tools@example.com }
    ProductInput:
      type: object
      additionalProperties: false
      required: [name, sku, price, category]
      properties:
        name: { $ref: '#/components/schemas/Name' }
        sku: { $ref: '#/components/schemas/Sku' }
        price: { $ref: '#/components/schemas/Money' }
        category: { $ref: '#/components/schemas/Category' }
    ProductChange:
      type: object
      additionalProperties: false
      minProperties: 1
      properties:
        name: { $ref: '#/components/schemas/Name' }
        price: { $ref: '#/components/schemas/Money' }
    Product:
      type: object
      required: [id, shopId, name, sku, price, category]
      properties:
        id: { $ref: '#/components/schemas/Id' }
        shopId: { $ref: '#/components/schemas/Id' }
        name: { $ref: '#/components/schemas/Name' }
        sku: { $ref: '#/components/schemas/Sku' }
        price: { $ref: '#/components/schemas/Money' }
        category: { $ref: '#/components/schemas/Category' }
      example: { id: 1, shopId: 1, name: Claw hammer, sku: HAM-0001, price: 18, category: tools }
    Line:
      type: object
      additionalProperties: false
      required: [productId, quantity]
      properties:
        productId: { $ref: '#/components/schemas/Id' }
        quantity: { type: integer, minimum: 1, maximum: 99 }
    OrderInput:
      type: object
      additionalProperties: false
      required: [lines]
      properties:
        lines: { type: array, minItems: 1, maxItems: 10, items: { $ref: '#/components/schemas/Line' } }
    Order:
      type: object
      required: [id, lines, total, placedAt]
      properties:
        id: { $ref: '#/components/schemas/Id' }
        lines: { type: array, items: { $ref: '#/components/schemas/Line' } }
        total: { type: number }
        placedAt: { type: string, format: date-time }
      example: { id: 1, lines: [{ productId: 1, quantity: 2 }], total: 36, placedAt: '2026-01-05T09:30:00.000Z' }
    Transfer:
      type: object
      additionalProperties: false
      required: [amount]
      properties:
        amount: { $ref: '#/components/schemas/Money' }
    Wallet:
      type: object
      required: [balance, currency]
      properties:
        balance: { type: number }
        currency: { type: string, enum: [EUR] }
      example: { balance: 100, currency: EUR }
