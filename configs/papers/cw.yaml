# Cluster-wise selection: Tables 2 to 5; `hsbench reproduce cw` adds Table 1 when Salinas is at hand.
# The training share is not stated, but the printed accuracies fit a test set of 30%.
# A label with a part in brackets is another reading of the paper; it gets no verdict.
paper: cw
scenes: [indian_pines, botswana, pavia_university]
methods: [cw, asps, mpwr-like, onr, uniform, vgbs, random]
bands: [10, 20, 30, 40, 50]
train: 0.7
classifiers: [knn, cart, svm]
repeats: 10

also:
  - scenes: [indian_pines]
    methods: [swap-search]
    classifiers: [svm]

  - scenes: [indian_pines]
    methods:
      # The paper does not say which pixels it clusters, how a unit's inputs are scaled, or how it starts.
      - {name: cw, label: cw (labelled pixels), pixels: labelled}
      - {name: cw, label: cw (standardised inputs), scaling: standard}
      - {name: cw, label: cw (labelled and standardised), pixels: labelled, scaling: standard}
      - {name: cw, label: cw (large initial weights), initial_weights: 1}
      - {name: cw, label: cw (rounded-up shares), allocation: ceiling}
      - {name: cw, label: cw (nothing discarded), discard: false}
      - {name: asps, label: asps (entropy), pick: entropy}
      - {name: mvpca, label: uniform (MVPCA as the paper describes it)}
    classifiers: [knn, cart]
    repeats: 3

  - scenes: [indian_pines]
    classifiers:
      - {name: knn, label: knn (standardised), scaling: standard}
      - {name: knn, label: knn (min-max), scaling: min-max}
      - {name: svm, label: svm (untuned), C: 1, relative_gamma: 1}
    repeats: 2

  # Table 5's bands, scored as they stand. Botswana's list of 30 is damaged in our copy of the paper.
  - scenes: [botswana]
    methods:
      - &printed {name: fixed, label: cw (printed bands), bands: "4,11,17,21,24,41,69,101,105,120"}
  - scenes: [botswana]
    methods:
      - {<<: *printed, bands: "7,10,12,28,32-33,37,39-40,49,55,58-59,65,67,73,75-76,113,124"}
  - scenes: [botswana]
    methods:
      - {<<: *printed, bands: "2-6,8,13-14,16,27-28,31-36,39,41-42,52,54,58,60,63,65,69-70,72,74,78,88-89,92,97,100-101,105,135,142"}
  - scenes: [botswana]
    methods:
      - {<<: *printed, bands: "1-2,4-6,8,10,16,19,21-27,30-34,36,41-42,47,57-59,66-67,69,72,74-75,77-78,87,89,94,96,98,100-102,104,109-110,113,130,144"}
  - scenes: [indian_pines]
    methods:
      - {<<: *printed, bands: "16,20-21,33-34,39,92,97,119,128"}
  - scenes: [indian_pines]
    methods:
      - {<<: *printed, bands: "8,10,15-17,19,26-27,30,33,36,43,46-47,64,78,97-98,117,133"}
  - scenes: [indian_pines]
    methods:
      - {<<: *printed, bands: "5-9,15,27,30,35,37,39-40,46,56-57,62-64,71,73-76,78,82,92,98,168,173-174"}
  - scenes: [indian_pines]
    methods:
      - {<<: *printed, bands: "4,6-7,9-10,16-17,19,27,30,32-36,40,46,50,52-53,57,63,69,72,74,84,92-93,97,99-100,117,121-122,126,137,139-140,142,199"}
  - scenes: [indian_pines]
    methods:
      - {<<: *printed, bands: "6,9,11-12,15,20,22-23,25-26,29-33,36,41-46,49-51,55-56,59,65,71,73-77,84,92,95,98,102,114,117,119,121-122,130,138,168,172,199"}
  - scenes: [pavia_university]
    methods:
      - {<<: *printed, bands: "21,42,55,70,72-73,75,83,85,98"}
  - scenes: [pavia_university]
    methods:
      - {<<: *printed, bands: "15,18,28,46,49,55-56,60-61,63,65,71,83,85,88-89,91,95,99,103"}
  - scenes: [pavia_university]
    methods:
      - {<<: *printed, bands: "10,16,20,22,31,36,38,40,50,54,59,61-62,64-65,67,70,72,74,77,80,83,85,91-92,94,96,98,100,102"}
  - scenes: [pavia_university]
    methods:
      - {<<: *printed, bands: "3,10-11,14,16-18,20,23,27,38-39,44,46,51,56,58-59,61-63,65,67,69,71-72,74-76,78,80,83-85,91,94,96,98,100,103"}
  - scenes: [pavia_university]
    methods:
      - {<<: *printed, bands: "9-11,13,15,17-18,20,23,25-26,28-29,31,33,35,37,40-41,44,56-57,59,61-63,65-67,69,71-73,75,77,79,81,83-85,88,90,92,94-96,98,100,102-103"}

quick: {methods: [cw, onr], classifiers: [knn, cart], bands: [10], train: [0.7], repeats: 2}
