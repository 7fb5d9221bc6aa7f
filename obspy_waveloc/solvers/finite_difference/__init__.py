"""The scalar wave equation by finite differences, tabulated for each station."""
