# The methods for a quantity on six data sets, of which those at hand are run; see `hsbench data list`.
skip_missing: true
methods: [swap-search, cars, vip, mc-uve, ipls, random-frog, spa, forest, group-lasso, onr, e-fdpc, opbs]
controls: true
bands: [3, 5, 10, 20]
classifiers: [pls]
repeats: 10
train: 0.7

scenes: [tecator, gasoline, nirsoil, peach, corn]
split: random

also:
  - {scenes: [soil_moisture], split: groups}  # a time series, so whole days are held out
