"""Lesson 2: what stratifying does to the variance of a mean."""
