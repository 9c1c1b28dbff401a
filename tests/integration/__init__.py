"""Tests of the files that face Home Assistant."""
