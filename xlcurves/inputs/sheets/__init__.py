"""The Sheet, a grid of raw cells, and the kinds of file that hold one."""
