# yaml-language-server: $schema=../../../schemas/leg.schema.json
# Intermediate results, recovered from the published final values by adding back the published correction.
leg: APMP
phase: 1
reference: BP0R
against: { P1: 222.55, P2: 224.79, C1: 225.8 }
adjust: { legs: [APMP, EURAMET], estimator: mean }
receivers:
  TLT1:
    date: 2016.2
    kind: TOTDLY
    P1: 415.1
    P2: 424.5
    C1: 415.0
    previous: { P3: 400.8, only: [P3], why: TL aligned it to TWTF. }
    stated: { P3: -0.3 }
    exclude: It has no previous value for the separate codes.
  TLT2: { date: 2016.2, P1: -35.1, P2: -35.8, C1: -33.3, REFDLY: 24.5, CABDLY: 140.3 }
  TLT3: { date: 2016.2, relative: true, P1: -5.6, P2: -9.2, C1: -6.8, REFDLY: 0.0, CABDLY: 0.0 }
  NC01:
    date: 2016.3
    P1: 218.4
    P2: 222.8
    C1: 221.5
    REFDLY: 407.6
    CABDLY: 213.4
    previous:
      from: SEPA
      only: [P1, P2]
      why: >-
        NICT aligned it to NC02. It is inferred that its previous values are those of SEPA in 1001-2014, and that the
        alignment left out C1, for which the BIPM’s V3.1 gives no change and no reason.
    stated: { P2: 0.4, P3: 1.9 }
  NC5G:
    date: 2016.3
    relative: true
    P1: 6.0
    P2: 13.1
    C1: -1.4
    REFDLY: -40.1
    CABDLY: -37.0
    note: >-
      The BIPM’s V3.1 prints two sets of values. These follow its table of results; its annex has them 37.0 ns lower.
      Against this choice, the previous P1 and C1 that it uses in 1001-2020 lie within 0.1 ns of the annex’s set plus
      the offsets of 1001-2018.
  NC4C:
    {
      date: 2016.3,
      P1: 55.0,
      P2: 53.7,
      C1: 56.5,
      REFDLY: 599.9,
      CABDLY: 157.5,
      note: "The annex of the BIPM’s V3.1 has P1, P2 and C1 higher by the CABDLY; its table of results and its TOTDLY do not.",
    }
  NC4S: { date: 2016.3, kind: SYSDLY, P1: 276.9, P2: 276.7, C1: 278.3, REFDLY: 314.3 }
  IMEJ:
    date: 2016.5
    relative: true
    P1: 0.8
    P2: 1.3
    C1: -0.5
    REFDLY: 0.0
    CABDLY: 0.0
    previous: { entered: [P1, P2] }
    stated: { P3: -0.1 }
  IMEU:
    date: 2016.5
    P1: -27.4
    P2: -14.1
    C1: -25.7
    REFDLY: 112.8
    CABDLY: 66.7
    stated: { P3: -2.0 }
    settled: &cable
      cabdly-jump: It is kept as published, but is doubtful, and the TOTDLY computed from it inherits that doubt.
  BJNM:
    { date: 2016.5, P1: 75.4, P2: 83.3, C1: 77.2, REFDLY: 319.7, CABDLY: 61.9, stated: { P3: 1.0 }, settled: *cable }
  NTP1: { date: 2016.6, P1: 55.8, P2: 55.5, C1: 57.5, REFDLY: 373.8, CABDLY: 209.0 }
  NTP2: { date: 2016.6, P1: 55.6, P2: 54.6, C1: 57.4, REFDLY: 378.0, CABDLY: 221.0 }
  NTP3: { date: 2016.6, P1: 53.2, P2: 52.6, C1: 54.7, REFDLY: 192.6, CABDLY: 198.0 }
