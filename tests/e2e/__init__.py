"""The release zip in a real Home Assistant, driven through a browser."""
