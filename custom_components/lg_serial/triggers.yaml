turn_on:
  target:
    entity:
      integration: lg_serial
      domain: media_player
