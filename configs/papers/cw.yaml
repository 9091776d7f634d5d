# Cluster-wise selection: Tables 2 to 5; `hsbench reproduce cw` adds Table 1 when Salinas is at hand.
# The training share is not stated, but the printed accuracies fit a test set of 30%.
# `reproduce` puts indian_pines_220 for indian_pines where it is at hand, and botswana_labelled for an absent botswana.
# A label with a part in brackets is another reading of the paper; it gets no verdict.
paper: cw
scenes: [indian_pines, botswana, pavia_university]
methods:
  - cw
  - asps
  - mpwr-like
  - onr
  - uniform
  - vgbs
  - random
  # `reproduce` gives this one the lists of Table 5, from hsbench/papers/printed/band_lists.csv.
  - &printed {name: fixed, label: cw (printed bands)}
bands: [10, 20, 30, 40, 50]
train: 0.7
# Bands are standardised wherever it matters; a tree is blind to it.
classifiers: [&knn {name: knn, scaling: standard}, cart, svm]
repeats: 10

also:
  - scenes: [indian_pines]
    methods: [swap-search]
    classifiers: [svm]

  # The evidence for the scaling.
  - scenes: [indian_pines, botswana]
    classifiers: [&unscaled {name: knn, label: knn (unscaled)}]
    repeats: 3

  - scenes: [indian_pines]
    methods: [cw, asps, mpwr-like, onr, uniform, vgbs, random]
    classifiers:
      - {name: knn, label: knn (min-max), scaling: min-max}
      - {name: svm, label: svm (untuned), C: 1, relative_gamma: 1}
    repeats: 2

  - scenes: [indian_pines]
    methods:
      - {name: asps, label: asps (entropy), pick: entropy}
      - {name: mvpca, label: uniform (MVPCA as the paper describes it)}
    classifiers: [*unscaled, cart]
    repeats: 3

  # Which reading chooses bands like the printed ones?
  - scenes: [indian_pines, botswana]
    methods:
      - {name: cw, label: cw (discarding as in Algorithm 2), correlate: algorithm}
      - {name: cw, label: cw (nothing discarded), discard: false}
      - {name: cw, label: cw (no cap on a unit's pixels), unit_pixels: 10000}
      - {name: cw, label: cw (Adam), optimiser: adam}
      - {name: cw, label: cw (conjugate gradients), optimiser: conjugate}
      - {name: cw, label: cw (large initial weights), initial_weights: 1}
      - {name: cw, label: cw (standardised inputs), scaling: standard}
      - {name: cw, label: cw (unscaled inputs), scaling: none}
      - {name: cw, label: cw (labelled pixels), pixels: labelled}
      - {name: cw, label: cw (rounded-up shares), allocation: ceiling}
    bands: [20, 40]
    classifiers: [*knn]
    repeats: 2

  # An explanation, not a result: generated noise where the 220-band cube has its water bands.
  - &stand_in
    scenes: [indian_pines_stand_in]
    methods: [asps, onr, {name: onr, label: onr (no noise threshold), coverage: 1}, uniform, vgbs, *printed]
    classifiers: [*knn, *unscaled, cart]
    repeats: 2
  - <<: *stand_in
    methods: [asps, onr, uniform, vgbs, *printed]
    classifiers:
      - svm
      # The paper names no kernel. An untuned cubic one is slow to converge, as its Pavia University scores suggest.
      - &cubic
        {name: "sklearn.svm:SVC", label: svm (cubic), scaling: standard, kernel: poly, gamma: 1, coef0: 1, max_iter: 1000000}
    repeats: 1
  - {scenes: [botswana], classifiers: [*cubic], repeats: 3}

quick: {methods: [cw, onr, cw (printed bands)], classifiers: [knn, cart], bands: [10], train: [0.7], repeats: 2}
