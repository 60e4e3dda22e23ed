"""Lessons for a course. Each is one screen, with a link of its own.

A lesson's folder holds its `experiment`, which returns data; its `plot`, which has `figures` by
title and a `show` that updates them in place; and its `screen`.
"""
