# yaml-language-server: $schema=../../../schemas/leg.schema.json
leg: COOMET
phase: 2
reference: BP1J
against: { P1: 53.0, P2: 52.6, C1: 54.4 }
adjust: none
receivers:
  BP0R: { P1: 222.6, P2: 224.4, C1: 225.8 }
  SU19: { date: 2018-05-26, P1: -30.2, P2: -28.9, C1: -28.3, REFDLY: 194.5, CABDLY: 48.2, stated: { P1: -1.3 } }
  SU31: { date: 2018-05-26, relative: true, P1: -1.8, P2: -2.3, C1: -0.7, REFDLY: 207.5, CABDLY: 143.2 }
  SUCL: { date: 2018-05-26, relative: true, P1: -1.0, P2: -0.9, C1: 0.2, REFDLY: 207.5, CABDLY: 128.2 }
