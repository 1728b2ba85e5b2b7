"""Scores, reproductions of the papers, reports and benchmarks."""
