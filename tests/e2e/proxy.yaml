# ESPHome firmware that runs as a program, with the simulator's pty as its UART.
esphome:
  name: proxy
host:
  mac_address: "06:35:69:ab:f6:79"
api:
  reboot_timeout: 0s
mdns:
  disabled: true
logger:
  level: WARN
uart:
  id: cable
  # ESPHome takes only a path of two parts.
  port: /tmp/lg-serial-proxy-tv
  baud_rate: 9600
serial_proxy:
  - uart_id: cable
    name: TV
    port_type: RS232
