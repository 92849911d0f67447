"""Readers and writers of files, other than our own store."""
