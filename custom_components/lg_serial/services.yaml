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

join_wall:
  fields:
    displays:
      required: true
      selector:
        entity:
          multiple: true
          reorder: true
          filter:
            integration: lg_serial
            domain: media_player
    columns:
      required: true
      example: 2
      selector:
        number:
          min: 1
          max: 15
          mode: box
    natural:
      default: false
      selector:
        boolean:

leave_wall:
  target:
    entity:
      integration: lg_serial
      domain: media_player
