# The five papers' methods on Pavia University (hsbench data get pavia_university).
scenes: [pavia_university]
methods: [wlpbs, max-margin, ig-gwo, split-merge, cw, swap-search]
controls: true  # adds uniform, random and all
bands: [10, 20, 30]
train: [0.05]
split: [random, blocks]
classifiers: [svm, knn, cart]
repeats: 5
seed: 0
