# openapi.rs adds the schemas of the problems, and makes those of the bodies from `x-keys`.
openapi: 3.1.0
info:
  title: Shakedown
  description: Plans vehicle routes. A request can name no file and no URL. Times in our own documents are minutes since midnight.
security: [{}, {token: []}]
paths:
  /v1/solve:
    post:
      operationId: solve
      summary: Search for the cheapest plan
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Solve"}}}}
      responses: &plan
        "200": {description: The plan, content: {application/json: {schema: {$ref: "#/components/schemas/Plan"}}}}
        default: &error {$ref: "#/components/responses/Refusal"}
  /v1/check:
    post:
      operationId: check
      summary: Price a plan from scratch, and list the rules that it breaks under `violations`
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Check"}}}}
      responses: *plan
  /v1/propose:
    post:
      operationId: propose
      summary: Find the cheapest appointments that an order could be offered
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Propose"}}}}
      responses:
        "200": {description: The proposals, content: {application/json: {schema: {$ref: "#/components/schemas/Proposals"}}}}
        default: *error
  /: &vroom
    post:
      summary: Solve VROOM's input
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/VroomInput"}}}}
      responses:
        "200": {description: VROOM's output, content: {application/json: {schema: {$ref: "#/components/schemas/VroomOutput"}}}}
        default: *error
  /optimization: *vroom
  /vroom/v0: *vroom
  /health:
    get:
      operationId: health
      summary: Whether the service is up
      security: []
      responses: {"200": {description: It is}}
  /openapi.json:
    get:
      operationId: describe
      summary: This description
      security: []
      responses: {"200": {description: The description}}
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: Needed if the service was started with SHAKEDOWN_TOKEN}
  responses:
    Refusal:
      description: >-
        400 for bad input, 401 without the token, 408 for a slow body, 413 for too large a request, 415 for a compressed one,
        500 for a fault of the service, 502 if its road server fails, and 503 with Retry-After if it is busy or closing
      content: {application/json: {schema: {$ref: "#/components/schemas/Refusal"}}}
  schemas:
    Refusal:
      type: object
      required: [error, path, cause, mistakes]
      properties:
        error: {type: string, description: "All mistakes, a line each"}
        path: &path {type: string, description: "Such as problem.customers[3].window, and empty for the request as a whole"}
        cause: &text {type: string}
        mistakes: {type: array, items: {type: object, properties: {path: *path, cause: *text}}}
        code: {type: integer, description: "On VROOM's routes: 1 for the service, 2 for bad input, 3 for the road server, 4 for size"}
    Plan:
      type: object
      description: The JSON plan. Of one that is sent, only who visits whom and what has happened is read
      required: [routes]
      properties:
        cost: {type: object, description: The total and its terms, additionalProperties: &number {type: number}}
        routes:
          type: array
          items:
            type: object
            required: [vehicle, stops]
            properties:
              day: &day {type: string, format: date}
              vehicle: &name {$ref: "#/components/schemas/Name"}
              start: *number
              end: *number
              stops:
                type: array
                items: {type: object, required: [customer], properties: {customer: *name, arrival: *number, start: *number, departure: *number}}
        unserved: {type: array, items: {type: object, properties: {customer: *name, reason: *text, message: *text}}}
        violations: {type: array, items: {type: object, properties: {rule: *text, message: *text}}}
        changes: {type: object, description: How it differs from the initial plan, additionalProperties: {type: array, items: *name}}
        at_risk: {type: array, description: The promises that the last plan would break, items: {type: object}}
        warnings: &warnings {type: array, items: *text}
    Proposals:
      type: object
      required: [proposals]
      properties:
        proposals:
          type: array
          items:
            type: object
            properties: {day: *day, window: {type: array, items: *number}, vehicle: *name, extra_cost: *number}
        reason: {type: string, description: Why there is none}
        message: *text
        warnings: *warnings
    VroomOutput:
      type: object
      required: [code, summary, unassigned, routes]
      properties:
        code: {const: 0}
        summary: {type: object}
        unassigned: {type: array, items: {type: object, properties: {id: {type: integer}, type: *text, reason: *text, message: *text}}}
        routes: {type: array, items: {type: object}}
        warnings: *warnings
x-keys:
  problem: {$ref: "#/components/schemas/Problem"}
  plan: &given {$ref: "#/components/schemas/Plan"}
  initial: *given
  time_limit: {type: [number, string], minimum: 0, description: Seconds}
  iterations: {type: integer, minimum: 0, description: "Alone, it gives the same plan each time"}
  seed: {type: integer, minimum: 0, default: 1}
  threads: {type: integer, minimum: 1, description: No more are used than the service gives a solve}
  config: {type: string, description: The name of a built-in schedule}
  stability: {type: number, minimum: 0, description: The price of moving a customer from its route in the initial plan}
  customer: *name
  window: {type: [string, number], default: 2h, description: The width of an appointment}
  top: {type: integer, minimum: 1, maximum: 1000, default: 5}
  from: {type: string, format: date, description: The first day of the horizon}
  now: {type: string, description: "The present, like 2027-03-01 11:00"}
  "off": {type: array, items: *name, description: The vehicles that are out for the rest of the day}
  status:
    type: array
    items:
      type: object
      additionalProperties: false
      required: [customer, status]
      properties: {customer: *name, status: {enum: [done, failed]}, day: *day, time: &time {$ref: "#/components/schemas/Time"}, departure: *time}
