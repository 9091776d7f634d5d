# Weighted linear prediction: Tables 2 to 4. Half of each class trains a tuned one-versus-one SVM.
# A label with a part in brackets is another reading of the paper; it gets no verdict.
paper: wlpbs
scenes:
  # The paper also removes the first three and the last two of the usual 200 bands.
  - {name: indian_pines, drop_bands: "1-3,199-200"}
methods: [wlpbs, lpbs, mifs, {name: mi-est, label: mi-est, key_bands: 151-191}, random]
bands: [20, 25, 30, 35, 40]
train: 0.5
classifiers: [svm]
repeats: 3  # the paper apparently ran once

also:
  - scenes: [salinas]
    methods:
      - {name: wlpbs, label: wlpbs, sample: 0.01}
      - {name: lpbs, label: lpbs, sample: 0.01}
      - mifs
      - random

  - methods: [swap-search]
    repeats: 10

  - methods:
      - {name: mifs, label: mifs (all labels), use_test_labels: true}
      - {name: mifs, label: mifs (MIFS-U), variant: mifs-u}
      - {name: mifs, label: mifs (beta = 0.1), beta: 0.1}
      - {name: mrmr, label: mifs (redundancy averaged as in mRMR)}
      - {name: wlpbs, label: wlpbs (plain norm), norm: plain}
      - {name: wlpbs, label: wlpbs (data whitening), whitening: data}
      - {name: wlpbs, label: wlpbs (whitened on labelled pixels), whitening: labelled}
      - {name: wlpbs, label: wlpbs (no whitening), whitening: none}
    bands: [25, 35]
    repeats: 2

  - methods: [wlpbs, mifs]
    classifiers:
      - {name: svm, label: svm (min-max), scaling: min-max, relative_gamma: [1, 4, 16, 64, 256]}
      - {name: svm, label: svm (finer grid), C: [16, 32, 64, 128, 256, 512, 1024], relative_gamma: [0.25, 0.5, 1, 2, 4]}
    bands: [25, 35]
    repeats: 2

quick: {methods: [wlpbs, lpbs], classifiers: [svm], bands: [25], train: [0.5], repeats: 1}
