"""Tests of what each family offers."""
