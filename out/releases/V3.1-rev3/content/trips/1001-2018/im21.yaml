# yaml-language-server: $schema=../../../schemas/interim.schema.json
# Recovered from the previous values that the BIPM published for 1001-2020.
interim: 1102-2020
why: Its set-up was changed, and NIM kept it calibrated by transfer.
receivers:
  IM21: { P1: -38.8, P2: -43.6, C1: -37.9 }
