"""Compiled inner loops. They allocate nothing and release the interpreter's lock, so threads run them side by side."""
