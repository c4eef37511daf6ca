# yaml-language-server: $schema=../../../schemas/leg.schema.json
# Intermediate results, recovered from the published final values by adding back the published correction.
leg: EURAMET
phase: 2
reference: BP0R
against: { P1: 222.55, P2: 224.79, C1: 225.8 }
adjust: { legs: [APMP, EURAMET], estimator: mean }
receivers:
  BP1J: { date: 2016.9, P1: 53.1, P2: 53.0, C1: 54.5 }
  RO_5:
    date: 2016.8
    relative: true
    P1: 0.0
    P2: 0.5
    C1: 1.6
    REFDLY: 0.0
    CABDLY: 0.0
    previous: { entered: [P1, P2] }
    stated: { P3: -0.7 }
  RO_6:
    date: 2016.8
    P1: 49.7
    P2: 48.9
    C1: 51.1
    REFDLY: 234.4
    CABDLY: 66.7
    previous:
      step: { P1: -4.8, P2: -3.6 }
      only: [P1, P2]
      why: New firmware on MJD 57582 shifted its delays (reported by ROA).
    stated: { P2: 0.4 }
  RO_7:
    date: 2016.8
    P1: 55.0
    P2: 54.2
    C1: 56.3
    REFDLY: 194.6
    CABDLY: 81.9
    unrelated: The BIPM’s V3.1 leaves it out of the comparison with 1001-2014, and gives no reason.
  RO_8: { date: 2016.8, relative: true, P1: -0.2, P2: 0.6, C1: -42.2, REFDLY: 0.0, CABDLY: 0.0 }
  RO_9: { date: 2016.8, P1: 56.0, P2: 55.5, C1: 56.7, REFDLY: 112.4, CABDLY: 118.7 }
  PT02: { date: 2016.8, P1: 304.6, P2: 320.2, C1: 305.2, REFDLY: 73.9, CABDLY: 301.7, stated: { P3: 0.5 } }
  PT03: { date: 2016.8, P1: 301.6, P2: 324.3, C1: 301.8, REFDLY: 46.1, CABDLY: 251.4, stated: { P3: 0.2 } }
  PT07: { date: 2016.8, relative: true, P1: -0.5, P2: -0.1, C1: -2.9, REFDLY: -0.8, CABDLY: 0.0 }
  PT09: { date: 2016.8, P1: 56.1, P2: 55.6, C1: 57.4, REFDLY: 161.8, CABDLY: 223.7 }
  PT10: { date: 2016.8, relative: true, P1: 0.4, P2: 0.4, C1: -3.9, REFDLY: -0.2, CABDLY: 0.0 }
  OPMT: { date: 2016.9, P1: 309.1, P2: 321.3, C1: 309.7, REFDLY: 155.9, CABDLY: 156.5 }
  OP71: { date: 2016.9, P1: 55.8, P2: 54.8, C1: 57.2, REFDLY: 191.6, CABDLY: 128.7 }
  OPM9: { date: 2016.9, P1: -33.6, P2: -36.6, C1: -31.6, REFDLY: 60.5, CABDLY: 173.3 }
