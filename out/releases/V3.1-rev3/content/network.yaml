# yaml-language-server: $schema=../schemas/network.schema.json
# Laboratories and their receivers. A receiver keeps one name here for life;
# `aka` lists the other names under which a leg may report it.
laboratories:
  BIPM: { receivers: [BP0R, BP1J, BP21] }
  TL: { region: APMP, group: 1, receivers: [TWTF, TLT1, TLT2, TLT3, TLT4, TLT5] }
  NICT: { region: APMP, group: 1, receivers: [NC02, SEPA, NC01, NC5G, NC4C, NC4S, NC5S] }
  NIM: { region: APMP, group: 1, receivers: [IMEJ, IMEU, BJNM, IMEL, IM15, IM20, IM21, TF10, TF11] }
  NTSC: { region: APMP, group: 2, receivers: [NTP1, NTP2, NTP3] }
  SU: { region: COOMET, group: 1, receivers: [SU19, SU31, SUCL] }
  OP: { region: EURAMET, group: 1, receivers: [OPMT, OPM7, OPM8, OPM9, OP71] }
  PTB: { region: EURAMET, group: 1, receivers: [PTBB, PTBG, PT07, PT09, PT10] }
  ROA: { region: EURAMET, group: 1, receivers: [RO_4, RO_5, RO_6, RO_7, RO_8, RO_9, RO10] }
  NIST: { region: SIM, group: 1, receivers: [NIST, NIS3, NIS4, NISS, NISG] }
  USNO: { region: SIM, group: 1, receivers: [USN6, USN7, USN8] }
aka:
  TWTF: [TLT0]
  IMEJ: [IM06]
  IMEU: [IM03]
  BJNM: [IM05]
  IMEL: [IM12]
  OPMT: [OP02]
  PTBB: [PT02]
  PTBG: [PT03]
