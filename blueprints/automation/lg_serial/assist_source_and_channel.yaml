blueprint:
  name: "LG Serial: Assist sentences for inputs and channels"
  description: >-
    Adds "switch the TV to HDMI 2" and "switch the TV to channel 5" to Assist,
    which has no such sentences of its own. A favourite's name works in place of
    either. A set that is off is turned on first.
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
    sentences:
      name: Sentences
      description: >-
        {choice} stands for an input, a favourite, or "channel" and a number.
        With several sets, give each its own name in place of "TV".
      default:
        - "(switch|change|tune) [the] TV to {choice}"
      selector:
        text:
          multiple: true

mode: queued

triggers:
  - trigger: conversation
    command: !input sentences

actions:
  - variables:
      player: !input media_player
      listing: {}
  - alias: Fetch the favourites, if there are any
    if: "{{ state_attr(player, 'supported_features') | bitwise_and(131072) > 0 }}"
    then:
      - action: media_player.browse_media
        target:
          entity_id: !input media_player
        response_variable: listing
  - variables:
      # Either [], ['source', name] or ['channel', number or favourite].
      found: >-
        {% macro plain(text) -%}
          {{ text | lower | regex_replace('\\bone\\b', '1') | regex_replace('\\btwo\\b', '2')
             | regex_replace('\\bthree\\b', '3') | regex_replace('\\bfour\\b', '4')
             | regex_replace('[\\s_.-]', '') }}
        {%- endmacro %}
        {% set said = trigger.slots.choice | trim %}
        {% set bare = said | regex_replace('(?i)^channel\\s+', '') %}
        {% set number = bare | regex_replace('(?i)\\s*(dash|dot|point|\\.)\\s*', '-') %}
        {% set result = namespace(value=[]) %}
        {% if number is match('[0-9]+([ -]+[0-9]+)?$') %}
          {% set result.value = ['channel', number] %}
        {% endif %}
        {% for item in (listing[player].children if listing else []) %}
          {% if plain(item.title) in (plain(said), plain(bare)) %}
            {% set result.value = ['channel', item.title] %}
          {% endif %}
        {% endfor %}
        {% for name in state_attr(player, 'source_list') if plain(name) == plain(said) %}
          {% set result.value = ['source', name] %}
        {% endfor %}
        {{ result.value }}
  - if: "{{ not found or is_state(player, 'unavailable') }}"
    then:
      - set_conversation_response: >-
          {{ 'The TV cannot be reached' if found
             else 'The TV has no input or channel called ' ~ trigger.slots.choice }}
      - stop: Nothing to switch to
  # Assist says "Done" if an automation ends in an error, so this one must not.
  - set_conversation_response: "The TV did not switch to {{ found[1] }}"
  - continue_on_error: true
    sequence:
      - if: "{{ is_state(player, 'off') }}"
        then:
          - action: media_player.turn_on
            target:
              entity_id: !input media_player
      - if: "{{ found[0] == 'source' }}"
        then:
          - action: media_player.select_source
            target:
              entity_id: !input media_player
            data:
              source: "{{ found[1] }}"
        else:
          - action: media_player.play_media
            target:
              entity_id: !input media_player
            data:
              media_content_type: channel
              media_content_id: "{{ found[1] }}"
      - set_conversation_response: "Switched to {{ found[1] }}"
