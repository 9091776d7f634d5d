# Split and merge: Table I. Its kappas are possible only if unlabelled pixels form a class and the whole image
# is scored, so that protocol is run first, with LIBSVM's untuned defaults. A sound one follows.
# A label with a part in brackets is another reading of the paper; it gets no verdict.
paper: splitmerge
scenes: [indian_pines]
methods: [split-merge, all, mnf, fsfs, walumi, waludi, random]
bands: 40
train: 0.6
split:
  - {kind: random, label: whole image, background_as_class: true, score_training_pixels: true}
classifiers:
  # Four times 1 / bands on 0..1 is LIBSVM's gamma on its usual scaling to -1..1.
  - {name: svm, C: 1, relative_gamma: 4, scaling: min-max}
repeats: 3  # the paper apparently ran once

also:
  - &pavia {scenes: [pavia_university], bands: 28, train: 0.1}
  - &centre {scenes: [pavia_centre], bands: 29, train: 0.01}

  # Labelled pixels only, none of them both trained on and scored, and a tuned SVM.
  - &sound {split: random, classifiers: [{name: svm, label: svm (sound protocol)}]}
  - {<<: [*pavia, *sound]}
  - {<<: [*centre, *sound]}

  # The band count that the paper's threshold gives.
  - methods:
      - {name: split-merge, label: split-merge (inferred count), rho: 0.8, d_min: 0.1}
      - {name: split-merge, label: split-merge (merged across the spectrum), rho: 0.8, merge: across}
      - {name: split-merge, label: split-merge (fused into one band), rho: 0.8, fusion: pso}
    repeats: 1
  - &inferred
    <<: *pavia
    methods: [{name: split-merge, label: split-merge (inferred count), rho: 0.975, d_min: 0.5}]
    repeats: 1
  - {<<: [*centre, *inferred]}

  # The paper names no scaling, C or gamma.
  - classifiers:
      - {name: svm, label: svm (standardised), C: 1, relative_gamma: 1}
      - {name: svm, label: svm (C = 100 on 0..1), C: 100, relative_gamma: 1, scaling: min-max}
    methods: [split-merge, all, mnf, fsfs, walumi, waludi]
    repeats: 1

quick: {methods: [split-merge], classifiers: [svm], bands: [40, 28, 29], train: [0.6, 0.1, 0.01], repeats: 1}
