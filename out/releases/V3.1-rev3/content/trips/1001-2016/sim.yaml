# yaml-language-server: $schema=../../../schemas/leg.schema.json
# Intermediate results, recovered from the published final values by adding back the published correction.
leg: SIM
phase: 3
reference: BP0R
against: { P1: 222.55, P2: 224.79, C1: 225.8 }
adjust: { estimator: mean }
receivers:
  USN6:
    date: 2017.2
    kind: TOTDLY
    relative: true
    P1: -5.8
    P2: -8.2
    C1: -5.4
    previous: { entered: [] }
    stated: { P3: -0.2 }
    ends: [REFDLY, CABDLY]
  USN7:
    date: 2017.2
    kind: TOTDLY
    relative: true
    P1: -5.2
    P2: -7.7
    C1: -3.9
    previous: { entered: [] }
    ends: [REFDLY, CABDLY]
  NIST: { date: 2017.3, P1: -72.6, P2: -71.7, C1: -72.2, REFDLY: 87.3, CABDLY: 275.5, stated: { P3: -1.5 } }
  NISS: { date: 2017.3, P1: 44.6, P2: 45.4, C1: 46.5, REFDLY: 1736.9, CABDLY: 298.9 }
  NIS3:
    date: 2017.3
    P1: -6.1
    P2: -16.9
    C1: -5.7
    REFDLY: 1597.0
    CABDLY: 298.5
    stated: { C1: 3.0, P3: 0.7 }
    exclude: Its change stands well apart from the others, which points to an offset in this receiver.
  NIS4: { date: 2017.3, P1: -10.0, P2: -21.2, C1: -9.6, REFDLY: 1566.4, CABDLY: 298.0, stated: { C1: 0.3, P3: -0.8 } }
