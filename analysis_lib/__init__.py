"""The meteorology: observations, reference analyses, replays, reports and commands."""
