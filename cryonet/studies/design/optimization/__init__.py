"""The best values of many parameters."""
