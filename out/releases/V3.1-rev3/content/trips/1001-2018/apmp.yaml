# yaml-language-server: $schema=../../../schemas/leg.schema.json
leg: APMP
phase: 1
reference: BP1J
against: { P1: 53.0, P2: 52.6, C1: 54.4 }
adjust: none
receivers:
  BP1J: { date: 2019, CABDLY: 128.7 }
  BP0R: { P1: 222.7, P2: 224.5, C1: 225.9 }
  TLT1: { date: 2018-04-21, kind: TOTDLY, P1: 415.3, P2: 424.3, C1: 415.1 }
  TLT2: { date: 2018-04-21, P1: -35.6, P2: -36.5, C1: -33.8, REFDLY: 24.5, CABDLY: 140.3 }
  TLT4: { date: 2018-04-21, kind: SYSDLY, P1: 117.8, P2: 117.3, C1: 119.2, REFDLY: 0.0 }
  NC01:
    {
      date: 2018-06-01,
      P1: 218.3,
      P2: 222.5,
      C1: 221.6,
      REFDLY: 406.0,
      CABDLY: 213.4,
      note: "The BIPM’s V3.1 implies these values in its table of changes; its annex has P2 222.3 and C1 221.4.",
    }
  NC5G:
    date: 2018-06-01
    relative: true
    P1: 0.1
    P2: 0.2
    C1: 0.0
    REFDLY: 168.3
    CABDLY: 268.7
    previous: { entered: [P1, P2, C1] }
  NC4S: { date: 2018-06-01, kind: SYSDLY, P1: 276.7, P2: 276.4, C1: 278.1, REFDLY: 312.7 }
  IM05: { date: 2018-08-15, P1: 74.4, P2: 81.7, C1: 76.1, REFDLY: 331.6, CABDLY: 125.0 }
  IM20: { date: 2018-08-15, P1: -22.0, P2: -3.6, C1: -20.5, REFDLY: 147.1, CABDLY: 205.1 }
  IM21: { date: 2018-08-15, P1: -25.9, P2: -33.4, C1: -24.9, REFDLY: 131.5, CABDLY: 215.0 }
  IM06:
    date: 2018-08-15
    relative: true
    P1: -0.5
    P2: -0.5
    C1: -0.6
    REFDLY: 121.7
    CABDLY: 248.7
    previous: { entered: [P1, P2, C1] }
  IM12: { date: 2018-08-15, relative: true, P1: -7.4, P2: -5.2, C1: -11.5, REFDLY: 147.1, CABDLY: 201.4 }
  IM03:
    date: 2018-08-15
    P1: -24.8
    P2: -12.1
    C1: -23.4
    REFDLY: 120.1
    CABDLY: 250.3
    unrelated: NIM modified the receiver internally after 1001-2016.
  TF10: { date: 2018-08-15, P1: -26.6, P2: -37.8, C1: -25.7, REFDLY: 153.0, CABDLY: 215.0 }
  TF11: { date: 2018-08-15, P1: -29.8, P2: -40.3, C1: -28.6, REFDLY: 130.5, CABDLY: 215.0 }
