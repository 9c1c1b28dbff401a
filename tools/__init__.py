"""The programs behind `scripts/`. None of this ships to users."""
