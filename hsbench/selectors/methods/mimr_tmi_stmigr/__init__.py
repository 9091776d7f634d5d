"""``mimr-csa``, ``tmi-csa`` and ``stmigr-like``: clonal selection on information criteria."""
