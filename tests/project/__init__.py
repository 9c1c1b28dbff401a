"""Tests of the docs, the metadata and what earlier releases promised."""
