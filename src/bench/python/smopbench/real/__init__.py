"""Paths on the real data sets, beside glmnet and its kin."""
