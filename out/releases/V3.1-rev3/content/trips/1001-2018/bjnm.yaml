# yaml-language-server: $schema=../../../schemas/interim.schema.json
# Recovered from the previous values that the BIPM published for 1001-2020.
interim: 1105-2020
why: Its set-up was changed, and NIM kept it calibrated by transfer.
receivers:
  BJNM: { P1: 69.2, P2: 76.4, C1: 70.8 }
