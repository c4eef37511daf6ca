# yaml-language-server: $schema=../../../schemas/leg.schema.json
# The first trip has no predecessor: these values (TM243, Tables 8 and 9) are final as they stand.
leg: initial
phase: 1
receivers:
  BP0R: { P1: 222.55, P2: 224.79, C1: 225.8 }
  TWTF:
    date: 2014.0
    P1: 305.75
    P2: 314.05
    C1: 305.9
    REFDLY: 52.0
    CABDLY: 119.8
    note: >-
      Split into INTDLY, CABDLY and REFDLY only to suit CGGTTS V2. The total delay alone is
      physical, so do not take these for real INTDLY values. Its CGGTTS files (TL1Z) carry
      REFDLY = 46.3 ns from MJD 56763 on.
  NC02: { date: 2014.2, P1: 219.71, P2: 225.87, C1: 222.8, REFDLY: 429.7, CABDLY: 248.5 }
  SEPA: { date: 2014.2, P1: 217.44, P2: 222.33, C1: 220.4, REFDLY: 406.1, CABDLY: 213.4 }
  IMEJ: { date: 2014.4, relative: true, P1: 2.39, P2: 4.48, C1: -1.3, REFDLY: 0.0, CABDLY: 0.0 }
  IMEU: { date: 2014.4, P1: -25.67, P2: -12.70, C1: -23.8, REFDLY: 115.5, CABDLY: 250.3 }
  BJNM: { date: 2014.4, P1: 74.00, P2: 81.72, C1: 75.8, REFDLY: 315.3, CABDLY: 125.0 }
  RO_4: { date: 2014.7, P1: 199.68, P2: 203.97, C1: 203.0, REFDLY: 218.9, CABDLY: 217.5 }
  RO_5: { date: 2014.7, relative: true, P1: 2.19, P2: -0.40, C1: 1.7, REFDLY: 0.3, CABDLY: 0.0 }
  RO_6: { date: 2014.7, P1: 54.81, P2: 51.97, C1: 56.1, REFDLY: 218.3, CABDLY: 66.7 }
  RO_7: { date: 2014.7, P1: 55.56, P2: 53.35, C1: 56.7, REFDLY: 171.5, CABDLY: 61.9 }
  NIST: { date: 2015.1, P1: -72.03, P2: -71.79, C1: -72.0, REFDLY: 80.0, CABDLY: 275.5 }
  NIS3: { date: 2015.1, P1: -8.59, P2: -20.60, C1: -8.6, REFDLY: 1545.8, CABDLY: 298.5 }
  NIS4: { date: 2015.1, P1: -9.79, P2: -21.29, C1: -9.8, REFDLY: 1516.5, CABDLY: 298.0 }
  USN6: { date: 2015.2, kind: TOTDLY, relative: true, P1: -6.53, P2: -9.60, C1: -6.5, REFDLY: 0.0, CABDLY: 0.0 }
  USN7: { date: 2015.2, kind: TOTDLY, relative: true, P1: -6.11, P2: -9.13, C1: -4.9, REFDLY: 0.0, CABDLY: 0.0 }
  OPMT: { date: 2015.4, P1: 310.21, P2: 321.60, C1: 311.0, REFDLY: 100.1, CABDLY: 156.5 }
  OPM7: { date: 2015.4, P1: 270.69, P2: 273.87, C1: 272.1, REFDLY: 128.1, CABDLY: 0.0 }
  OPM8: { date: 2015.4, P1: 270.76, P2: 273.95, C1: 272.2, REFDLY: 124.6, CABDLY: 0.0 }
  PTBB: { date: 2015.4, P1: 303.89, P2: 319.28, C1: 304.4, REFDLY: 74.0, CABDLY: 301.7 }
  PTBG: { date: 2015.4, P1: 300.97, P2: 323.47, C1: 301.1, REFDLY: 46.3, CABDLY: 251.4 }
  SU19: { date: 2015.5, P1: -28.98, P2: -27.50, C1: -27.3, REFDLY: 194.5, CABDLY: 48.2 }
