"""Bytes in and out: paths, decoding, hashes and atomic writes."""
