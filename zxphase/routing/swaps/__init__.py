"""The router: a beam search over SWAPs."""
