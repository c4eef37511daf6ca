# yaml-language-server: $schema=../../../schemas/leg.schema.json
leg: SIM
phase: 4
reference: BP1J
against: { P1: 53.0, P2: 52.6, C1: 54.4, E1: 53.8, E5a: 63.6 }
adjust: none
receivers:
  USN6: { date: 2019-04-11, kind: TOTDLY, relative: true, P1: -7.4, P2: -10.1, C1: -7.0, previous: { entered: [] } }
  USN7:
    date: 2019-04-11
    kind: TOTDLY
    P1: 204.8
    P2: 200.8
    C1: 207.1
    E1: 207.1
    E5a: 208.8
    unrelated: >-
      The BIPM’s V3.1 does not compare it, and gives no reason. The inferred one is that its own result in 1001-2016
      is an offset from entered values.
  USN8: { date: 2019-04-11, kind: TOTDLY, P1: 199.5, P2: 196.4, C1: 201.8, E1: 201.8, E5a: 203.6 }
  NIST: { date: 2019-08-04, P1: -73.2, P2: -72.1, C1: -72.6, REFDLY: 65.9, CABDLY: 275.5 }
  NISG: { date: 2019-08-04, P1: 30.2, P2: 28.5, C1: 32.8, E1: 32.5, E5a: 33.0, REFDLY: 452.9, CABDLY: 185.0 }
  NIS4: { date: 2019-08-04, P1: -9.8, P2: -21.4, C1: -9.4, REFDLY: 129.4, CABDLY: 298.0 }
  NISS:
    {
      P1: 46.0,
      P2: 46.4,
      C1: 47.9,
      ends: [REFDLY, CABDLY],
      note: "Its values are recovered from its published change. The annex of the BIPM’s V3.1 lacks this receiver.",
    }
