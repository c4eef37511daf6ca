# yaml-language-server: $schema=../schemas/signals.schema.json
# Carrier frequency of each code in MHz, and the ionosphere-free combinations.
GPS:
  codes: { P1: 1575.42, P2: 1227.60, C1: 1575.42 }
  combinations: { P3: [P1, P2] }
Galileo:
  codes: { E1: 1575.42, E5a: 1176.45 }
  combinations: { E3: [E1, E5a] }
