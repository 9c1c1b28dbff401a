"""Tests of one set."""
