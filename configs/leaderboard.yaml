# Every method on nine data sets, of which those at hand are run; `hsbench data list` says how to get the others.
# Large sets train on about 500 spectra, those of a few hundred on half, and the smallest on 70%.
# Each has the split that leaks least, and the images a random one beside it.
skip_missing: true
methods:
  [
    swap-search, sffs-jm, relieff, svm-rfe, forest, group-lasso, ibra-gss, bs-net, concrete,
    wlpbs, lpbs, mifs, mi-est,
    max-margin, mvpca, ap, meac,
    ig-gwo, gwo, tmi-csa, lscore, stmigr-like, walumi, mimr-csa,
    split-merge, fsfs, waludi,
    cw, mpwr-like, onr, vgbs,
    ocf, e-fdpc, fngbs, opbs, issc, mrmr, jmim, spa,
  ]
controls: true
bands: [3, 5, 10, 20]
classifiers: [svm, lda]
repeats: 10

scenes: [indian_pines]
train: 0.05
split: [blocks, random]

also:
  - {scenes: [salinas_a], train: 0.1}
  - {scenes: [potsdam], train: 0.1, split: [groups, random]}
  - {scenes: [botswana_labelled, forest], train: 0.15, split: random}
  - {scenes: [milk_powder], train: 0.5, split: random}
  - {scenes: [tablets], train: 0.5, split: groups}
  - {scenes: [coffee], train: 0.7, split: random}
  - {scenes: [mayonnaise], train: 0.7, split: groups}
  # These need to know which pixels are neighbours.
  - {methods: [mnf, asps]}
  - {methods: [mnf, asps], scenes: [salinas_a], train: 0.1}
  - {methods: [mnf, asps], scenes: [potsdam], train: 0.1, split: [groups, random]}
