# Band lists that authors published for Indian Pines, scored as they stand beside random bands.
# Their authors may have seen every label, the test pixels' too, so they are kept out of the leaderboard.
scenes: [indian_pines]
controls: true
train: 0.05
classifiers: [svm]
repeats: 10

bands: 5
methods:  # from NISL-MSU/HSI-BandSelection at 98c68ae
  - {name: fixed, label: IBRA-GSS, bands: "12,26,35,40,68"}
  - {name: fixed, label: HAGRID, bands: "18,32,56,76,120"}
  - {name: fixed, label: PLS (Morales baseline), bands: "5,28,84,97,149"}

also:
  - bands: 15
    methods:  # from AngryCai/BS-Nets at 211c905
      - {name: fixed, label: BS-Net-FC, bands: "166,39,52,66,13,101,1,72,6,61,89,27,165,76,75"}
      - {name: fixed, label: BS-Net-Conv, bands: "47,34,141,162,81,36,179,45,127,37,139,72,181,67,193"}
      - {name: fixed, label: ISSC, bands: "172,131,68,86,183,184,48,144,139,91,140,142,26,143,22"}
      - {name: fixed, label: SpaBS, bands: "8,97,53,172,54,4,77,76,75,96,78,74,79,55,82"}
      - {name: fixed, label: SNMF, bands: "24,198,199,95,77,3,88,106,144,146,12,85,133,109,29"}
      - {name: fixed, label: MOBS, bands: "6,7,20,25,46,49,106,115,130,143,145,161,169,173,182"}
      - {name: fixed, label: OPBS, bands: "29,42,61,1,75,35,89,20,18,34,57,88,23,32,74"}
  - bands: 25
    methods:  # from ucalyptus/DARecNet-BS at e62ab39
      - {name: fixed, label: DARecNet-BS, bands: "155,13,113,89,134,128,159,14,114,52,153,126,31,59,127,169,96,33,76,32,83,23,143,87,124"}
      - {name: fixed, label: BS-Net-FC, bands: "166,39,52,66,13,101,1,72,6,61,89,27,165,76,75,53,23,95,36,12,185,180,35,161,47"}
      - {name: fixed, label: BS-Net-Conv, bands: "47,34,141,162,81,36,179,45,127,37,139,72,181,67,193,17,54,153,186,120,25,29,27,157,84"}
      - {name: fixed, label: ISSC, bands: "172,131,68,86,183,184,48,144,139,91,140,142,26,143,22,182,4,35,14,15,12,11,191,188,190"}
      - {name: fixed, label: SpaBS, bands: "8,97,53,172,54,4,77,76,75,96,78,74,79,55,82,95,89,92,72,73,80,81,56,93,57"}
      - {name: fixed, label: SNMF, bands: "24,198,199,95,77,3,88,106,144,146,12,85,133,109,29,105,145,35,45,75,72,97,76,172,163"}
