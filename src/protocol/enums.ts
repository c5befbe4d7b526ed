export const ENDPOINT_TYPE = {
  free: 0,
  uart: 1,
  usb: 2,
  tcp: 4,
  tcp_server: 8,
  udp: 16,
  udp_server: 32,
  script: 64,
  wait_close: 128,
  spi: 256,
  drop: 1024,
  tls: 2048,
} as const;

export const PS_KEY = {
  mac: 1,
  ipv4_settings: 2,
  dns0_settings: 3,
  dns1_settings: 4,
  module_service: 5,
  ap_ssid: 20,
  ap_channel: 21,
  ap_pw: 22,
  ap_wifi_n: 23,
  ap_security: 24,
  client_ssid: 25,
  client_pw: 26,
  dhcps_enable: 30,
  dhcps_space: 31,
  dhcps_disable_routing: 32,
  dhcps_mask: 33,
  dhcps_leasetime: 34,
  dnss_enable: 35,
  dnss_url: 36,
  dnss_any_url: 37,
  eap_buffer_size: 38,
  tcp_client_port_range: 60,
  disable_arp_check: 61,
  eof: 65535,
} as const;

export const ADC_INPUT = { ch0: 0, ch1: 1, ch2: 2, ch3: 3, ch4: 4, ch5: 5, ch6: 6, ch7: 7, vdddiv3: 9 } as const;
export const GPIO_MODE = { disabled: 0, input: 1, input_pull: 2, input_pull_filter: 3, push_pull: 4 } as const;
export const GPIO_PORT = { a: 0, b: 1, c: 2, d: 3, e: 4, f: 5 } as const;
export const GPIO_TRIGGER = { disabled: 0, rising: 1, falling: 2, both: 3 } as const;
export const EAP_TYPE = { none: 0, tls: 1, peap: 2, mschapv2: 3 } as const;
export const POWER_STATE = { state_0: 0, state_1: 1, state_2: 2, state_3: 3, state_4: 4 } as const;
export const X509_STORE = { flash: 0, ram: 1 } as const;
export const X509_TYPE = { ca: 0, user: 1 } as const;

// The manual lists these values beside their fields and gives them no names.
export const OPERATING_MODE = { client: 1, access_point: 2, wifi_direct: 4 } as const;
export const AP_SECURITY = { open: 0, wpa: 1, wpa2: 2, wep: 3 } as const;
export const SCAN_FLAG = { secured: 1, wps: 2, enterprise: 4, hidden: 8 } as const;
