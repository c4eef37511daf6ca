# yaml-language-server: $schema=../../../schemas/transfer.schema.json
# Common-clock comparison at the BIPM. Each period holds the first receiver minus the second.
transfer: Galileo
between: [BP1J, BP21]
estimator: median
periods:
  - { from: 58172, to: 58184, P1: 24.86, P2: 25.40, C1: 24.01, E1: 23.37, E5a: 32.80 }
  - { from: 58423, to: 58428, P1: 24.60, P2: 25.28, C1: 23.75, E1: 23.13, E5a: 32.74 }
  - { from: 58564, to: 58582, P1: 24.90, P2: 25.55, C1: 24.08, E1: 23.40, E5a: 33.04 }
  - { from: 58648, to: 58651, P1: 24.40, P2: 25.27, C1: 23.57, E1: 22.97, E5a: 32.74 }
  - { from: 58798, to: 58803, P1: 24.15, P2: 24.74, C1: 23.32, E1: 22.68, E5a: 32.25 }
absolute:
  BP21:
    {
      date: 2019,
      E1: 30.7,
      E5a: 30.9,
      CABDLY: 140.8,
      note: ESTEC made the Galileo calibration in 2019.,
    }
