blueprint:
  name: "LG Serial: Apply when the set is on"
  description: >-
    A set in standby takes no settings, and it keeps a separate picture for each
    input. This runs your actions now if the set is on, and again at each start
    and each change of input. Use it for a lock at bedtime, or for a backlight
    that follows the daylight.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    media_player:
      name: TV
      selector:
        entity:
          filter:
            integration: lg_serial
            domain: media_player
    actions:
      name: Actions
      description: >-
        They may run more than once for one start, so set values and do not
        toggle them or press keys.
      selector:
        action:
    triggers:
      name: Also apply when
      description: For example at bedtime, or when the sun sets.
      default: []
      selector:
        trigger:
    conditions:
      name: Only if
      description: For example between bedtime and the morning.
      default: []
      selector:
        condition:

# If the input changes while the actions run, they begin again for the new input.
mode: restart

triggers:
  - alias: The set has been found on
    trigger: state
    entity_id: !input media_player
    to: "on"
  - alias: The set has finished starting
    trigger: state
    entity_id: !input media_player
    attribute: starting
  - alias: The input has changed
    trigger: state
    entity_id: !input media_player
    attribute: source
  - alias: Home Assistant has started
    trigger: homeassistant
    event: start
  - alias: An automation has been saved, which may be this one
    trigger: event
    event_type: automation_reloaded
  - triggers: !input triggers

variables:
  player: !input media_player

conditions:
  - alias: The set is on and takes commands
    condition: template
    value_template: "{{ is_state(player, 'on') and not state_attr(player, 'starting') }}"
  - and: !input conditions

actions: !input actions
