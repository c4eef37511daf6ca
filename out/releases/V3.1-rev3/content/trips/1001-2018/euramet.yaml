# yaml-language-server: $schema=../../../schemas/leg.schema.json
leg: EURAMET
phase: 3
reference: BP1J
against: { P1: 53.0, P2: 52.6, C1: 54.4, E1: 53.8, E5a: 63.6 }
adjust: none
receivers:
  BP0R: { date: 2019, P1: 222.5, P2: 224.1, C1: 225.7, adopt: true }
  PT02: { date: 2018-11-20, P1: 305.5, P2: 320.7, C1: 306.1, REFDLY: 74.6, CABDLY: 301.7 }
  PT03: { date: 2018-11-20, P1: 302.2, P2: 324.9, C1: 302.6, REFDLY: 46.5, CABDLY: 251.4 }
  PT07:
    date: 2018-11-20
    relative: true
    P1: 0.0
    P2: -0.3
    C1: -0.1
    REFDLY: 43.4
    CABDLY: 245.8
    previous: { entered: [P1, P2, C1], P1: -36.9, P2: -24.3, C1: -35.4 }
  PT09: { date: 2018-11-20, P1: 56.7, P2: 55.7, C1: 58.1, E1: 57.6, E5a: 66.3, REFDLY: 183.2, CABDLY: 198.7 }
  PT10:
    date: 2018-11-20
    P1: -26.5
    P2: -33.2
    C1: -24.5
    E1: -23.0
    E5a: -34.4
    REFDLY: 52.0
    CABDLY: 250.0
    previous: { P1: -26.3, P2: -32.9, C1: -24.4, why: It was aligned to PT07 in October 2017. }
    exclude: Its previous values come from an alignment, not from 1001-2016.
  RO_5:
    date: 2018-12-14
    relative: true
    P1: -1.9
    P2: -0.8
    C1: -1.5
    REFDLY: 306.9
    CABDLY: 91.5
    previous: { entered: [P1, P2, C1], P1: 10.3, P2: 27.3, C1: 8.5 }
    exclude: &moved ROA moved its whole laboratory in 2018, which broke continuity at the level needed here.
  RO_6:
    date: 2018-12-14
    P1: 54.7
    P2: 53.5
    C1: 56.3
    REFDLY: 484.9
    CABDLY: 82.0
    previous:
      {
        P1: 56.7,
        P2: 55.4,
        C1: 58.1,
        why: &published "These previous values are as the BIPM published them, and differ from the final values of 1001-2016.",
      }
    stated: { C1: -1.7 }
    exclude: *moved
  RO_7:
    date: 2018-12-14
    P1: 55.0
    P2: 53.9
    C1: 56.3
    E1: 55.6
    E5a: 64.2
    REFDLY: 452.3
    CABDLY: 89.9
    previous: { P1: 56.9, P2: 55.7, C1: 58.2, why: *published }
    exclude: *moved
  RO_8:
    date: 2018-12-14
    P1: -22.8
    P2: -23.3
    C1: -20.6
    E1: -19.5
    E5a: -22.5
    REFDLY: 20.4
    CABDLY: 202.7
    previous: { P1: -20.8, P2: -21.1, C1: -18.9, why: *published }
    exclude: *moved
  RO_9:
    date: 2018-12-14
    P1: 55.5
    P2: 54.4
    C1: 56.9
    E1: 56.2
    E5a: 65.3
    REFDLY: 451.8
    CABDLY: 59.7
    previous: { P1: 57.0, P2: 55.9, C1: 58.3, why: *published }
    exclude: *moved
  RO10:
    date: 2018-12-14
    P1: 28.6
    P2: 27.5
    C1: 30.4
    E1: 30.4
    E5a: 31.3
    REFDLY: 5.1
    CABDLY: 204.8
    previous: { P1: 31.1, P2: 29.9, C1: 32.4, why: *published }
    stated: { P2: -2.5 }
    exclude: *moved
  OP02: { date: 2019-01-17, P1: 308.4, P2: 320.2, C1: 309.0, REFDLY: 155.9, CABDLY: 156.5 }
  OP71: { date: 2019-01-17, P1: 55.2, P2: 53.8, C1: 56.7, E1: 56.0, E5a: 64.8, REFDLY: 191.7, CABDLY: 128.7 }
  OPM9: { date: 2019-01-17, P1: -34.1, P2: -37.3, C1: -32.1, REFDLY: 60.5, CABDLY: 173.3 }
