"""Whole documents: project and lesson files, samples, batches and the copied command."""
