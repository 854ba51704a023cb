"""Exercises for trainees."""
