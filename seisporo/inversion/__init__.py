"""Inverse tables of the forward models, and the labelled functions that use them."""
