# yaml-language-server: $schema=../schemas/memo.schema.json
format: 1
id: g1-continuity
title: Continuity of GNSS INTDLY values across Group 1 calibration trips
notice: >-
  Results up to the APMP leg of 1001-2020 are recomputed from the BIPM’s V3.1. Later trips have taken place, and are not
  in this record. Not a BIPM publication.
# Oldest first. The last entry is the version being built.
versions:
  - { version: V0, date: 2016-12-16, summary: First draft linking 1001-2016 to 1001-2014. }
  - { version: V1, date: 2017-01-17, summary: Medians added to the statistics; typos fixed. }
  - { version: V1.2, date: 2017-02-10, summary: NC5G and NC4C revised with their measured CABDLY. }
  - { version: V1.3, date: 2017-06-22, summary: "SIM leg of 1001-2016, its annex rows and the three-leg study added." }
  - { version: V2.1, date: 2018-10-19, summary: APMP leg of 1001-2018 added. }
  - { version: V2.2, date: 2019-03-15, summary: EURAMET leg of 1001-2018 added. }
  - { version: V2.3, date: 2019-10-21, summary: COOMET and SIM legs of 1001-2018 added. }
  - { version: V2.4, date: 2020-03-13, summary: Three-leg study of 1001-2018 added. }
  - { version: V2.5, date: 2020-06-30, summary: "Method widened from GPS to GNSS, with Galileo values for 1001-2018." }
  - { version: V3.1, date: 2021-01-29, summary: APMP leg of 1001-2020 added. }
  - version: V3.1-rev1
    date: 2026-12-20
    summary: >-
      No final value changed. Each row now says what kind of delay it holds, the transfers of BJNM and IM21 are listed
      as interim values, inferences are marked, and the supplement’s figures on question (e) are corrected.
  - { version: V3.1-rev2, date: 2026-12-21, summary: "No final value changed. Table 1 now gives each receiver’s values in force, the text says where the record ends, and the notes under the tables are reworded." }
  - { version: V3.1-rev3, date: 2026-12-24, summary: "No final value changed. The references are numbered and cited, and the notes under the tables are edited so that each fact is given once." }
