"""The rewrites that `optimize` applies to whole circuits."""
