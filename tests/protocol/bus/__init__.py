"""Tests of one cable."""
