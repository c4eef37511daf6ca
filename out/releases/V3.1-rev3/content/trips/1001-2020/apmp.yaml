# yaml-language-server: $schema=../../../schemas/leg.schema.json
leg: APMP
phase: 1
reference: BP21
against: { P1: 28.4, P2: 27.3, C1: 30.6, E1: 30.7, E5a: 30.9 }
reports: [1001-2020-phase1-report.pdf, 1001-2020-phase1b-report.pdf]
adjust: none
receivers:
  BP21: { CABDLY: 140.8 }
  NC5S: { date: 2020-08-18, kind: SYSDLY, P1: 393.4, P2: 392.6, C1: 395.7, E1: 395.8, E5a: 395.5, REFDLY: 266.6 }
  NC5G:
    date: 2020-08-18
    P1: -29.9
    P2: -18.1
    C1: -37.5
    E1: -38.5
    E5a: -38.5
    REFDLY: 171.3
    CABDLY: 268.7
    previous:
      {
        P1: -30.9,
        P2: -19.0,
        C1: -38.5,
        why: &whole "The BIPM published these previous values as whole delays, whereas 1001-2018 lists offsets.",
      }
  NC4S: { date: 2020-08-18, kind: SYSDLY, P1: 277.4, P2: 276.8, C1: 278.6, E1: 278.2, E5a: 278.4, REFDLY: 315.7 }
  TLT0:
    date: 2020-10-31
    P1: 60.4
    P2: 62.7
    C1: 61.7
    E1: 61.6
    REFDLY: 157.9
    CABDLY: 119.8
    unrelated: >-
      The BIPM’s V3.1 does not compare it, and gives no reason. The inferred one is that this receiver’s earlier values,
      from 1001-2014, only split a total delay.
  TLT1: { date: 2020-10-31, kind: TOTDLY, P1: 415.0, P2: 423.8, C1: 414.7 }
  TLT3:
    date: 2020-10-31
    P1: -35.8
    P2: -32.2
    C1: -34.7
    REFDLY: 25.6
    CABDLY: 143.6
    previous:
      {
        P1: -35.7,
        P2: -32.2,
        C1: -34.5,
        why: "These previous values are as the BIPM published them, since the annex of 1001-2018 lacks this receiver.",
      }
    note: The BIPM’s V3.1 implies this P1 in its table of changes; its annex has −35.6.
  TLT5: { date: 2020-10-31, kind: TOTDLY, P1: 204.0, P2: 202.9, C1: 206.1, E1: 206.3, E5a: 204.1 }
  IM15: { date: 2020-09-20, P1: -27.6, P2: -38.3, C1: -26.5, E1: -27.1, E5a: -36.4, REFDLY: 119.4, CABDLY: 212.4 }
  IM06:
    date: 2020-09-20
    P1: -31.7
    P2: -18.3
    C1: -30.8
    E1: -31.0
    E5a: -31.0
    REFDLY: 121.7
    CABDLY: 248.7
    previous: { P1: -31.8, P2: -18.4, C1: -31.0, why: *whole }
  IM05: { date: 2020-09-20, P1: 69.5, P2: 76.6, C1: 71.1, E1: 71.5, REFDLY: 324.8, CABDLY: 125.0 }
  IM21: { date: 2020-09-20, P1: -39.0, P2: -43.0, C1: -37.9, E1: -38.5, E5a: -40.8, REFDLY: 119.8, CABDLY: 212.3 }
  IM03: { date: 2020-09-20, P1: -24.6, P2: -11.8, C1: -23.3, REFDLY: 120.1, CABDLY: 250.3 }
