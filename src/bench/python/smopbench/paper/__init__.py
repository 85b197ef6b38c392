"""Single solves on the paper's instances and their like, beside the peers and the paper."""
