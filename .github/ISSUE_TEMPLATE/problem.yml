name: Report on a set
description: It works, something does not, or your set needs a model of its own.
body:
  - type: input
    id: model
    attributes:
      label: Model
      description: As printed on the label on the back of the set.
    validations:
      required: true
  - type: input
    id: connection
    attributes:
      label: Connection
      description: The adapter or bridge, and the socket on the set.
  - type: textarea
    id: problem
    attributes:
      label: What did you do, what did you expect, and what happened?
      description: '"It works" is a welcome report too. Say so if any value is shown wrongly.'
    validations:
      required: true
  - type: textarea
    id: diagnostics
    attributes:
      label: Diagnostics
      description: >-
        With the set on, repeat the problem. Then open its device page, choose
        "Download diagnostics", and drop the file here. It holds no keys,
        passwords or serial numbers. If set-up fails, choose "Use the set anyway" first.
        The file becomes a simulated copy of your set, which the tests replay from then on.
    validations:
      required: true
