press_key:
  target:
    entity:
      integration: lg_serial
      domain: [media_player, remote]
  fields:
    key:
      required: true
      example: menu
      selector:
        select:
          translation_key: key
          custom_value: true
          mode: dropdown
          options:
            [
              power, power_on, power_off, up, down, left, right, ok, back, exit, home,
              menu, quick_menu, info, guide, input, volume_up, volume_down, mute,
              channel_up, channel_down, previous_channel, favourite, list, play, pause,
              stop, rewind, fast_forward, record, netflix, prime_video, disney_plus,
              my_apps, app, recent, live_menu, red, green, yellow, blue, "0", "1", "2",
              "3", "4", "5", "6", "7", "8", "9", dash, tv, radio, tv_radio, tv_pc,
              hdmi_1, hdmi_2, hdmi_3, hdmi_4, hdmi_dvi, av_1, av_2, component_1,
              component_2, rgb, picture_mode, sound_mode, picture, sound, av_mode,
              ratio, ratio_4_3, ratio_16_9, ratio_zoom, "3d", pip, energy_saving, sleep,
              subtitles, audio_description, sap, i_ii, simplink, auto_config, adjust,
              soccer, user_guide, text, text_option, mode, mix, time, reveal, update,
              size, hold, index,
            ]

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
