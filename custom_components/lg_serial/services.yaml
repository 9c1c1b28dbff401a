send_command:
  target:
    entity:
      integration: lg_serial
      domain: media_player
  fields:
    command:
      required: true
      example: kf
      selector:
        text:
    data:
      required: true
      example: '"ff"'
      selector:
        text:
    unsafe:
      default: false
      selector:
        boolean:
