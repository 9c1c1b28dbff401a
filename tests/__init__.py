"""Tests, run through Home Assistant against simulated sets."""
