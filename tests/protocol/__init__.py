"""Tests of the embedded library, mostly through actions and states."""
