name: Problem or new model
description: Something does not work, or your set needs a profile of its own.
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
    validations:
      required: true
