blueprint:
  name: "LG Serial: iPhone remote"
  description: >-
    Passes the keys of the Apple TV Remote in Control Centre on to an LG set
    that is exposed to HomeKit.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    media_player:
      name: TV
      description: The media player that is exposed to HomeKit.
      selector:
        entity:
          filter:
            integration: lg_serial
            domain: media_player
    remote:
      name: Remote
      description: The remote of the same set.
      selector:
        entity:
          filter:
            integration: lg_serial
            domain: remote

mode: queued
max: 25

triggers:
  - trigger: event
    event_type: homekit_tv_remote_key_pressed
    event_data:
      entity_id: !input media_player

# HomeKit sends play/pause to the media player by itself.
variables:
  lg_keys:
    arrow_up: up
    arrow_down: down
    arrow_left: left
    arrow_right: right
    select: ok
    back: back
    exit: exit
    information: info
    rewind: rewind
    fast_forward: fast_forward
    next_track: channel_up
    previous_track: channel_down

conditions:
  - "{{ trigger.event.data.key_name in lg_keys }}"

actions:
  - action: remote.send_command
    target:
      entity_id: !input remote
    data:
      command: "{{ lg_keys[trigger.event.data.key_name] }}"
