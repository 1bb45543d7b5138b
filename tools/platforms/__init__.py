"""Run the tests on ARM64, on Windows, and at the lowest versions that are declared."""
