"""Logistic regression: the problem, its operator, its Newton steps and a test for separable classes."""

from mini_eg.problems.logistic.problem import LogisticRegression

__all__ = ["LogisticRegression"]
