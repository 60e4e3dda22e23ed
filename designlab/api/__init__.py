"""The public functions. Some imports are late, to keep `import designlab` quick."""
