# yaml-language-server: $schema=../schemas/signals.schema.json
# Carrier frequency of each code in MHz, and the ionosphere-free combinations.
# `aka` lists the other names under which a table of results may give a code.
GPS:
  codes: { P1: 1575.42, P2: 1227.60, C1: 1575.42 }
  combinations: { P3: [P1, P2] }
  aka: { P1: [C1W, C1P, L1P], P2: [C2W, C2P, L2P], C1: [C1C, C/A, L1 C/A, L1C] }
Galileo:
  codes: { E1: 1575.42, E5a: 1176.45 }
  combinations: { E3: [E1, E5a] }
  aka: { E1: [C1C, C1X, C1B], E5a: [C5Q, C5X, C5I] }
