# yaml-language-server: $schema=../../schemas/tests.schema.json
title: Order service

schema:
  definitions:
    Order:
      type: object
      required: [id, total, status]
      properties:
        id: { type: string, format: uuid }
        total: { type: number, exclusiveMinimum: 0 }
        status: { enum: [open, paid] }

specs:
  # HTTP → reply
  - title: Shows an order
    fixture: one-order
    url: /orders/{{orderId}}
    expected:
      status: 200
      headers: { Content-Type: application/json }
      body: { $ref: '#/schema/definitions/Order' }

  # HTTP → message
  - title: Announces a new order
    fixture: forget-order
    method: post
    url: /orders
    body: { total: 12.5 }
    capture: { orderId: $.id }
    expected:
      immediateResponse: { status: 201 }
      asyncResponse:
        type: rabbit
        exchange: shop
        routingKey: order.placed
        within: 3s
        body:
          $ref: '#/schema/definitions/Order'
          properties: { id: { const: '{{orderId}}' } }

  # message → message
  - title: Marks an order as paid
    fixture: one-order
    type: rabbit
    exchange: shop
    routingKey: payment.received
    body: { orderId: '{{orderId}}' }
    expected:
      asyncResponse:
        type: rabbit
        exchange: shop
        routingKey: order.paid
        within: 3s
        body:
          $ref: '#/schema/definitions/Order'
          properties: { id: { const: '{{orderId}}' }, status: { const: paid } }
