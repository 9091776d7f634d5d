# Every method under one protocol, on both kinds of split. Salinas-A: hsbench data get salinas_a
scenes: [indian_pines, salinas_a]
methods:
  [
    swap-search,
    wlpbs, lpbs, mifs, mi-est,
    max-margin, mvpca, ap, meac,
    ig-gwo, gwo, tmi-csa, lscore, stmigr-like, walumi, mimr-csa,
    split-merge, mnf, fsfs, waludi,
    cw, asps, mpwr-like, onr, vgbs,
    ocf, e-fdpc, fngbs, opbs, issc, mrmr, jmim, spa,
  ]
controls: true
bands: [5, 10, 20, 30]
train: 0.1
split: [random, blocks]
classifiers: [svm]
repeats: 10
