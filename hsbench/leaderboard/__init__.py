"""The leaderboards: committed scores on many data sets, and each method's standing across them."""
