"""Multi-controlled gates. The readers use this folder too, so it imports only `core`."""
